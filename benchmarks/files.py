"""Time and memory of `evaluate` and `reweight` against the size of a file."""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from measuring import GLUONPLET, duration, install, print_table, run_measured

from gluonplet.runtime.shipped.phase_space import random_points

COUNT = 100_000
TURNS = 3  # for the smaller file; the best counts
REPEATS = 10  # of those events, in the larger file

HEADER = "<LesHouchesEvents>\n<init>\n21 21 500 500 0 0 0 0 3 1\n1 0 1 1\n</init>\n"
GLUONS, DRELL_YAN = (21,) * 6, (2, 21, -11, 11, 2, 21)


def write(path: Path, codes: tuple[int, ...], points: np.ndarray, repeats: int) -> None:
    if path.suffix == ".npy":
        np.save(path, np.tile(points, (repeats, 1, 1)))
        return
    is_lhe, row = path.suffix == ".lhe", ",".join(["%.10e"] * 24) + "\n"
    if is_lhe:
        legs = "".join(
            f"{code} {-1 if leg < 2 else 1} 0 0 0 0 %.10e %.10e %.10e %.10e 0 0 9\n"
            for leg, code in enumerate(codes)
        )
        row = f"<event>\n6 1 1.0 91.2 0.0078 0.118\n{legs}</event>\n"
    text = row * len(points) % tuple(np.roll(points, -is_lhe, axis=-1).ravel().tolist())
    with path.open("w") as file:
        file.writelines([HEADER * is_lhe, *[text] * repeats, "</LesHouchesEvents>\n" * is_lhe])


def measure(command: str, suffix: str, work: Path, earlier: Path | None) -> list[str]:
    name, *options = command.split()
    path, codes = work / f"events{suffix}", DRELL_YAN if options else GLUONS
    words = [name, path, *[work / "out.lhe"] * (name == "reweight"), *options]
    points = random_points(6, COUNT, 1, 1000.0)

    def run(program: object, cache: str) -> tuple[float, float]:
        return run_measured(program, *words, "--cache", work / cache)

    write(path, codes, points, 1)
    compared = earlier and not options  # which it may not have
    turns = [(run(GLUONPLET, "cache"), compared and run(earlier, "earlier")) for _ in range(TURNS)]
    small = min(ours for ours, _ in turns)
    ratio = f"{min(theirs for _, theirs in turns)[0] / small[0]:.1f}" if compared else ""
    write(path, codes, points, REPEATS)
    large = run(GLUONPLET, "cache")
    path.unlink()
    cells = [f"{duration(seconds)}, {memory:.0f} MiB" for seconds, memory in (small, large)]
    return cells + [ratio] * bool(earlier)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--earlier", metavar="COMMIT", help="also time this commit")
    commit = parser.parse_args().earlier
    cases = [("evaluate", ".lhe"), ("evaluate", ".csv"), ("evaluate", ".npy"), ("reweight", ".lhe")]
    cases += [("evaluate --all", ".lhe"), ("reweight --all --to wz=2.5", ".lhe")]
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
