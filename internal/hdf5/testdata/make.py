"""Writes the small files beside it, which have each newer structure once. Run it in this folder."""

import ctypes

import h5py
import numpy as np

# h5py does not wrap these calls, but its modules are linked with the library.
library = ctypes.CDLL(h5py.h5p.__file__)


def create(name, libver=h5py.h5f.LIBVER_LATEST, shares=False):
    """Addresses of four bytes keep the files small."""
    creation = h5py.h5p.create(h5py.h5p.FILE_CREATE)
    creation.set_sizes(4, 4)
    if shares:
        library.H5Pset_shared_mesg_nindexes(ctypes.c_int64(creation.id), 1)
        library.H5Pset_shared_mesg_index(ctypes.c_int64(creation.id), 0, 0x182A, 1)
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_libver_bounds(libver, h5py.h5f.LIBVER_LATEST)
    return h5py.File(h5py.h5f.create(name.encode(), fcpl=creation, fapl=access))


def early():
    plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    plist.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    return plist


# Each of these datasets has the numbers 0 to 23 in 6 rows, but for the last, which is 0 to 599.
grid = np.arange(24, dtype="i2").reshape(6, 4)
with create("indexes.h5") as f:
    f.create_dataset("single", data=grid, chunks=(6, 4), compression="gzip")
    f.create_dataset("implicit", data=grid, chunks=(4, 3), maxshape=(6, 9), dcpl=early())
    f.create_dataset("fixed", data=grid, chunks=(4, 3), shuffle=True, fletcher32=True)
    f.create_dataset("extensible", data=grid, chunks=(2, 1), maxshape=(9, None))
    f.create_dataset("tree", data=grid, chunks=(2, 3), maxshape=(None, None), compression="gzip")
    f.create_dataset("lzf", data=np.arange(600, dtype="i8"), chunks=(300,), shuffle=True, compression="lzf")

# These have the fill value 7, but for a 1 in their last row.
with create("pages.h5") as f:
    for name, rows, largest in [("fixed", 1030, 1030), ("secondary", 300, None), ("extensible", 140_000, None)]:
        f.create_dataset(name, (rows,), "u1", chunks=(1,), maxshape=(largest,), fillvalue=7)[-1] = 1

with create("dense.h5", h5py.h5f.LIBVER_V18) as f:
    f["data"] = grid
    for i in range(60):
        f[f"members/{i}"] = f["data"]
    for i in range(9):
        f["data"].attrs[f"note {i}"] = i
    f["data"].attrs["units"] = np.bytes_("ms" + " " * 5000)

with create("shared.h5", shares=True) as f:
    for name in "ab":
        dataset = f.create_dataset(name, data=grid, compression="gzip", fillvalue=7)
        for i in range(9 if name == "a" else 0):
            dataset.attrs[f"note {i}"] = i
        dataset.attrs["units"] = np.bytes_("ms")
