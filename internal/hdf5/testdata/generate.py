"""Writes HDF5 files of random shapes, types, chunks and filters, and prints what h5py reads from them."""

import ctypes
import json
import sys

import h5py
import numpy as np

folder, seed = sys.argv[1], int(sys.argv[2])
random = np.random.default_rng(seed)

NUMBERS = [order + kind for order in "<>" for kind in "i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8".split()] + ["g"]
COLOURS = {"red": -3, "a rather long green": 0, "blue": 200}

# Every version of the format that this h5py can write, from "earliest" to "latest".
LIBVERS = sorted({getattr(h5py.h5f, name) for name in dir(h5py.h5f) if name.startswith("LIBVER_")})

# h5py does not wrap every call, but its modules are linked with the library.
library = ctypes.CDLL(h5py.h5p.__file__)


def call(name, plist, *args):
    if getattr(library, name)(ctypes.c_int64(plist.id), *args) < 0:
        raise RuntimeError(name + " failed")


def pick(items):
    return items[random.integers(len(items))]


def numbers(dtype, shape):
    if dtype.kind == "f":
        values = random.normal(size=shape) * 10.0 ** random.integers(-8, 4, size=shape)
        return np.where(random.random(shape) < 0.05, pick([np.inf, -np.inf, np.nan, 0.0]), values).astype(dtype)
    info = np.iinfo(dtype)
    return random.integers(info.min, info.max, size=shape, dtype=dtype.newbyteorder("="), endpoint=True).astype(dtype)


def content(shape):
    kind = pick(["number"] * 5 + ["fixed", "variable", "enum"])
    if kind == "number":
        dtype = np.dtype(pick(NUMBERS))
        return numbers(dtype, shape), dtype
    if kind == "enum":
        return random.choice(list(COLOURS.values()), shape), h5py.enum_dtype(COLOURS, pick(["<i2", ">i4"]))
    words = random.choice(["", "a", "señal", "seven b", "x" * 40], shape)
    if kind == "fixed":
        return np.char.encode(words, "utf-8").astype("S41"), np.dtype("S41")
    return words.astype(object), h5py.string_dtype()


def storage(shape, dtype):
    if not shape or 0 in shape or random.random() < 0.3:
        return {}

    # The largest shape decides the kind of index: no, one or several dimensions have no limit.
    largest = tuple(pick([None, n, n, n + 5]) for n in shape)
    chunks = tuple(int(random.integers(1, (limit or n + 2) + 1)) for n, limit in zip(shape, largest))
    options = {"chunks": pick([chunks] * 5 + [shape]), "maxshape": largest, "dcpl": h5py.h5p.create(h5py.h5p.DATASET_CREATE)}
    if random.random() < 0.2:
        options["dcpl"].set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    if dtype.kind != "O" and random.random() < 0.7:
        options.update(compression=pick([None, "gzip", "lzf"]), shuffle=pick([False, True]), fletcher32=pick([False, True]))
    if dtype.kind in "iuf" and not h5py.check_enum_dtype(dtype):
        options["fillvalue"] = pick([None, 7])
    return options


def compact():
    plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    plist.set_layout(h5py.h5d.COMPACT)
    return plist


def describe(values, dtype):
    flat = np.asarray(values).reshape(-1).tolist()
    if h5py.check_enum_dtype(dtype):
        return {"Texts": [next(name for name, n in COLOURS.items() if n == v) for v in flat]}
    if dtype.kind in "SO":
        return {"Texts": [v.decode() if isinstance(v, bytes) else v for v in flat]}
    described = {"Floats": [repr(float(v)) for v in flat]}
    if dtype.kind in "iu" and all(v < 2**63 for v in flat):
        described["Ints"] = flat
    return described


