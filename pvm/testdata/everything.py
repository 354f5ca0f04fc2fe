#!/usr/bin/env python3
# A PathSim simulation, generated from a PathView model.
# Model: Everything

from __future__ import annotations
import numpy as np
import matplotlib.pyplot as plt

# A toolbox that the model carries

import sys, types
sys.modules["pathview_inline_own"] = types.ModuleType("pathview_inline_own")
exec(
    ""
    "from pathsim.blocks import Function\n"
    "class Stream(Function): pass\n"
    "class Tank(Function): pass\n"
    , sys.modules["pathview_inline_own"].__dict__)

from pathsim import Simulation, Connection, Subsystem, Interface
from pathsim.blocks import Adder, Constant, Function, Scope
from pathsim.events import Condition, Schedule
from pathsim.solvers import SSPRK22
from pathview_inline_own import Stream, Tank

# Code context

pass; k = 2
blocks = 3
def peek(): return block_2.x, a_b_deep.x, max(1, 2)

# Blocks

# Subsystem: A
a_interface = Interface()
a_block_2 = Adder()
a_far = Tank()
# Subsystem: B
a_b_interface = Interface()
a_b_deep = Scope()
b = Subsystem(
    blocks=[
        a_b_interface,
        a_b_deep,
    ],
    connections=[],
    events=[],
)

# Subsystem: A
a_a_interface = Interface()
a_a_block_1 = Scope()
a_a = Subsystem(
    blocks=[
        a_a_interface,
        a_a_block_1,
    ],
    connections=[],
    events=[],
)

# Subsystem: 
a_subsystem_2_interface = Interface()
subsystem_2 = Subsystem(
    blocks=[
        a_subsystem_2_interface,
    ],
    connections=[],
    events=[],
)

a_stop = Condition()
a = Subsystem(
    blocks=[
        a_interface,
        a_block_2,
        a_far,
        b,
        a_a,
        subsystem_2,
    ],
    connections=[
        Connection(a_interface[2], a_block_2[0]),
        Connection(a_block_2[0], a_block_2[1]),
        Connection(a_interface[1], a_interface[0]),
        Connection(a_interface[4], a_far["in"]["F"]),
        Connection(a_interface[5], a_far["in"]["T"]),
        Connection(a_interface[6], a_interface[1]),
    ],
    events=[
        a_stop,
    ],
)

max_block = Function(func=(lambda: (1,  # one
 2, 3)
))
block_2 = Constant(value=eval("[1"))
n_2_streams = Stream()
k_block = Tank()
a_scope = Scope()

blocks_2 = [
    a,
    max_block,
    block_2,
    n_2_streams,
    k_block,
    a_scope,
]

# Connections

connections = [
    Connection(max_block[0], a[0]),
    Connection(max_block["second"], a[1]),
    Connection(max_block[2], a[2]),
    Connection(n_2_streams["out"], k_block["in"]),
    Connection(n_2_streams["out"]["F"], a[4]),
    Connection(n_2_streams["out"]["T"], a[5]),
    Connection(block_2[0], a[6]),
    Connection(a[0], a_scope[0]),
    Connection(a[1], a_scope[1]),
]

# Events

event_0 = Schedule(t_period=(1, 2
))
events = [
    event_0,
]

# Simulation

sim = Simulation(
    blocks_2,
    connections,
    events,
    Solver=SSPRK22,
    dt=k / 100,
    dt_min=1e-12,
    dt_max=1,
    tolerance_lte_rel=1e-3,
    tolerance_lte_abs=1e-6,
    tolerance_fpi=1e-12,
)

if __name__ == "__main__":
    sim.run(duration=10.0, adaptive=False)
    sim.plot()
    plt.show()
