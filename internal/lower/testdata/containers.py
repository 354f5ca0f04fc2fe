# These take lists, dicts, strings and None through branches and through loops that stay loops.

def either_list(a, b):
    shared = [1.0, a]
    x = [a, shared, 2] if a > b else [b, shared, 3.5]
    y = x
    y[0] += 1
    return x[0], x[1][1], x[2], len(x)

def either_dict(a, b):
    d = {"p": a, "q": (1, b)} if a > 0 else {"p": -b, "q": (2, a)}
    d["p"] *= 2
    return d["p"], *d["q"]

def either_array(a, b):
    first, second = np.array([a, 1.0]), np.array([2.0, b])
    picked = first if a > b else second
    return *picked, *first, *second

def made_on_one_side(a, b):
    if a > b:
        x = [a, 1.0]
        x[1] = 4.0
    else:
        x = [b, 2.0]
        x[0] += 5
    return x

def modes(a, b):
    mode = "heat" if a > 1 else "cool" if a < 0 else ""
    gains = {"": 0, "cool": -2, "heat": 3}
    return gains[mode], mode == "cool", mode != "heat", bool(mode), mode in ("heat", ""), mode == 1, 2 != mode

def nones(a, b):
    x = a if a > 0 else None
    y = None if b < 0 else b
    z = x if a > b else y
    return x is None, None is y, x == y, x != None, None == None, x == 0.5, bool(x), x or 9, z is not None, z or 8

def falls_off_the_end(a, b):
    def positive(x):
        if x > 0:
            return x
    found = positive(a)
    return -1 if found is None else found + b

def truths(a, b):
    return (bool(None), bool(""), bool("a"), bool([]), bool([0]), bool(()), bool({}), bool({1: 2}), bool(abs), bool(lambda: 0),
            bool(np.array([a])), bool(a > 0) is True, bool(a > 0) is not bool(b > 0), "el" in "hello", "x" in "hello")

def arrays_of_one(a, b):
    x, y = np.array([a]), np.array([b])
    return float(x > 0 and y > 0), float(x > 1 or y < 0), max(x, y)[0], min(x, y, x * y)[0], float(max(x, 0.25))

def equalities(a, b):
    return (a, [b, 1]) == (1, [1, 1]), [a] == [a, b], (a, "p") != (a, "q"), (a, b) in [(1, 1), (0.5, 2)], a <= b, a >= b

def open_indexes(a, b):
    i = int(abs(a)) % 3
    rows = [(a, 1), (b, 2), (a * b, 3)]
    x, m = [1.0, 2.0, 3.0], np.zeros((2, 3))
    x[i] = b
    m[1, i] = a
    m[i % 2, :2] = b + 1
    return *rows[i], *x, *m.ravel(), *m[:, i], *m[None, 1, i], (4, 5, 6)[i], range(10, 20, 3)[i]

def list_in_a_loop(a, b):
    x, state = [a, b], {"sum": 0.0, "pair": (a, 0)}
    while state["sum"] < 5 + a:
        x = [x[1], x[0] + 1]
        state = {"sum": state["sum"] + 1.5, "pair": (x[0], state["pair"][1] + 1)}
    return *x, state["sum"], *state["pair"]

def shifted_in_a_loop(a, b):
    queue, counts = [0.0, a, b], {"passes": 0}
    for i in range(int(abs(a)) + 1):
        queue.append(queue.pop(0) + i)
        counts["passes"] += 1
    return *queue, counts["passes"]

def first_set_in_a_loop(a, b):
    best, mode = None, "start"
    for i in range(int(abs(a)) + 1):
        last = ([i, a], {"b": b * i}, np.array([i, 1.0]), "odd" if i % 2 else "even")
        if best is None or i * b > best[0]:
            best = (i * b, i)
        mode = "again" if mode != "start" else "once"
    return *last[0], last[1]["b"], *last[2], last[3] == "odd", *best, mode == "once"

def untouched_by_a_loop(a, b):
    same, count = [a], 0
    while count < abs(a):
        same = same
        count += 1
    same[0] += 1
    return same[0], count

