"""Time and memory of `evaluate` and `reweight` against the size of a six-gluon file."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from measuring import GLUONPLET, duration, install, print_table, run_measured

from gluonplet.runtime.shipped.phase_space import random_points

COUNT = 150_000
TURNS = 3  # for the smaller file; the best counts
REPEATS = 10  # of those events, in the larger file

HEADER = "<LesHouchesEvents>\n<init>\n21 21 500 500 0 0 0 0 3 1\n1 0 1 1\n</init>\n"
GLUONS = "".join(
    f"21 {status} 0 0 0 0 %.10e %.10e %.10e %.10e 0 0 9\n" for status in (-1, -1, 1, 1, 1, 1)
)
EVENT = f"<event>\n6 1 1.0 91.2 0.0078 0.118\n{GLUONS}</event>\n"


def write(path: Path, points: np.ndarray, repeats: int) -> None:
    if path.suffix == ".npy":
        np.save(path, np.tile(points, (repeats, 1, 1)))
        return
    is_lhe = path.suffix == ".lhe"
    row = EVENT if is_lhe else ",".join(["%.10e"] * 24) + "\n"
    text = row * len(points) % tuple(np.roll(points, -is_lhe, axis=-1).ravel().tolist())
    with path.open("w") as file:
        file.writelines([HEADER * is_lhe, *[text] * repeats, "</LesHouchesEvents>\n" * is_lhe])


def measure(command: str, suffix: str, work: Path, earlier: Path | None) -> list[str]:
    path, output = work / f"events{suffix}", [work / "out.lhe"] * (command == "reweight")
    points = random_points(6, COUNT, 1, 1000.0)

    def run(program: object, cache: str) -> tuple[float, float]:
        return run_measured(program, command, path, *output, "--cache", work / cache)

    write(path, points, 1)
    turns = [(run(GLUONPLET, "cache"), earlier and run(earlier, "earlier")) for _ in range(TURNS)]
    small = min(ours for ours, _ in turns)
    ratio = [f"{min(theirs for _, theirs in turns)[0] / small[0]:.1f}"] if earlier else []
    write(path, points, REPEATS)
    large = run(GLUONPLET, "cache")
    path.unlink()
    return [f"{duration(seconds)}, {memory:.0f} MiB" for seconds, memory in (small, large)] + ratio


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--earlier", metavar="COMMIT", help="also time this commit")
    commit = parser.parse_args().earlier
    cases = [("evaluate", ".lhe"), ("evaluate", ".csv"), ("evaluate", ".npy"), ("reweight", ".lhe")]
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        earlier = install(commit, work) if commit else None
        for program, cache in ((GLUONPLET, "cache"), (earlier, "earlier")):
            if program:
                run_measured(program, "generate", "--n", 6, "--out", work / cache)
        rows = {
            f"`{command}` {suffix}": measure(command, suffix, work, earlier)
            for command, suffix in cases
        }
    head = [f"{count:,} events" for count in (COUNT, REPEATS * COUNT)]
    print_table(["", *head, *["Earlier commit / this one"] * bool(commit)], rows)


if __name__ == "__main__":
    main()
