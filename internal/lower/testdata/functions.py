# Each function of two floats is compiled, and compared with CPython and NumPy.

def remainders(a, b):
    return a % b, a % 1, a // b, -a % b, math.fmod(a, b), divmod(a, b)[0], np.mod(a, -b)

def rounding(a, b):
    return round(a), round(a, 1), int(a), math.floor(a), math.ceil(a), np.round(a * 2), np.trunc(-a), np.sign(a)

def integers(a, b):
    n = int(abs(a) * 10) + 1
    return n // 3, n % 4, n / 2, n ** 2, -n // 3, n & 5, n | 2, n ^ 3, (a > b) + (a > 0)

def chains(a, b):
    return -1 < a < b, a and b, a > 0 or b, not a > b, a if a != b else 7, a in (0.5, 2.5), max(a, b, 0.25)

def branches(a, b):
    if a > b:
        if a > 1:
            return 1.0
        c = a - b
    elif a == b:
        c = 0.5
    else:
        c = b * 2
    c += 1
    return c

def loops(a, b):
    total = 0.0
    for i, x in enumerate([a, b, a * b]):
        if x < -1:
            continue
        total += (i + 1) * x
        if total > 3:
            break
    else:
        total -= 10
    return total

def newton(a, b):
    root, count = 1.0, 0
    while abs(root * root - abs(a) - 1) > 1e-12:
        root = (root + (abs(a) + 1) / root) / 2
        count += 1
    return root, count

def closures(a, b):
    def scaled(x, gain=3, *rest, offset=0.5):
        return gain * x + b + offset + sum(rest)
    adders = [lambda x, k=k: x + k for k in range(3)]
    return scaled(a), scaled(a, 2, 1, b), scaled(gain=a, x=2, offset=0), adders[2](a)

def lists(a, b):
    values = [a, b]
    values.append(a + b)
    values[0] *= 2
    first, *others = values
    return first, len(others), values[-1], min(values), sum(v * v for v in values), sorted(values)[1]

def pairs(a, b):
    table = {"low": a, "high": b}
    a, b = b, a
    return [x * y for x, y in zip((a, b), [2, 3])] + [table["low"], any([a > 1, b > 1]), all((a > 0, b > 0))]

def slices(a, b):
    x = np.array([a, b, 1.0, 2.0, 3.0])
    y = np.zeros(5)
    y[1:-1] = x[2:] - 2 * x[1:-1] + x[:-2]
    view = y[::2]
    view += 1
    return np.concatenate([y, x[::-2]])

def matrices(a, b):
    m = np.array([[4 + a * a, b], [1.0, 3 + b * b]])
    v = np.array([a, 1.0])
    return *(m @ v), *(v @ m), *np.linalg.solve(m, v), np.linalg.norm(v), (m.T @ m)[0, 1], np.linalg.det(m), m.sum(axis=0)[1]

def picks(a, b):
    table = np.array([5.0, 7.0, 11.0, 13.0])
    i = int(abs(a)) % 4
    return table[i], table[-1 - i], np.interp(a, [-1, 0, 2], [3, b, 4]), np.clip(a, -1, 1), np.argmax([a, b, 0.1])

def elementwise(a, b):
    x = np.array([a, b, -a])
    return *np.where(x > 0, x, 0.1 * x), *np.maximum(x, b), np.mean(x), np.std(x), np.cumsum(x)[1], np.polyval(x, 2), np.heaviside(a, 0.5)

def maths(a, b):
    return math.hypot(a, b), np.arctan2(a, b), math.erf(a), np.log1p(abs(a)), abs(b) ** a, math.copysign(2, a), np.tanh(a), math.log(2 + a * a, 3), np.deg2rad(a)

def late_items(a, b):
    x = np.array([a, b, 1.0])
    for i, v in enumerate(x[:-1]):
        x[i + 1] += v
    y, total = [a, b, 1.0], 0
    for v, w in zip(reversed(y), y):
        y[0] = y[1] = 7
        total = 2 * total + v - w
    return *x, total

def late_generators(a, b):
    k, table = 1, {"p": a, "q": 2}
    scaled, mapped, values = (v * k for v in [1, 2]), map(lambda v: v + k, [3]), table.values()
    k = table["q"] = b
    for v in (k * w + u for w in [2, 3] for u in range(w) if u != 1):
        k += v
    return k, sum(scaled), *mapped, sum(values), len(values), "p" in table.keys()

def views(a, b):
    m = np.array([[a, b], [1.0, 2.0]])
    diagonal, whole = np.diag(m), m.ravel()
    whole[0] = 5
    return *diagonal, *m.T.ravel()

def edges(a, b):
    return np.argmax([a, np.nan * b, 9]), np.argmin([a, np.nan, -9]), np.arctan2(0 - a, -1)
