"""Progress on standard error: one changing line on a terminal, a line now and then in a log."""

import sys
import threading
import time
from typing import Self

_QUIET_SECONDS = 1.0  # short work shows nothing
_SECONDS_BETWEEN_LINES = 5.0
_SECONDS_BETWEEN_FRAMES = 0.2


class Progress:
    """Inside its `with` block a thread does the showing, so that long steps show life too."""

    def __init__(self, title: str, shown: bool, unit: str = "steps") -> None:
        self._title, self._unit = title, unit
        self._stage, self._done = "", 0
        self._total: int | None = None
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True) if shown else None

    def stage(self, name: str, total: int | None = None) -> None:
        """Begin the next part of the work, of `total` steps if that is known."""
        self._stage, self._done, self._total = name, 0, total

    def advance(self, steps: int = 1) -> None:
        self._done += steps

    def _line(self, seconds: float) -> str:
        count = f"{self._done:,}/{self._total:,}" if self._total else f"{self._done:,} {self._unit}"
        parts = self._stage, count if self._done or self._total else "", f"{seconds:.0f} s"
        return f"{self._title}: {', '.join(filter(None, parts))}"

    def _show(self) -> None:
        started, on_terminal, width = time.monotonic(), sys.stderr.isatty(), 0
        pause = _QUIET_SECONDS
        while not self._finished.wait(pause):
            pause = _SECONDS_BETWEEN_FRAMES if on_terminal else _SECONDS_BETWEEN_LINES
            line = self._line(time.monotonic() - started)
            print(
                f"\r{line:<{width}}" if on_terminal else f"{line}\n",
                end="",
                file=sys.stderr,
                flush=True,
            )
            width = len(line)
        if on_terminal and width:
            print(f"\r{'':<{width}}\r", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        if self._thread:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        if self._thread:
            self._thread.join()
