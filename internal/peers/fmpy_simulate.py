# Runs the FMU that the first argument names with FMPy, in as many steps as the second says.
# It prints the seconds that the run took, and the last value of each output.
import sys
import time

import fmpy

file, steps = sys.argv[1], int(sys.argv[2])
start = time.perf_counter()
result = fmpy.simulate_fmu(file, validate=False, start_time=0, stop_time=1, output_interval=1 / steps)
seconds = time.perf_counter() - start
print("\nresult", seconds, *(float(value) for value in result[-1]))
