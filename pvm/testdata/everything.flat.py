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

from pathsim import Simulation, Connection
from pathsim.blocks import Adder, Constant, Function, Scope
from pathsim.events import Condition, Schedule
from pathsim.solvers import SSPRK22
from pathview_inline_own import Stream, Tank

# Code context

pass; k = 2
blocks = 3
def peek(): return block_2.x, a_b_deep.x, max(1, 2)

# Blocks

max_block = Function(func=(lambda: (1,  # one
 2, 3)
))
block_2 = Constant(value=eval("[1"))
n_2_streams = Stream()
k_block = Tank()
a_scope = Scope()
a_block_2 = Adder()
a_far = Tank()
a_b_deep = Scope()
a_a_block_1 = Scope()

blocks_2 = [
    max_block,
    block_2,
    n_2_streams,
    k_block,
    a_scope,
    a_block_2,
    a_far,
    a_b_deep,
    a_a_block_1,
]

# Connections

connections = [
    Connection(n_2_streams["out"], k_block["in"], a_far["in"]),
    Connection(max_block["second"], a_scope[0]),
    Connection(block_2[0], a_scope[1]),
    Connection(max_block[2], a_block_2[0]),
    Connection(a_block_2[0], a_block_2[1]),
]

# Events

event_0 = Schedule(t_period=(1, 2
))
a_stop = Condition()
events = [
    event_0,
    a_stop,
]

# Simulation

sim = Simulation(
    blocks_2,
    connections,
    events,
    Solver=SSPRK22,
    dt=k / 100,
    dt_max=1,
)

if __name__ == "__main__":
    sim.run(duration=10.0, adaptive=False)
    sim.plot()
    plt.show()
