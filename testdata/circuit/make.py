"""Writes the HDF5 files of this folder, which are small and made up. Run it here, with h5py."""

import h5py
import numpy as np

TEXT = h5py.string_dtype()


def spikes(file, population, ids, times, **storage):
    group = file.create_group("spikes/" + population)
    group.create_dataset("node_ids", data=np.array(ids, "u8"), **storage)
    group.create_dataset("timestamps", data=np.array(times, "f8"), **storage)
    group["timestamps"].attrs["units"] = "ms"


def nodes():
    with h5py.File("nodes.h5", "w") as f:
        # Six nodes in two groups, which hold their positions in different ways.
        cortex = f.create_group("nodes/cortex")
        cortex["node_type_id"] = [1, 1, 2, 2, 1, 2]
        cortex["node_group_id"] = np.array([0, 1, 0, 1, 0, 0], "u4")
        cortex["node_group_index"] = np.array([3, 0, 2, 1, 1, 0], "u8")
        cortex["0/x"] = [50.0, 40.0, 20.0, 0.0]
        cortex["0/y"] = np.array([51, 41, 21, 1], ">f4")
        cortex["0/z"] = [52.0, 42.0, 22.0, 2.0]
        cortex["0/mtype"] = np.array([0, 1, 1, 0], "u1")
        cortex["0/@library/mtype"] = np.array(["basket", "pyramid"], TEXT)
        cortex["0/layer"] = np.array([2, 3, 4, 5], "i2")
        cortex["0/weight"] = np.array([0.1, 0.2, 0.3, 0.4], "f4")
        cortex["1/positions"] = [[10.0, 11.0], [30.0, 31.0]]
        cortex["1/ei"] = np.array([b"i", b"i"])
        cortex["1/active"] = [True, False]

        thalamus = f.create_group("nodes/thalamus")
        thalamus["node_type_id"] = [3, 3, 3]
        thalamus["node_id"] = [0, 1, 4]
        thalamus.create_group("0")


def outputs():
    with h5py.File("output/spikes.h5", "w") as f:
        spikes(f, "cortex", [5, 0, 2, 0], [0.5, 1.5, 2.5, 4.0])
        spikes(f, "thalamus", [4, 1], [1.0, 3.0])

    with h5py.File("output/old.h5", "w") as f:
        f["spikes/gids"] = np.array([1, 2, 1], "u4")
        f["spikes/timestamps"] = np.array([0.25, 0.5, 0.75], "f4")

    with h5py.File("compressed.h5", "w", userblock_size=512) as f:
        rows = np.arange(20000)
        spikes(f, "cortex", rows * 7 % 1000, rows * 0.125,
               chunks=(250,), compression="gzip", shuffle=True, fletcher32=True)


def visimpl_layouts():
    with h5py.File("cells.h5", "w") as f:
        f["cells/positions"] = [[0, 7, 1, 2, 3], [1, 7, 4, 5, 6], [2, 8, 7, 8, 9.5]]
        f["cells/type_maps/small"] = [0, 1]
        f["cells/connections/up"] = [[0.0, 2.0], [2.0, 0.0]]

    with h5py.File("recorders.h5", "w") as f:
        for cell, label, times in [(4, "small", [1.5, 3.0]), (9, "large", [2.0]), (5, "small", [])]:
            rows = np.array([[99, t] for t in times]).reshape(-1, 2)
            dataset = f.create_dataset(f"recorders/soma_spikes/{cell}", data=rows)
            dataset.attrs.update(cell_id=cell, label=label, color="#ff0000")

    with h5py.File("blue/circuit.mvd3", "w") as f:
        f["cells/positions"] = [[1, 2, 3], [4, 5, 6], [7, 8, 9.5]]


def faulty():
    """Each file is wrong, or odd, in the way that its name says."""
    for name, ids, times in [
        ("large-id", [2**32], [1.0]),
        ("lengths", [1, 2], [1.0]),
        ("nan", [1, 2], [1.0, np.nan]),
        ("late", [1, 1], [3600000.0, 3600000.025]),
    ]:
        with h5py.File(f"odd/{name}.h5", "w") as f:
            spikes(f, "a", ids, times)

    with h5py.File("odd/unwritten.h5", "w") as f:
        for name in ["node_ids", "timestamps"]:
            f.create_dataset("spikes/a/" + name, (4,), "u2", chunks=(2,), fillvalue=9)[:2] = [1, 2]

    with h5py.File("odd/latest.h5", "w", libver="latest") as f:
        spikes(f, "a", [1], [1.0])

    with h5py.File("odd/lzf.h5", "w") as f:
        spikes(f, "a", [1], [1.0], compression="lzf")

    with h5py.File("odd/links.h5", "w") as f:
        f["data/ids"] = [3]
        f["data/times"] = [0.5]
        f["spikes/a/node_ids"] = h5py.SoftLink("/data/ids")
        f["spikes/a/timestamps"] = h5py.SoftLink("/data/times")
        f["data/loop"] = h5py.SoftLink("loop")
        f["outside/file"] = h5py.ExternalLink("other.h5", "/")

    with h5py.File("odd/nodes.h5", "w") as f:
        f["nodes/a/node_type_id"] = [1, 1, 1]
        f["nodes/a/node_id"] = [7, 7, 8]
        f["nodes/a/0/x"] = [1.0, np.nan, 3.0]
        f["nodes/a/0/y"] = [1.0, 2.0, 3.0]

    with h5py.File("odd/cells.h5", "w") as f:
        f["cells/positions"] = [[10, 1, 2, 3], [11, 4, 5, 6]]
        f["cells/type_maps/rows"] = [1]
        f["cells/type_maps/gids"] = [10]