def certain_loops(a, b):
    i, total = 0, 0.0
    while i < 3:
        total += a
        i += 1
    else:
        total += 100
    for k in range(3):
        for j in range(3):
            if j > k:
                break
            total += b * j
        if k == 1:
            continue
        total *= 2
    return total
    total = 0

def calls(a, b):
    def twice(f):
        return lambda *args, **named: 2 * f(*args, **named)
    def plus_one(f):
        return lambda *args, **named: f(*args, **named) + 1
    @twice
    @plus_one
    def line(x, /, slope=1, *, offset=0, **others):
        return slope * x + offset + sum(others.values())
    [p, q] = a, b
    return line(*(p, q)), line(a, **{"offset": b}), line(a, x=3, other=b), *{**{"p": a, "q": 1}, "q": b}.values()

def more_of_lists(a, b):
    x = [a, b]
    alias = x
    x.insert(1, 7)
    x.insert(-1, 8)
    x.insert(99, 9)
    x *= 2
    return (*alias, *tuple(x[:2]), *(a, b)[::-1], *((a,) * 2), len(list()), len(tuple()), len(list(zip())), *reversed((a, b)),
            *[i for i, _ in enumerate(x[:2], 5)], sum([a], b), {0.5: a, 2.0: b}[0.5], {2.0: b}[2], *x[-99:2], *x[99:7:-1], *x[2:-99:-1])

def more_of_arrays(a, b):
    m = np.array([[a, b, 1.0], [2.0, 3.0, a * b]])
    same, copy = np.asarray(m), np.asarray(m, dtype="int")
    same[0, 2] = 5
    row = np.zeros(3, "float")
    row[:] = m[:1]
    other = np.empty(2)
    other.fill(b)
    cube = np.arange(12).reshape(2, 3, 2) * a
    return (*m[0], *copy[0], *row, *other, *np.shape(m), np.size(m), np.ndim(m), *np.transpose(m)[1], *np.reshape(m, (3, 2))[1],
            *np.diff(m).ravel(), *m[np.newaxis, 1][0], *np.dot(2, m[0]), *np.dot(m[0], b), len(np.array([])), np.zeros((0, 2)).T.size,
            *cube.sum(axis=1).ravel(), *cube.max(axis=-1)[1], *np.concatenate([m, m[:, :1]], axis=1)[1], *np.concatenate([m, m], -2)[3],
            *np.eye(2, 3).ravel(), *np.linspace(a, b, 1), np.linspace(a, b)[7], *np.logspace(0, 1, 2, base=3), *np.roll(m[0], 7),
            *np.clip(m[0], None, 1), *m.clip(0, None)[0], a.clip(0, 1), a.item(), *m.sum(axis=None).reshape(1), *np.copy(m)[1], *np.abs(m[0]))

def tables(a, b):
    return (np.interp(a, [0, 1], [3, b], left=-7, right=7), np.interp(a, [1], [b]), np.interp(a, [0, 1, 1, 3], [1, 2, 5, 6]),
            np.interp(0.5, [0, 1, 2], [a, b, 1]), np.searchsorted([0, 1, 2], 1.5), round(1e300 * float(a), 2) / 1e300,
            math.log10(1e-3), np.log10(1e22), math.log2(0.125), np.isfinite(a // 0), (2 - 1j).conjugate().imag)

def more_of_algebra(a, b):
    m = np.array([[0.0, 2.0, a], [3.0, b, 0.0], [0.0, 0.0, 1.0]])
    wide = np.array([[a, b, 1.0], [1.0, 2.0, 3.0]])
    return np.linalg.det(m), *np.linalg.solve(m, wide.T).ravel(), *(wide @ m).ravel(), np.linalg.det(np.array([[0 * a, 1], [0, 2]]))

from math import *
from numpy import linalg as algebra, maximum
import numpy.linalg as also
import numpy.random
def imports(a, b):
    return sin(a) + pi, floor(b), sqrt(abs(a)), atan2(a, b), algebra.norm([a, b]), also.norm([a]), maximum(a, b), numpy.e
