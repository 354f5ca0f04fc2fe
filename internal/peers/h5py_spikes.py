"""Writes a SONATA spike file, or times h5py loading one as 32-bit columns."""

import sys
import time

import h5py
import numpy as np


def write(name, rows, filters):
    random = np.random.default_rng(1)
    options = {}
    if filters:
        options = {"chunks": (65536,), "compression": "gzip", "shuffle": filters == "shuffle"}

    with h5py.File(name, "w") as f:
        ids = random.integers(0, 1_000_000, rows, dtype="u8")
        times = np.sort(random.integers(0, 400_000, rows)) * 0.025
        f.create_dataset("spikes/cortex/node_ids", data=ids, **options)
        f.create_dataset("spikes/cortex/timestamps", data=times, **options)


def load(name, turns):
    """Times the last of some turns. The caller has told malloc to keep what an earlier one frees."""
    for _ in range(turns - 1):
        timed_load(name)
    print(*timed_load(name))


def timed_load(name):
    start = time.perf_counter()
    with h5py.File(name) as f:
        ids = f["spikes/cortex/node_ids"][:].astype("u4")
        times = f["spikes/cortex/timestamps"][:].astype("f4")
    elapsed = time.perf_counter() - start
    return elapsed * 1000, ids.sum(dtype="u8"), times.view("u4").sum(dtype="u8")


if sys.argv[1] == "write":
    write(sys.argv[2], int(sys.argv[3]), sys.argv[4])
else:
    load(sys.argv[2], int(sys.argv[3]))
