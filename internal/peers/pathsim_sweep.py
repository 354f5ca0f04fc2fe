"""Runs a generated script once for each stiffness, and prints the seconds of the runs alone.

The arguments are the script, the duration and the stiffnesses. After the seconds come the
last time and the last position of each run.
"""
import sys
import time

with open(sys.argv[1], encoding="utf-8") as file:
    script = compile(file.read(), sys.argv[1], "exec")

seconds = 0.0
positions = []
for stiffness in sys.argv[3:]:
    model = {"__name__": "model"}
    exec(script, model)
    model["stiffness"].gain = float(stiffness)

    start = time.perf_counter()
    model["sim"].run(duration=float(sys.argv[2]), adaptive=True)
    seconds += time.perf_counter() - start

    # PathSim's last step may pass the duration.
    times, (_, position) = model["results"].read()
    positions += [times[-1], position[-1]]

print("\nresult", seconds, *positions)
