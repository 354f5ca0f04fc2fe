#!/usr/bin/env python3
# A PathSim simulation, generated from a PathView model.
# Model: Oven

import numpy as np
import matplotlib.pyplot as plt

from pathsim import Simulation, Connection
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

target = StepSource(amplitude=180, tau=5)
error = Adder(operations="+-")
controller_proportional = Amplifier(gain=kp)
controller_integral = Integrator()
controller_integral_gain = Amplifier(gain=kp / tau)
controller_sum = Adder()
oven = PT1(K=1 / loss, T=tau)
chart = Scope(labels=["temperature", "target"])

blocks = [
    target,
    error,
    controller_proportional,
    controller_integral,
    controller_integral_gain,
    controller_sum,
    oven,
    chart,
]

# Connections

connections = [
    Connection(target[0], error[0], chart[1]),
    Connection(oven[0], error[1], chart[0]),
    Connection(controller_sum[0], oven[0]),
    Connection(error[0], controller_proportional[0], controller_integral[0]),
    Connection(controller_integral[0], controller_integral_gain[0]),
    Connection(controller_proportional[0], controller_sum[0]),
    Connection(controller_integral_gain[0], controller_sum[1]),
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
)

if __name__ == "__main__":
    sim.run(duration=3 * tau, adaptive=False)
    sim.plot()
    plt.show()
