"""Writes HDF5 files of random shapes, types, chunks and filters, and prints what h5py reads from them."""

import json
import sys

import h5py
import numpy as np

folder, seed = sys.argv[1], int(sys.argv[2])
random = np.random.default_rng(seed)

NUMBERS = [order + kind for order in "<>" for kind in "i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8".split()] + ["g"]
COLOURS = {"red": -3, "a rather long green": 0, "blue": 200}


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
    options = {"chunks": tuple(int(random.integers(1, n + 3)) for n in shape), "maxshape": (None,) * len(shape)}
    if dtype.kind != "O":
        options.update(compression=pick([None, "gzip"]), shuffle=pick([False, True]), fletcher32=pick([False, True]))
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


def add_dataset(file, path):
    shape = tuple(int(random.integers(0, pick([4, 9]))) for _ in range(pick([0, 1, 1, 2, 2, 3])))
    values, dtype = content(shape)
    options = storage(shape, dtype)
    if not options and dtype.kind == "f" and shape and 0 not in shape and random.random() < 0.5:
        options = {"dcpl": compact()}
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

    # Many attributes make the header continue elsewhere.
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
    for i in range(300):
        file[f"many members/{i}"] = file["many chunks"]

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
        for path in ["many members/299", "narrow", "never written"]
    ]


def create(name, number):
    """Files differ in their user block, the size of their addresses, and their superblock."""
    creation = h5py.h5p.create(h5py.h5p.FILE_CREATE)
    creation.set_userblock([0, 512, 4096][number % 3])
    if number % 4 == 3:
        creation.set_sizes(4, 4)
    if number % 2 == 0:
        creation.set_file_space_strategy(h5py.h5f.FSPACE_STRATEGY_AGGR, False, 1)
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_libver_bounds(h5py.h5f.LIBVER_EARLIEST, h5py.h5f.LIBVER_LATEST)
    return h5py.File(h5py.h5f.create(name.encode(), fcpl=creation, fapl=access))


files = {}
for number in range(6):
    name = f"{folder}/{number}.h5"
    with create(name, number) as file:
        files[name] = [add_dataset(file, f"group {i % 3}/inner/{i}") for i in range(80)] + add_unusual(file)
json.dump(files, sys.stdout)
