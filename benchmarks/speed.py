"""gluonplet beside pyAmpliCol, for Nc = 3, after checking that the two agree. Linux only."""

import argparse
import math
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
from in_c import InC
from measuring import GLUONPLET, Timer, best_of, install, one_core, run_measured, timer
from peer import Peer
from speed_report import CHANNELS, Figures, draw, report

from gluonplet.runtime import load
from gluonplet.runtime.manifest import Manifest
from gluonplet.runtime.shipped.channels import read_channel

LARGEST_WITH_QUARKS, LARGEST_WITH_PEER, LARGEST_COMPLETE = 8, 9, 11
BATCH = {4: 8192, 5: 8192, 6: 2048, 7: 256, 8: 32}  # else 8
WITH_SUM = ("sum", "sample", "correlated", "leading", "one in C")
MIXED_BATCH = 256  # at least, so that few vectors are left part empty


@dataclass(frozen=True)
class Run:
    peer: Peer
    earlier: Path | None  # the command of another gluonplet
    work: Path
    seconds: float

    @cached_property
    def in_c(self) -> InC:
        return InC(next(self.work.glob("gluons_*")), self.work)

    def generate(self, pattern: str, *options: object) -> tuple[Any, Figures]:
        seconds, memory = run_measured(GLUONPLET, "generate", "--out", self.work, *options)
        [folder] = self.work.glob(pattern)
        counts = {f"operations {key}": n for key, n in Manifest.read(folder).operations.items()}
        return load(folder), {"generation": seconds, "generation MiB": memory, **counts}


def per_point(
    function: Callable[..., object], p: Any, *arguments: object, **keywords: object
) -> Timer:
    return timer(lambda: function(p, *arguments, **keywords), len(p))


