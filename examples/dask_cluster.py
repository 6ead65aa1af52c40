"""Spreads a large sample over a Dask cluster: the mean of |M|^2 above a cut on pT.

A module travels as the path of its folder, so the workers need that path and gluonplet.
"""

import argparse
from pathlib import Path
from types import ModuleType

import numpy as np
from dask.distributed import Client

from gluonplet.runtime import load

POINTS_PER_TASK = 50_000
SMALLEST_PT = 100.0


def mean_square(seed: int, module: ModuleType) -> float:
    p = module.random_points(POINTS_PER_TASK, seed=seed)
    hard = np.hypot(p[:, 2:, 1], p[:, 2:, 2]).min(axis=1) > SMALLEST_PT
    return float(module.m2(p[hard], average=True).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a generated folder")
    parser.add_argument("--tasks", type=int, default=20)
    parser.add_argument("--scheduler", help="its address (default: start a local cluster)")
    options = parser.parse_args()
    local = {} if options.scheduler else {"host": "127.0.0.1", "dashboard_address": None}
    with Client(options.scheduler, **local) as client:
        tasks = client.map(mean_square, range(options.tasks), module=load(options.folder))
        means = client.gather(tasks)
    print(f"mean of {options.tasks} tasks: {np.mean(means):.15e}")


if __name__ == "__main__":
    main()
