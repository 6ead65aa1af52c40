"""Runs in pyAmpliCol's environment. Answers each line of input with values and seconds."""

import json
import sys
import time
from functools import cache
from typing import Any

import numpy as np
from pyamplicol import Runtime


@cache
def opened(folder: str, points: str, tops: bool) -> tuple[Any, Any]:
    runtime = Runtime.load(folder)
    if tops:  # gluonplet's have no width
        runtime.set_model_parameters({"particle.6.width": 0.0})
    return runtime, np.load(points)


def answer(source: list[Any], count: int, helicity: list[int] | None) -> dict[str, Any]:
    runtime, points = opened(*source)
    chosen = {"helicities": ["h:" + ",".join(f"{h:+d}" for h in helicity)]} if helicity else {}
    started = time.perf_counter()
    values = runtime.evaluate(points[:count], **chosen)
    seconds = time.perf_counter() - started
    return {"values": [value.real for value in values], "seconds": seconds}


for line in sys.stdin:
    try:
        reply = answer(*json.loads(line))
    except Exception as error:  # the other channels can still be timed
        reply = {"error": repr(error)}
    print("\nreply", json.dumps(reply), flush=True)
