# These cover the built-ins, the methods, and the functions of math and NumPy.

def of_math(a, b):
    x = a / 4
    return (math.asin(x), math.acos(x), math.sinh(a), math.cosh(b), math.asinh(a), math.acosh(1 + a * a), math.atanh(x),
            math.expm1(x), math.log2(2 + x), math.log10(2 + x), math.erfc(a), math.gamma(2 + x), math.pow(2, a),
            math.atan2(a, b), math.fabs(b), math.trunc(a), math.radians(a), math.degrees(b), math.tau, math.e)

def tests_of_math(a, b):
    big = a * 1e308 * 10
    return (math.isnan(big - big), math.isinf(big), math.isfinite(big), math.isclose(a, b), math.isclose(a, b, abs_tol=1.6),
            math.isclose(a, b, rel_tol=0.8), math.factorial(5), math.prod([a, b, 2]), np.isclose(a, b, atol=1.6), np.isclose(a, b, 0.8))

def of_numpy(a, b):
    return (np.exp2(a), np.square(b), np.sinc(a), np.rint(a), np.around(a, 1), np.float_power(2, b), np.floor_divide(a, b),
            np.negative(a), np.subtract(a, b), np.true_divide(a, b), np.rad2deg(a), np.fmod(a, b), np.log2(8.0), np.log10(1000.0),
            np.logical_and(a > 0, b > 0), np.logical_or(a > 0, b > 0), np.logical_xor(a > 0, b > 0), np.logical_not(a), np.isnan(a))

def makers(a, b):
    v = np.array([a, b])
    return np.concatenate([np.arange(3), np.arange(1, 2, 0.25), np.arange(5, 0, -2), np.linspace(a, b, 3),
                           np.linspace(0, 1, 2, endpoint=False), np.logspace(0, 2, 3), np.full(2, a), np.ones_like(v), np.zeros_like(v),
                           np.full_like(v, 3), np.eye(2).ravel(), np.diag(v).ravel(), np.diag(np.outer(v, v)), np.identity(1)[0]])

def kinds(a, b):
    whole = np.array([1, 2])
    whole[0] = a
    real = np.zeros(2, dtype=float) + np.array([a, b]).astype(int)
    return *whole, *real, *np.array([a, 0.0], dtype=bool), *(np.array([7, 8]) // 2), float(True), bool(a), float("1.5")

def shapes(a, b):
    m = np.array([a, b, 1, 2, 3, 4]).reshape(2, -1)
    return (*m.shape, m.size, m.ndim, len(m), *m.T[2], *m.flatten()[::3], *np.roll(m[0], 1), *np.roll(m[1], -1), *np.flip(m[0]),
            *np.vstack([m, m[0]])[:, 1], *np.hstack([m[0], [5]]), *np.stack([m[0], m[1]])[1], *np.append(m[1], a),
            np.squeeze(m[:1, :1]), np.atleast_2d(m[0])[0, 1], np.atleast_1d(a)[0], m.tolist()[0][1], m[:1, 1:2].item())

def broadcasts(a, b):
    m = np.array([[a], [b]]) * np.array([1.0, 2.0, 3.0]) + np.array([[1.0, 0.0, -1.0]])
    m[0] = 2 * m[1]
    m[:, 2] -= 1
    m[1, :2] = b
    return np.concatenate([m.ravel(), m[[1, 0], 1], m[0][np.array([True, False, True])], m[:, None, 0][:, 0]])

def masks(a, b):
    x = np.array([a, b, a - b])
    x[x < 0] = 0.25
    y = x.copy()
    y[0] = 9
    return *x, *y, *((x > 0.5) & (y < 3)), *(~(x > 0.5) | (y > 3)), np.any(x > 2), np.all(x > 0.2)

def reductions(a, b):
    m = np.array([[a, b, 2.0], [1.0, a * b, -1.0]])
    return (m.min(), m.max(), m.prod(), m.mean(), *m.mean(axis=1), *np.max(m, axis=0), *np.diff(m[0]), np.argmin(m[1]),
            np.searchsorted([-1, 0.5, 2], a), np.searchsorted([-1, 0.5, 2], a, side="right"), np.trace(m[:, :2]))

def algebra(a, b):
    u, v = np.array([a, b, 1.0]), np.array([2.0, -1.0, b])
    m = np.array([[a, 5.0, 1.0], [4.0, b, 0.0], [0.0, 1.0, 6.0]])
    return *np.cross(u, v), np.dot(u, v), u.dot(v), *np.linalg.inv(m)[1], np.linalg.det(m), *np.matmul(m, u), *np.linalg.solve(m, v)

def list_methods(a, b):
    x = [a] * 2 + 1 * [b]
    x.extend((1, 2))
    last = x.pop()
    y = x.copy()
    x[1:3] = [b * 2, a * 2]
    x += [7]
    return *x, *y[::-1], last, *((a,) + (b,)), *reversed(y), *map(abs, y), *list(range(4, 0, -2)), x == y, y == y[:], [a] != [b]

def dictionaries(a, b):
    d = dict(low=a, high=b)
    d["mid"] = (a + b) / 2
    e = {k: 2 * v for k, v in d.items()}
    return *d.values(), len(d.keys()), d.get("none", 4), d.get("low"), "mid" in d, "x" not in e, e["high"], {1: a, 2: b}[2]

def texts(a, b):
    mode = "fast" + "er"
    unused = f"{mode}: {2}"
    return a if mode == "faster" else b, mode != "slow", len(mode), None is None, a is not None

def operators(a, b):
    n = int(abs(a)) + 1
    return n << 2, 40 >> n, ~n, +a, -n, 2 ** n, a ** 2, a ** 3, abs(b) ** -1, abs(b) ** 0.5, 2 ** -1, pow(n, 2), True + True, 7 % -n

def complex_constants(a, b):
    z = (1 + 2j) * complex(3, -1) / 2 - 1j + 1
    return a * z.real, b * z.imag, abs(z), (-z).real

def counted(a, b):
    total = 0
    for i in range(int(abs(a)) + 2):
        if i == 3:
            break
        total += i * b
    for i in range(4, int(b), -2):
        total += i
    return total

def nested_while(a, b):
    x, v = abs(a) + 1, np.array([a, b])
    while True:
        x *= 1.5
        v = v / 2
        if x < 4:
            continue
        steps = 0
        while steps < x:
            steps += 2
        if steps > 8:
            return x, steps, *v

def scopes(a, b):
    total = 0.0
    def add(x):
        nonlocal total
        total += x
    add(a)
    if b > 0:
        add(b)
    p = q = [a]
    q[0] = b
    assert total < 100, "too large"
    return total, p[0], (n := a + 1) * n

def constant_rounding(a, b):
    return round(2.675, 2), round(0.5), round(1.5), 1 // 0.1, -7 // 2, 5.5 % -2, round(1234.5, -2), math.acos(0.999), math.log2(1.001)
