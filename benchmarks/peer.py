"""pyAmpliCol, in a process of its own. Its free licence allows one at a time."""

import json
import math
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from measuring import Timer, run_measured

CONVENTION = {"gs": math.sqrt(4 * math.pi * 0.118), "average": True}
SUM_BATCH = {4: 8192, 5: 2048, 6: 256, 7: 32, 8: 8, 9: 2}  # its helicity sum is too slow for more

Helicity = list[int] | None
Evaluate = Callable[[int, Helicity], tuple[list[float], float]]


@dataclass(frozen=True)
class Peer:
    python: Path
    folders: Path  # kept between runs, since it takes minutes to generate one

    def _folder(self, process: str) -> Path:
        folder = self.folders / process.translate(str.maketrans(">~", "_x", " "))
        if not folder.exists():
            self.folders.mkdir(parents=True, exist_ok=True)
            settings = "--model", "built-in-sm", "--color-accuracy", "full", "--workers", 1
            run_measured(
                self.python.with_name("pyamplicol"), "generate", process, folder, *settings
            )
        return folder

    @contextmanager
    def timers(
        self, process: str, ours: Any, p: Any, tasks: dict[str, Helicity]
    ) -> Iterator[dict[str, Timer]]:
        """One for each helicity, or None for the sum, after checking that it agrees with `ours`."""
        if not tasks:
            yield {}
            return
        with tempfile.NamedTemporaryFile(suffix=".npy") as points:
            np.save(points.name, p)
            script = Path(__file__).with_name("peer_worker.py")
            command = [self.python, script, self._folder(process), points.name]
            with subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
            ) as worker:

                def evaluate(count: int, helicity: Helicity) -> tuple[list[float], float]:
                    print(json.dumps([count, helicity]), file=worker.stdin, flush=True)
                    return json.loads(next(line for line in worker.stdout if line.startswith("[[")))

                timers = {}
                for name, helicity in tasks.items():
                    count = len(p) if helicity else min(len(p), SUM_BATCH[ours.n])
                    np.testing.assert_allclose(
                        ours.m2(p[:count], helicity, **CONVENTION),
                        evaluate(count, helicity)[0],
                        rtol=1e-7 if helicity else 1e-9,
                    )
                    timers[name] = partial(_seconds, evaluate, count, helicity)
                yield timers


def _seconds(evaluate: Evaluate, count: int, helicity: Helicity) -> float:
    """Twice for one helicity, so that changing to it is not held against the peer."""
    return min(evaluate(count, helicity)[1] for _ in range(2 if helicity else 1)) / count