def write(name, datasets):
    with h5py.File(f"odd/{name}.h5", "w") as f:
        for path, data in datasets.items():
            f[path] = data


def small_oddities():
    cells = {"cells/positions": [[9, 1, 1, 1], [7, 2, 2, 2], [8, 3, 3, 3]]}
    write("shuffled-cells", cells | {"cells/type_maps/first": [0], "cells/connections/none": np.zeros((0, 1))})
    write("narrow-cells", {"cells/positions": [[1, 2]]})
    write("narrow-connections", cells | {"cells/connections/up": [[7]]})
    write("far-cell", {"cells/positions": [[1, 1, 1, np.inf]]})
    write("cell-without-x", {"cells/positions": [[1, np.nan, 1, 1]]})
    write("negative-cell", {"cells/positions": [[-1, 1, 1, 1]]})
    write("negative-type", cells | {"cells/type_maps/first": [-1]})
    write("no-nodes", {"nodes/a/0/x": [1.0], "nodes/a/0/y": [2.0], "nodes/b/0/x": np.zeros(0)})
    write("old-and-more", {"spikes/gids": [1], "spikes/timestamps": [0.5], "spikes/notes": [7]})
    write("late-ticks", {"spikes/a/node_ids": [1, 1], "spikes/a/timestamps": np.int32([2**25, 2**25 + 1])})
    write("nan-recorder", {"recorders/soma_spikes/1": [[1.0, 2.0], [1.0, np.nan]]})
    with h5py.File("odd/nan-recorder.h5", "a") as f:
        f["recorders/soma_spikes/1"].attrs["cell_id"] = 1
    write("half-a-cell", {"cells/positions": [[0.5, 1, 1, 1]]})

    placed = {"nodes/a/0/x": [1.0, 2.0], "nodes/a/0/y": [3.0, 4.0]}
    write("two-placed", placed | {"nodes/b/0/x": [5.0], "nodes/b/0/y": [6.0], "nodes/b/0/z": [7.0]})
    write("own-ids", placed | {"nodes/a/node_id": [7, 3], "nodes/a/0/size": [0.1, 0.3]})
    write("negative-id", placed | {"nodes/a/node_id": [0, -1]})
    write("lost-row", placed | {"nodes/a/node_group_index": [0, 2]})
    write("lost-group", placed | {"nodes/a/node_group_id": [0, 1]})
    write("x-and-z", {"nodes/a/0/x": [1.0], "nodes/a/0/z": [2.0]})
    write("wide-x", {"nodes/a/0/x": [[1.0, 2.0]], "nodes/a/node_id": [0]})
    write("short-attribute", placed | {"nodes/a/0/size": [1], "nodes/a/0/kind": [0, 1], "nodes/a/0/@library/kind": [b"x"]})

    write("last-id", {"spikes/a/node_ids": [2**32 - 2], "spikes/a/timestamps": [1.0],
                      "spikes/b/node_ids": [0], "spikes/b/timestamps": [2.0]})
    write("one-silent", {"spikes/a/node_ids": [1], "spikes/a/timestamps": np.array([2**25], "f4"),
                         "spikes/b/node_ids": np.zeros(0, "u4"), "spikes/b/timestamps": np.zeros(0)})
    write("late-steps", {"spikes/a/node_ids": [1, 1], "spikes/a/timestamps": [2**25, 2**25 + 4]})
    write("other-names", {"spikes/a/ids": [1]})
    write("wide-recorder", {"recorders/soma_spikes/1": [[1.0, 2.0, 3.0]]})
    write("nameless-recorder", {"recorders/soma_spikes/1": [[1.0, 2.0]]})

    with h5py.File("odd/ticks.h5", "w") as f:
        spikes(f, "a", [1], [1.0])
        f["spikes/a/timestamps"].attrs["units"] = "ticks"


def runs():
    write("overrides", {"nodes/a/node_type_id": [1, 2], "nodes/a/0/x": [1.0, 2.0],
                        "nodes/a/0/dynamics_params/tau": [5.0, 6.0]})
    write("wide-ids", {"nodes/a/node_type_id": [1, 1, 2],
                       "nodes/a/0/root": 864691135000000000 + np.array([1, 2, 3], "i8")})

    for name, units in [("two-units", ["s", "ms"]), ("seconds", ["s"])]:
        with h5py.File(f"odd/{name}.h5", "w") as f:
            for population, unit, time in zip(["cortex", "thalamus"], units, [0.0021, 1.0]):
                spikes(f, population, [1], [time])
                f[f"spikes/{population}/timestamps"].attrs["units"] = unit

    # Each node has a type of its own, so a types file can give it any attribute. A test
    # replaces the ids of the spikes, which are easy to find among the file's bytes.
    with h5py.File("odd/three-populations.h5", "w") as f:
        for i, (population, count) in enumerate([("a", 5), ("b", 7), ("c", 4)]):
            f[f"nodes/{population}/node_type_id"] = 100 * i + np.arange(count)
    with h5py.File("odd/marked-spikes.h5", "w") as f:
        for i, population in enumerate("abc"):
            places = 4 * i + np.arange(4)
            spikes(f, population, 0x7E57_0000 + places, places + 0.5)


nodes()
outputs()
visimpl_layouts()
faulty()
small_oddities()
runs()
