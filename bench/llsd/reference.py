"""Prints the least CPU milliseconds that python-llsd takes to parse, then to format, one file."""

import json
import sys
import time

import llsd


def fastest(work, runs: int) -> float:
    timings = []
    for _ in range(runs):
        start = time.process_time()
        work()
        timings.append((time.process_time() - start) * 1000)
    return min(timings)


path, form, runs = sys.argv[1], sys.argv[2], int(sys.argv[3])
with open(path, "rb") as file:
    data = file.read()
parse_ms = fastest(lambda: llsd.parse(data), runs)
value = llsd.parse(data)
format_ms = fastest(lambda: getattr(llsd, f"format_{form}")(value), runs)
print(json.dumps({"parse": parse_ms, "format": format_ms}))
