# Each function raises an exception for some of the arguments, and the run must then fail.

def raises(a, b):
    if a > 2:
        raise ValueError("too large")
    if a >= 0:
        c = a + 1
    else:
        raise ValueError("negative")
    return c

def raises_on_both_sides(a, b):
    def refuse(x):
        if x > 3:
            raise ValueError
        else:
            raise TypeError
    return refuse(a) if a > 2 else b

def unassigned(a, b):
    if a > 0:
        c = b
    return c

def no_result(a, b):
    def positive(x):
        if x > 0:
            return x
    return positive(a) + 1

def asserts(a, b):
    assert a < 2
    return a

def unused_result(a, b):
    1 / float(a)
    return b

def in_a_loop(a, b):
    i = 0
    while i < abs(a) + 1:
        math.sqrt(2.5 - i)
        i += 1
    return b

def guarded_loop(a, b):
    count = 0
    if a > 0:
        while count < 3 * a:
            count += a
    return count

def remainder(a, b):
    return 1 if 5.0 % float(a) < 9 else 2

def whole_remainder(a, b):
    return 1 if 5 // int(a) < 9 else 2

def power(a, b):
    return 1 if float(a) ** -0.5 < 9 else 2

def of_two(a, b):
    return 1 if math.fmod(b, a) < 9 else 2

def logarithm(a, b):
    return 1 if math.log(5, abs(a) + (a == 0)) < 9 else 2

def infinite_arguments(a, b):
    return math.exp(abs(a) * np.inf + np.inf * (a == 0 or 1)) > 1, math.pow(math.inf, 2) > a, math.exp(400 * a) > 1

def to_int(a, b):
    return int(1 / a) < 9

def into_ints(a, b):
    x = np.array([1, 2])
    x[0] = a / a
    return x[1]

def negative_power(a, b):
    return np.array([2])[0] ** int(a)

def negative_shift(a, b):
    return 1 << int(a)

def outside(a, b):
    return [1, 2][int(a)]

def missing_key(a, b):
    return {0: 5, 1: 6}[int(a)]

def fractional_index(a, b):
    return [5, 6, 7][1 if a > 0 else 0.5]

def fractional_bits(a, b):
    return (1 if a > 0 else 0.5) & 1

def singular(a, b):
    return 1 if np.linalg.solve([[a, 0], [0, 1]], [1, 1])[0] < 9 else 2

def complex_division(a, b):
    return 1 if abs(1j / complex(a, 0)) < 9 else 2
