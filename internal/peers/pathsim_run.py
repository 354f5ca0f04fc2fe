"""Runs the script on standard input in PathSim, and prints the median seconds of sim.run alone.

Then come the last samples of the named Scope. Logging is off, which is PathSim at its fastest.
"""
import logging, os, statistics, sys, time

os.environ["MPLBACKEND"] = "Agg"
sys.dont_write_bytecode = True
sys.path[:0] = [os.environ["PATHSIM"], os.environ["PATHSIM_CHEM"]]
logging.disable()

script, scope = sys.stdin.read(), sys.argv[1]
duration, rounds, adaptive = float(sys.argv[2]), int(sys.argv[3]), sys.argv[4] == "true"
seconds = []
while len(seconds) < rounds and sum(seconds) < 3:
    names = {"__name__": "model"}
    exec(script, names)
    start = time.perf_counter()
    names["sim"].run(duration, adaptive=adaptive)
    seconds.append(time.perf_counter() - start)

print("\nresult", statistics.median(seconds), *names[scope].read()[1][:, -1])