def one_of_each_sector(module: Any) -> dict[int, list[int]]:
    crossing = [-1, -1] + [1] * (module.n - 2)
    return {(module.n - abs(int(h @ crossing))) // 2: h.tolist() for h in module.helicities[::-1]}


def gluon_timers(module: Any, p: Any, in_c: InC) -> dict[str, Timer]:
    sectors = one_of_each_sector(module).items()
    timers = {f"sector {k}": per_point(module.m2, p, h) for k, h in sectors}
    timers["mhv"] = per_point(module.m2_mhv, p)
    if module.n > LARGEST_WITH_PEER:
        return timers
    random, point = np.random.default_rng(1), p[0]
    many = module.random_points(max(len(p), 128), seed=2)
    mixed = module.helicities[random.integers(len(module.helicities), size=len(many))]
    few = p[: 4 if module.n == LARGEST_WITH_PEER else None]
    timers |= {
        "sum": per_point(module.m2, p),
        "mixed": per_point(module.m2, many, mixed),
        "sample": per_point(module.sample, p, random.random((len(p), 2))),
        "leading": per_point(module.m2_leading_colour, p),
        "one in C": in_c.one_at_a_time(module, few),
    }
    if module.n < LARGEST_WITH_PEER:
        timers["correlated"] = per_point(module.colour_correlated, p)
    if module.n == 4:
        timers["one in Python"] = timer(lambda: [module.m2(point) for _ in range(100)], 100)
        timers["numpy"] = timer(lambda: [(point * point).sum(axis=1) for _ in range(100)], 100)
    return timers


def thread_gains(module: Any, run: Run, seconds_a_point: float) -> Figures:
    """For `m2`, and for bare multiply-adds: what the machine's second core is worth just then."""
    p = module.random_points(min(2**20, 16 * math.ceil(0.1 / seconds_a_point / 16)), seed=3)
    np.testing.assert_array_equal(module.m2(p), module.m2(p, threads=2))

    def bare(threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(run.in_c.multiply_adds, [3 * 10**6] * 2, [0.5] * 2))

    timers = {f"m2 {t}": timer(partial(module.m2, p, threads=t)) for t in (1, 2)}
    best = best_of(timers | {f"bare {t}": timer(partial(bare, t)) for t in (1, 2)}, run.seconds)
    return {f"threads {name}": best[f"{name} 1"] / best[f"{name} 2"] for name in ("m2", "bare")}


def measure_gluons(n: int, run: Run) -> Figures:
    options = ["--n", n, *["--mhv"] * (n > LARGEST_COMPLETE)]
    module, figures = run.generate(f"gluons_n{n}_*", *options)
    name, sectors = Path(module.__path__[0]).name, one_of_each_sector(module)
    opening = f"import sys; sys.path.insert(0, sys.argv[1]); import {name} as g"
    figures["import"] = run_measured(sys.executable, "-c", opening, run.work)[0]
    call = f"{opening}; g.m2(g.random_points(16), {sectors[max(sectors)]})"
    figures["MiB"] = run_measured(sys.executable, "-c", call, run.work)[1]

    p = module.random_points(BATCH.get(n, 8), seed=n)
    timers = gluon_timers(module, p, run.in_c) | {"peak": run.in_c.peak()}
    if n > LARGEST_WITH_PEER:
        with one_core():
            return figures | best_of(timers, run.seconds)
    if run.earlier:
        run_measured(run.earlier, "generate", "--out", run.work / "earlier", *options)
        earlier = gluon_timers(load(run.work / "earlier" / name), p, run.in_c)
        timers |= {
            f"earlier {key}": earlier[key]
            for key in ("sum", "mhv", "one in C", "correlated")
            if key in earlier
        }

    # The peer gets a new process for each kind of call, so that neither slows the other.
    for tasks in ({"peer sum": None}, {f"peer sector {k}": h for k, h in sectors.items()}):
        ours = {
            key: once
            for key, once in timers.items()
            if (key.removeprefix("earlier ") in WITH_SUM) == ("peer sum" in tasks)
        }
        with one_core(), run.peer.timers("g g >" + " g" * (n - 2), module, p, tasks) as theirs:
            figures |= best_of(ours | theirs, run.seconds)
    return figures | thread_gains(module, run, figures["sum"])


def crossings_of(module: Any, pdg: tuple[int, ...]) -> list[Any]:
    """A channel of the same class for each kind of initial state."""
    own = sorted(map(read_channel(pdg).flavours.count, set(read_channel(pdg).flavours)))
    found = {}
    for codes in module.channels.tolist():
        flavours = read_channel(codes).flavours
        if sorted(map(flavours.count, set(flavours))) == own:
            found[codes[0] == 21, codes[1] == 21, codes[0] == -codes[1]] = codes
    return [module.process(codes) for codes in found.values()]


def measure_quarks(n: int, run: Run) -> Figures:
    module, figures = run.generate(f"partons_n{n}_*", "--n", n, "--quarks")
    figures = {f"quarks {key}": value for key, value in figures.items()}
    p = module.random_points(BATCH[n], seed=n)
    everything = [module.process([21] * n)]
    for start in CHANNELS:
        if (gluons := n + 1 - len(start.split())) < 0:
            continue
        text = start + " g" * gluons
        process = module.process(text)
        crossings = crossings_of(module, process.pdg)
        everything += crossings
        timers = {f"crossing {i}": per_point(each.m2, p) for i, each in enumerate(crossings)}
        timers |= {
            "sum": per_point(process.m2, p),
            "one in C": run.in_c.one_at_a_time(module, p, process.pdg),
            "correlated": per_point(process.colour_correlated, p),
        }
        tasks = {"peer sum": None} if n <= CHANNELS[start] else {}
        with one_core(), run.peer.timers(text, process, p, tasks) as theirs:
            best = best_of(timers | theirs, run.seconds)
        best["crossing"] = max(best[f"crossing {i}"] for i in range(len(crossings)))
        key = " ".join(map(str, read_channel(text).flavours))
        best["operations"] = figures[f"quarks operations sum {key}"]
        figures |= {f"{start} {name}": value for name, value in best.items()}

    many = module.random_points(max(len(p), MIXED_BATCH), seed=1)
    drawn = np.random.default_rng(1).integers(len(everything), size=len(many))
    codes = np.array([each.pdg for each in everything], np.intc)[drawn]
    timers = {f"part {i}": per_point(each.m2, p) for i, each in enumerate(everything)}
    with one_core():
        best = best_of(timers | {"mixed": per_point(module.m2, many, pdg=codes)}, run.seconds)
    parts = float(np.mean([best[f"part {i}"] for i in drawn]))
    return figures | {"quarks mixed": best["mixed"], "quarks parts": parts}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, required=True, help="a Python that has pyamplicol")
    parser.add_argument("--peer-folders", type=Path, default=Path("build/peer"))
    parser.add_argument("--earlier", metavar="COMMIT", help="also time the gluons of this commit")
    parser.add_argument("--largest", type=int, default=12, choices=range(4, 13), help="partons")
    parser.add_argument("--seconds", type=float, default=3, help="for each round of timers")
    parser.add_argument("--plot", type=Path, default=Path("build/speed.png"))
    options = parser.parse_args()
    results = {}
    with tempfile.TemporaryDirectory() as work:
        earlier = install(options.earlier, Path(work)) if options.earlier else None
        run = Run(Peer(options.peer, options.peer_folders), earlier, Path(work), options.seconds)
        for n in range(4, options.largest + 1):
            print(f"measuring {n} partons", file=sys.stderr)
            results[n] = measure_gluons(n, run)
            if n <= LARGEST_WITH_QUARKS:
                results[n] |= measure_quarks(n, run)
    report(results)
    draw(results, options.plot)


if __name__ == "__main__":
    main()
