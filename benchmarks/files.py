"""Time and memory of `evaluate` and `reweight` against the size of a six-gluon file."""

import tempfile
from pathlib import Path

import numpy as np
from measuring import GLUONPLET, best_of, duration, print_table, run_measured, timer

from gluonplet.generator import generate
from gluonplet.runtime import load
from gluonplet.runtime.events import read_events

COUNTS = (30_000, 300_000)


def write_lhe(path: Path, points: np.ndarray) -> None:
    with path.open("w") as file:
        file.write("<LesHouchesEvents>\n<init>\n21 21 500 500 0 0 0 0 3 1\n1 0 1 1\n</init>\n")
        for point in points.tolist():
            file.write("<event>\n6 1 1.0 91.2 0.0078 0.118\n")
            for gluon, (e, x, y, z) in enumerate(point):
                status = -1 if gluon < 2 else 1
                file.write(f"21 {status} 0 0 0 0 {x:.10e} {y:.10e} {z:.10e} {e:.10e} 0 0 9\n")
            file.write("</event>\n")
        file.write("</LesHouchesEvents>\n")


WRITERS = {
    ".lhe": write_lhe,
    ".csv": lambda path, p: np.savetxt(path, p.reshape(len(p), -1), "%.10e", ","),
    ".npy": np.save,
}


def read_only(path: Path) -> None:
    with read_events(path) as events:
        for _ in events:
            pass


def measure(command: str, suffix: str, work: Path) -> list[str]:
    module, cells = load(generate(6, out=work)), []
    path, output = work / f"events{suffix}", [work / "out.lhe"] * (command == "reweight")
    for count in COUNTS:
        p = module.random_points(count, seed=1)
        WRITERS[suffix](path, p)
        runs = [run_measured(GLUONPLET, command, path, *output, "--cache", work) for _ in range(3)]
        seconds, memory = min(runs)
        cells.append(f"{duration(seconds)}, {memory:.0f} MiB")
    functions = [module.m2] + [module.m2_leading_colour] * (command == "reweight")
    timers = {
        "read": timer(lambda: read_only(path)),
        "compute": timer(lambda: [f(p) for f in functions]),
    }
    return cells + [f"{100 * part / seconds:.0f}%" for part in best_of(timers, 0).values()]


if __name__ == "__main__":
    cases = [*(("evaluate", suffix) for suffix in WRITERS), ("reweight", ".lhe")]
    with tempfile.TemporaryDirectory() as folder:
        rows = {
            f"`{command}` {suffix}": measure(command, suffix, Path(folder))
            for command, suffix in cases
        }
    print_table(["", *(f"{count:,} events" for count in COUNTS), "reading", "computing"], rows)
