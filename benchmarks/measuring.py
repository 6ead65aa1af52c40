"""Clocks, memory and tables for the benchmarks."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

Timer = Callable[[], float]  # runs something once, and gives its seconds for one item
Figures = dict[str, float]

GLUONPLET = str(Path(sys.executable).with_name("gluonplet"))
_BURST_SECONDS = 0.003
_FEWEST_ROUNDS = 20


def timer(function: Callable[[], object], items: float = 1) -> Timer:
    def once() -> float:
        started = time.perf_counter()
        function()
        return (time.perf_counter() - started) / items

    return once


def per_point(
    function: Callable[..., object], p: Any, *arguments: object, **keywords: object
) -> Timer:
    return timer(lambda: function(p, *arguments, **keywords), len(p))


def take_turns(timers: dict[str, Timer], seconds: float) -> dict[str, float]:
    """The lower quartile of each one's turns. They take many short ones, so that all see the same
    machine; on a shared one, the very best turn would be luck."""
    turns: dict[str, list[float]] = {name: [] for name in timers}
    deadline, rounds = time.monotonic() + seconds, 0
    while rounds < _FEWEST_ROUNDS or time.monotonic() < deadline:
        rounds += 1
        for name, once in timers.items():
            burst_end, best = time.monotonic() + _BURST_SECONDS, once()
            while time.monotonic() < burst_end:
                best = min(best, once())
            turns[name].append(best)
    return {name: sorted(times)[len(times) // 4] for name, times in turns.items()}


@contextmanager
def one_core() -> Iterator[None]:
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


# A child's peak memory starts at its parent's, so a small process stands between.
_LAUNCHER = """
import resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def run_measured(*command: object) -> tuple[float, float]:
    """The seconds that a command takes, and the MiB of its largest process."""
    done = subprocess.run(
        [sys.executable, "-c", _LAUNCHER, *map(str, command)], capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stderr}")
    seconds, memory = map(float, done.stdout.split())
    return seconds, memory


def install(commit: str, work: Path) -> Path:
    """The command of an earlier gluonplet, in an environment of its own."""
    project = Path(__file__).resolve().parent.parent
    subprocess.run([sys.executable, "-m", "venv", work / "venv"], check=True)
    run_measured(work / "venv/bin/pip", "install", f"git+{project.as_uri()}@{commit}")
    return work / "venv/bin/gluonplet"


def duration(seconds: float) -> str:
    unit, size = next(
        (pair for pair in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if seconds >= pair[1]),
        ("ns", 1e-9),
    )
    return f"{float(f'{seconds / size:.3g}'):g} {unit}"


def print_table(head: Sequence[object], rows: dict[str, Sequence[object]]) -> None:
    """In Markdown, as the docs have it."""
    lines = [head, ["---"] * len(head), *([title, *cells] for title, cells in rows.items())]
    print("", *(f"| {' | '.join(map(str, line))} |" for line in lines), sep="\n", flush=True)
