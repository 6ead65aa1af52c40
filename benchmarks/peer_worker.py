"""Runs in pyAmpliCol's environment. Answers each line of input with values and seconds."""

import json
import sys
import time

import numpy as np
from pyamplicol import Runtime

runtime, points = Runtime.load(sys.argv[1]), np.load(sys.argv[2])
for line in sys.stdin:
    count, helicity = json.loads(line)
    chosen = {"helicities": ["h:" + ",".join(f"{h:+d}" for h in helicity)]} if helicity else {}
    started = time.perf_counter()
    values = runtime.evaluate(points[:count], **chosen)
    seconds = time.perf_counter() - started
    print(json.dumps([[value.real for value in values], seconds]), flush=True)
