#!/usr/bin/env python3
# A PathSim simulation, generated from a PathView model.
# Model: Oven

import numpy as np
import matplotlib.pyplot as plt

from pathsim import Simulation, Connection, Subsystem, Interface
from pathsim.blocks import Adder, Amplifier, Integrator, PT1, Scope, StepSource
from pathsim.events import Schedule
from pathsim.solvers import RK4

# Code context

capacity = 2400  # J/K
loss = 8  # W/K
tau = capacity / loss
kp = 5 * loss

def open_door(t):
    oven.engine.set(0.8 * oven.engine.get())

# Blocks

# Subsystem: Controller
controller_interface = Interface()
controller_proportional = Amplifier(gain=kp)
controller_integral = Integrator()
controller_integral_gain = Amplifier(gain=kp / tau)
controller_sum = Adder()
controller = Subsystem(
    blocks=[
        controller_interface,
        controller_proportional,
        controller_integral,
        controller_integral_gain,
        controller_sum,
    ],
    connections=[
        Connection(controller_interface[0], controller_proportional[0], controller_integral[0]),
        Connection(controller_integral[0], controller_integral_gain[0]),
        Connection(controller_proportional[0], controller_sum[0]),
        Connection(controller_integral_gain[0], controller_sum[1]),
        Connection(controller_sum[0], controller_interface[0]),
    ],
    events=[],
)

target = StepSource(amplitude=180, tau=5)
error = Adder(operations="+-")
oven = PT1(K=1 / loss, T=tau)
chart = Scope(labels=["temperature", "target"])

blocks = [
    controller,
    target,
    error,
    oven,
    chart,
]

# Connections

connections = [
    Connection(target[0], error[0], chart[1]),
    Connection(oven[0], error[1], chart[0]),
    Connection(error[0], controller[0]),
    Connection(controller[0], oven[0]),
]

# Events

door = Schedule(t_start=600, t_period=1000, func_act=open_door)
events = [
    door,
]

# Simulation

sim = Simulation(
    blocks,
    connections,
    events,
    Solver=RK4,
    dt=0.5,
    dt_min=1e-12,
    tolerance_lte_rel=1e-3,
    tolerance_lte_abs=1e-6,
    tolerance_fpi=1e-12,
)

if __name__ == "__main__":
    sim.run(duration=3 * tau, adaptive=False)
    sim.plot()
    plt.show()
