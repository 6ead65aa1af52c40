"""gluonplet beside pyAmpliCol, for Nc = 3, after checking that the two agree. Linux only."""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import cffi
import numpy as np
from measuring import GLUONPLET, Timer, best_of, one_core, run_measured, timer
from speed_report import Figures, draw, report

from gluonplet.generator.toolchain import FLAGS
from gluonplet.runtime import load
from gluonplet.runtime.manifest import Manifest

HERE = Path(__file__).parent
LARGEST_WITH_PEER, LARGEST_COMPLETE = 9, 11
BATCH = {4: 8192, 5: 8192, 6: 2048, 7: 256, 8: 32}  # else 8
# The peer's helicity sum is too slow for more.
PEER_SUM_BATCH = {4: 8192, 5: 2048, 6: 256, 7: 32, 8: 8, 9: 2}
WITH_SUM = ("sum", "sample", "correlated", "leading", "one in C")
PEER_CONVENTION = {"gs": math.sqrt(4 * math.pi * 0.118), "average": True}

Peer = Callable[[int, list[int] | None], tuple[list[float], float]]

ffi = cffi.FFI()
ffi.cdef("""
int one_at_a_time(void *m2, size_t count, int n, void *momenta, void *out, void *work, size_t size);
double multiply_adds(long rounds, double factor);
""")


@contextmanager
def peer_process(python: Path, folder: Path, p: Any) -> Iterator[Peer]:
    """Only one may run at a time: that is a limit of the peer's free licence."""
    np.save(folder.with_suffix(".npy"), p)
    command = [python, HERE / "peer_worker.py", folder, folder.with_suffix(".npy")]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as worker:

        def evaluate(count: int, helicity: list[int] | None) -> tuple[list[float], float]:
            print(json.dumps([count, helicity]), file=worker.stdin, flush=True)
            return json.loads(next(line for line in worker.stdout if line.startswith("[[")))

        yield evaluate


