"""pyAmpliCol, in a process of its own. Its free licence allows one at a time."""

import json
import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from measuring import Timer, run_measured

CONVENTION = {"gs": math.sqrt(4 * math.pi * 0.118), "average": True}
AGREEMENT = 1e-7  # single helicities can be small differences
_BATCH_SECONDS = 0.03  # its batch grows to this, since our whole one could take it minutes


class Task(NamedTuple):
    process: str
    ours: Any
    p: Any
    helicity: list[int] | None = None


@dataclass(frozen=True)
class Peer:
    python: Path
    folders: Path  # kept between runs, since it takes minutes to generate one
    failures: list[str] = field(default_factory=list)

    def folder(self, process: str) -> Path:
        folder = self.folders / process.translate(str.maketrans(">~", "_x", " "))
        if not folder.exists():
            self.folders.mkdir(parents=True, exist_ok=True)
            settings = "--model", "built-in-sm", "--color-accuracy", "full", "--workers", 1
            run_measured(
                self.python.with_name("pyamplicol"), "generate", process, folder, *settings
            )
        return folder

    @contextmanager
    def timers(self, tasks: dict[str, Task]) -> Iterator[dict[str, Timer]]:
        """One for each task in which it agrees with us. The others go to `failures`."""
        folders = [self.folder(task.process) for task in tasks.values()]  # before the worker runs
        command = [self.python, Path(__file__).with_name("peer_worker.py")]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with tempfile.TemporaryDirectory() as work, subprocess.Popen(command, **pipes) as worker:
            timers = {}
            for (name, task), folder in zip(tasks.items(), folders, strict=True):
                points = Path(work, f"{folder.name}.npy")
                np.save(points, task.p)
                source = str(folder), str(points), "t" in task.process.split()
                try:
                    timers[name] = _checked(task, partial(_ask, worker, source, task.helicity))
                except (AssertionError, RuntimeError) as error:
                    self.failures.append(f"pyAmpliCol, {task.process}: {error}")
            yield timers


def _ask(worker: Any, source: object, helicity: object, count: int) -> dict[str, Any]:
    print(json.dumps([source, count, helicity]), file=worker.stdin, flush=True)
    replies = (line.removeprefix("reply") for line in worker.stdout if line.startswith("reply {"))
    reply = json.loads(next(replies, '{"error": "its process has ended"}'))
    if "error" in reply:
        raise RuntimeError(reply["error"])
    return reply


def _checked(task: Task, ask: Callable[[int], dict[str, Any]]) -> Timer:
    count = 8 if task.ours.n <= 8 or task.helicity else 2
    ask(count)  # the first call is slow
    while (reply := ask(count))["seconds"] < _BATCH_SECONDS and count < len(task.p):
        count = min(2 * count, len(task.p))
    ours = task.ours.m2(task.p[:count], task.helicity, **CONVENTION)
    np.testing.assert_allclose(ours, reply["values"], rtol=AGREEMENT)
    # Twice for one helicity, so that changing to it is not held against the peer.
    return lambda: min(ask(count)["seconds"] for _ in range(2 if task.helicity else 1)) / count