def add_dataset(file, path, may_resize):
    shape = tuple(int(random.integers(0, pick([4, 9]))) for _ in range(pick([0, 1, 1, 2, 2, 3])))
    values, dtype = content(shape)
    options = storage(shape, dtype)
    if not options and dtype.kind == "f" and shape and 0 not in shape and random.random() < 0.5:
        options = {"dcpl": compact()}
    options["track_order"] = pick([False, False, True])
    options["track_times"] = pick([False, True])
    if dtype.kind == "f" and random.random() < 0.2:
        file[path + "_type"] = dtype
        dataset = file.create_dataset(path, shape, file[path + "_type"], **options)
    else:
        dataset = file.create_dataset(path, shape, dtype, **options)

    # Some rows are left to the fill value.
    if "fillvalue" in options and random.random() < 0.5:
        dataset[: shape[0] // 2] = values[: shape[0] // 2]
    elif values.size:
        dataset[...] = values

    # It grows or shrinks, as far as it may.
    if "fillvalue" in options and may_resize and random.random() < 0.5:
        shape = tuple(min(n + pick([-1, 0, 4]), limit or 99) for n, limit in zip(shape, options["maxshape"]))
        dataset.resize(shape)

    # Many attributes make the header continue elsewhere, or move to a heap.
    attributes = {}
    for i in range(pick([0, 1, 12])):
        values, dtype = content(pick([(), (3,)]))
        dataset.attrs.create(f"attribute {i}", values, dtype=dtype)
        attributes[f"attribute {i}"] = describe(dataset.attrs[f"attribute {i}"], dtype)
    return {"Path": path, "Shape": list(shape) or [1], "Attributes": attributes, **describe(dataset[()], dataset.dtype)}


def read_integers(dataset):
    """Lets HDF5 convert, since NumPy has no integer of three bytes."""
    values = np.zeros(dataset.shape, "i8")
    dataset.id.read(h5py.h5s.ALL, h5py.h5s.ALL, values)
    return values


def add_unusual(file):
    # These need B-trees of several levels, and an integer of three bytes with unused bits.
    file.create_dataset("many chunks", data=np.arange(5000), chunks=(1,))
    file.create_dataset("a tree of chunks", data=np.arange(6000).reshape(60, 100), chunks=(1, 1), maxshape=(None, None))
    file.create_dataset("repeats", data=np.arange(3000) // 70 % 9, chunks=(1100,), compression="lzf")

    # A writer appends to this one, as a simulator does.
    appended = file.create_dataset("appended", (0,), "i4", chunks=(3,), maxshape=(None,), compression="gzip")
    for rows in range(100, 2000, 100):
        appended.resize((rows,))
        appended[-100:] = np.arange(100) * rows

    # Only the chunks that lie wholly inside this one are compressed.
    edges = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    edges.set_chunk((4, 4))
    edges.set_deflate(4)
    call("H5Pset_chunk_opts", edges, 2)
    h5py.h5d.create(file.id, b"plain edges", h5py.h5t.STD_I32LE, h5py.h5s.create_simple((8, 10)), edges)
    file["plain edges"][...] = np.arange(80).reshape(8, 10)

    narrow = h5py.h5t.STD_I32BE.copy()
    narrow.set_precision(19)
    narrow.set_offset(2)
    narrow.set_size(3)
    h5py.h5d.create(file.id, b"narrow", narrow, h5py.h5s.create_simple((3,)))
    file["narrow"].id.write(h5py.h5s.ALL, h5py.h5s.ALL, np.array([-262144, -1, 262143], "i4"))

    file.create_dataset("null", data=h5py.Empty("f4"))
    file.create_dataset("never written", (2,), "i2", fillvalue=5)
    return [{"Path": "null", "Shape": [0]}] + [
        {"Path": path, "Shape": list(file[path].shape), **describe(read_integers(file[path]), np.dtype("i8"))}
        for path in ["many chunks", "a tree of chunks", "repeats", "appended", "plain edges", "narrow", "never written"]
    ]


def add_sparse(file):
    """So many chunks need pages, of which most are never written. Only the last rows are compared."""
    described = []
    for path, largest in [("sparse fixed", 300_000), ("sparse extensible", None)]:
        dataset = file.create_dataset(path, (300_000,), "i2", chunks=(1,), maxshape=(largest,), fillvalue=-1)
        for row in random.integers(298_000, 300_000, 4):
            dataset[row] = row % 1000
        described.append({"Path": path, "Shape": [300_000], "First": 298_000, "Ints": dataset[298_000:].tolist()})
    return described


def add_groups(file):
    """Each member leads to the number that starts its name. Long names fill a heap of several levels."""
    targets = file.create_group("targets")
    for i in range(3):
        targets[str(i)] = i

    groups = {}
    for count, padding in [(1, 0), (8, 0), (9, 0), (int(random.integers(10, 1000)), 0), (1000, pick([0, 700]))]:
        group = file.create_group(f"{count} members", track_order=pick([False, True]))
        for i in random.permutation(count + 2):
            name = (f"{i % 3} {i}" + "é" * (padding // 2)).encode()
            if i % 10:
                group.id.links.create_hard(name, targets.id, b"%d" % (i % 3))
            else:
                group.id.links.create_soft(name, b"/targets/%d" % (i % 3))
        for name in list(group)[:2]:
            del group[name]
        groups[group.name] = {name: int(name[0]) for name in group}
    return groups


def shares(number):
    return number % 5 == 4


def create(name, libver, number):
    """Files differ in their user block, the size of their addresses, and their superblock."""
    creation = h5py.h5p.create(h5py.h5p.FILE_CREATE)
    creation.set_userblock([0, 512, 4096][number % 3])
    if number % 4 == 3:
        creation.set_sizes(4, 4)
    if number % 4 == 1:
        creation.set_file_space_strategy(h5py.h5f.FSPACE_STRATEGY_AGGR, False, 1)
    if number == 2:
        call("H5Pset_istore_k", creation, 16)
    if shares(number):
        # Shapes and types go into one heap of shared messages, and fill values and filters into another.
        call("H5Pset_shared_mesg_nindexes", creation, 2)
        call("H5Pset_shared_mesg_index", creation, 0, 1 << 1 | 1 << 3, 1)
        call("H5Pset_shared_mesg_index", creation, 1, 1 << 5 | 1 << 11, 1)
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_libver_bounds(libver, h5py.h5f.LIBVER_LATEST)
    return h5py.File(h5py.h5f.create(name.encode(), fcpl=creation, fapl=access))


files = {}
for number, libver in enumerate([LIBVERS[0]] * 2 + LIBVERS + [LIBVERS[-1]] * 2):
    name = f"{folder}/{number}.h5"
    with create(name, libver, number) as file:
        # HDF5 1.10 can corrupt a shared shape when it resizes a dataset.
        datasets = [add_dataset(file, f"group {i % 3}/inner/{i}", not shares(number)) for i in range(60)]
        files[name] = {"Datasets": datasets + add_unusual(file) + add_sparse(file), "Groups": add_groups(file)}
json.dump(files, sys.stdout)
