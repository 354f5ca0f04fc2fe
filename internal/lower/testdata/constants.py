# These have sizes or forms that depend on their arguments, so they compile only for constants.

def sizes(a, b):
    x = np.ones(int(abs(a)) + 1)
    return len(x), x.sum() * b, len([v for v in (a, b, 1) if v > 0]), len(np.arange(0, abs(a) + 1, 0.5)), len("ab" * int(abs(a)))

def forms(a, b):
    x = [a, b, 1] if a > b else (a,)
    return len(x), x[0]

def words(a, b):
    mode = "fast" if a > 0 else "slow!"
    return len(mode), {"fast": 1, "slow!": b}[mode]

def one_side_is_refused(a, b):
    if a > 100:
        return open("data").read()
    return a

def none_on_one_side(a, b):
    x = None if a > 100 else [a, b]
    return x[1]

def loops(a, b):
    x, count = abs(a) + 1, 0
    while x < 10:
        if b > 0:
            x *= 2
        x += 1
        count += 1
    return x, count

def rows(a, b):
    return len([(1,), (1, 2), "abc"][int(abs(a)) % 3])

def masked(a, b):
    x = np.array([a, b, 1.0])
    return x[x > 0].sum(), len(x[x > 0]), *x[[int(abs(a)) % 3, 0]]

def draws_on_one_side(a, b):
    np.random.seed(3)
    if a > 0:
        np.random.rand()
    return np.random.rand()

def draws(a, b):
    np.random.seed(int(abs(a)) + 7)
    r = np.random
    return (r.rand(), r.uniform(2, 3), r.uniform(), r.normal(a, 2), *r.randn(2), r.normal(), r.randint(10), r.randint(3, 4),
            *r.randint(-5, 300, 3), r.random(), *r.random_sample(2), r.standard_normal(), r.exponential(2), *r.exponential(size=2),
            *r.rand(1, 2)[0], r.rand(700)[-1], r.randn(700).sum())
