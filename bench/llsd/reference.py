"""python-llsd's side of the benchmark: reference.py FILE STYLE [MOST_RUNS BUDGET_MS]

With the two limits, it prints the CPU milliseconds of each run of parsing, then of formatting.
Without, it writes the file again as python-llsd spells it.
"""

import json
import sys
import time
from pathlib import Path

import llsd


def timings_of(work, most_runs: int, budget_ms: int) -> list:
    timings = []
    while len(timings) < 2 or (len(timings) < most_runs and sum(timings) < budget_ms):
        start = time.process_time()
        work()
        timings.append((time.process_time() - start) * 1000)
    return timings


path = Path(sys.argv[1])
format_value = getattr(llsd, f"format_{sys.argv[2]}")
limits = [int(limit) for limit in sys.argv[3:]]
data = path.read_bytes()
if limits:
    parsing = timings_of(lambda: llsd.parse(data), *limits)
    value = llsd.parse(data)
    print(json.dumps([parsing, timings_of(lambda: format_value(value), *limits)]))
else:
    path.write_bytes(format_value(llsd.parse(data)))
