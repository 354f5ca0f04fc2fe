# Each paragraph is a code context. Its function tick is called at the times 0 to 5.

# a count that becomes a float
count = 0
def tick(t):
    global count
    count += 1 if t < 3 else 0.25
    return [count]

# elements of a list, a dict and an array
x, d, v = [1.0, 2.0], {"sum": 0.0, "n": 0}, np.zeros(2)
def tick(t):
    x[int(t) % 2] += t
    d["sum"] += x[0]
    d["n"] += 1
    v[:] = v[::-1] + [t, 1]
    return [*x, *d.values(), *v]

# a queue
last = [0.0, 0.0, 0.0]
def tick(t):
    last.append(t * t)
    return [last.pop(0), sum(last)]

# a whole list, whose elements change later
pair = [0.0, 1.0]
def tick(t):
    global pair
    pair[0] += 1
    if t == 1:
        pair = [5.0, 6.0]
    return pair

# None at first
previous = None
def tick(t):
    global previous
    change = -1 if previous is None else t * t - previous[0][0] + previous[1]
    previous = (np.array([t * t]), 1) if t != 2 else None
    return [change]

# a name that only the action assigns
def tick(t):
    global seen
    if t == 0:
        seen = 10
    seen += t
    return [seen]

# a mode
mode = "idle"
def tick(t):
    global mode
    mode = {"idle": "run", "run": "stop", "stop": "idle"}[mode]
    return [mode == "run", mode == "stop"]

# a form that widens through another variable
first, second, third = 0, 0, 0
def tick(t):
    global first, second, third
    third, second, first = second, first, None if t == 1 else t / 2
    return [third is None, third or 0, second or 0]

# a log that is never read
times = []
def tick(t):
    times.append(t)
    print("at {}".format(t), f"{t:.2f}", "t = " + str(t), "%f" % t)
    return [t]

# a closure
def counter():
    total = 0.0
    def add(t):
        nonlocal total
        total += t
        return [total]
    return add
tick = counter()

# draws, which go on from those of the context
np.random.seed(7)
offset = np.random.normal()
def tick(t):
    np.random.rand()
    extra = np.random.uniform(1, 2) if t % 2 else 0
    return [offset + np.random.normal(), extra]