def one_of_each_sector(module: Any) -> dict[int, list[int]]:
    crossing = [-1, -1] + [1] * (module.n - 2)
    return {(module.n - abs(int(h @ crossing))) // 2: h.tolist() for h in module.helicities[::-1]}


def own_timers(module: Any, p: Any, helper: Any) -> dict[str, Timer]:
    def per_point(function: Callable[..., object], *arguments: object) -> Timer:
        return timer(lambda: function(p, *arguments), len(p))

    timers = {f"sector {k}": per_point(module.m2, h) for k, h in one_of_each_sector(module).items()}
    timers["peak"] = timer(
        lambda: helper.multiply_adds(10**5, 0.5), helper.multiply_adds(10**5, 0.5)
    )
    if module.n <= LARGEST_COMPLETE and module.n > 5:
        # Parke-Taylor amplitudes and a Fourier colour sum: the recursion's rival for squares.
        timers["mhv by fourier"] = per_point(module.m2_leading_colour, "+" * module.n)
    if module.n > LARGEST_WITH_PEER:
        return timers

    random, library = np.random.default_rng(1), module._process._library
    many = module.random_points(max(len(p), 128), seed=2)
    mixed = module.helicities[random.integers(len(module.helicities), size=len(many))]
    name = Manifest.read(Path(module.__path__[0])).name
    function = library.ffi.addressof(vars(module)["_extension"].lib, f"{name}_m2")
    address = ffi.cast("void *", int(library.ffi.cast("uintptr_t", function)))
    buffers = [
        ffi.from_buffer(a) for a in (p, np.empty(len(p)), np.empty(library.workspace_size, "u1"))
    ]
    point = p[0]
    timers |= {
        "sum": per_point(module.m2),
        "mixed": timer(lambda: module.m2(many, mixed), len(many)),
        "sample": per_point(module.sample, random.random((len(p), 2))),
        "correlated": per_point(module.colour_correlated),
        "leading": per_point(module.m2_leading_colour),
        "one in C": timer(
            lambda: helper.one_at_a_time(
                address, len(p), module.n, *buffers, library.workspace_size
            ),
            len(p),
        ),
    }
    if module.n == 4:
        timers["one in Python"] = timer(lambda: [module.m2(point) for _ in range(100)], 100)
        timers["numpy"] = timer(lambda: [(point * point).sum(axis=1) for _ in range(100)], 100)
    return timers


def peer_timers(module: Any, p: Any, peer: Peer, summed: bool) -> dict[str, Timer]:
    tasks = {f"peer sector {k}": (len(p), h) for k, h in one_of_each_sector(module).items()}
    if summed:
        tasks = {"peer sum": (PEER_SUM_BATCH[module.n], None)}
    for count, helicity in tasks.values():
        ours = module.m2(p[:count], helicity, **PEER_CONVENTION)
        np.testing.assert_allclose(ours, peer(count, helicity)[0], rtol=1e-7 if helicity else 1e-9)

    def seconds(count: int, helicity: list[int] | None) -> float:
        """Twice for one helicity, so that changing to it is not held against the peer."""
        return min(peer(count, helicity)[1] for _ in range(2 if helicity else 1)) / count

    return {name: partial(seconds, *task) for name, task in tasks.items()}


def thread_gains(module: Any, helper: Any, seconds_a_point: float, seconds: float) -> Figures:
    """For `m2`, and for bare multiply-adds: what the machine's second core is worth just then."""
    p = module.random_points(min(2**20, 16 * math.ceil(0.1 / seconds_a_point / 16)), seed=3)
    np.testing.assert_array_equal(module.m2(p), module.m2(p, threads=2))

    def bare(threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(helper.multiply_adds, [10**7] * 2, [0.5] * 2))

    timers = {f"m2 {t}": timer(partial(module.m2, p, threads=t)) for t in (1, 2)}
    best = best_of(timers | {f"bare {t}": timer(partial(bare, t)) for t in (1, 2)}, seconds)
    return {f"threads {name}": best[f"{name} 1"] / best[f"{name} 2"] for name in ("m2", "bare")}


def build_helper(folder: Path, work: Path) -> Any:
    output = work / "timing.so"
    if not output.exists():
        flags = [*FLAGS, "-march=native", "-shared", f"-I{folder / 'src'}"]
        subprocess.run(["cc", *flags, HERE / "timing.c", "-o", output], check=True)
    return ffi.dlopen(str(output))


def measure(n: int, peer_python: Path, work: Path, seconds: float) -> Figures:
    mhv = ["--mhv"] if n > LARGEST_COMPLETE else []
    figures = {}
    figures["generation"], figures["generation MiB"] = run_measured(
        GLUONPLET, "generate", "--n", n, "--out", work, *mhv
    )
    [folder] = work.glob(f"gluons_n{n}_*")
    module = load(folder)
    figures |= {
        f"operations {key}": value for key, value in Manifest.read(folder).operations.items()
    }
    opening = f"import sys; sys.path.insert(0, sys.argv[1]); import {folder.name} as g"
    figures["import"] = run_measured(sys.executable, "-c", opening, work)[0]
    call = (
        f"{opening}; g.m2(g.random_points(16), {one_of_each_sector(module)[2 if mhv else n // 2]})"
    )
    figures["MiB"] = run_measured(sys.executable, "-c", call, work)[1]

    p = module.random_points(BATCH.get(n, 8), seed=n)
    helper = build_helper(folder, work)
    timers = own_timers(module, p, helper)
    if n > LARGEST_WITH_PEER:
        with one_core():
            return figures | best_of(timers, seconds)

    settings = "--model", "built-in-sm", "--color-accuracy", "full", "--workers", 1
    figures["peer generation"] = run_measured(
        peer_python.with_name("pyamplicol"),
        "generate",
        "g g >" + " g" * (n - 2),
        work / f"peer{n}",
        *settings,
    )[0]
    # The peer gets a new process for each kind of call, so that neither slows the other.
    for summed in (True, False):
        ours = {name: once for name, once in timers.items() if (name in WITH_SUM) == summed}
        with one_core(), peer_process(peer_python, work / f"peer{n}", p) as peer:
            figures |= best_of(ours | peer_timers(module, p, peer, summed), seconds / 2)
    return figures | thread_gains(module, helper, figures["sum"], seconds / 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, required=True, help="a Python that has pyamplicol")
    parser.add_argument("--largest", type=int, default=12, choices=range(4, 13), help="gluons")
    parser.add_argument("--seconds", type=float, default=16, help="of timing for each n")
    parser.add_argument("--plot", type=Path, default=Path("build/speed.png"))
    options = parser.parse_args()
    results = {}
    with tempfile.TemporaryDirectory() as work:
        for n in range(4, options.largest + 1):
            print(f"measuring {n} gluons", file=sys.stderr)
            results[n] = measure(n, options.peer, Path(work), options.seconds)
    report(results)
    draw(results, options.plot)


if __name__ == "__main__":
    main()
