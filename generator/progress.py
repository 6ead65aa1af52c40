"""Progress on standard error: a bar on a terminal, a line now and then in a log."""

import sys
import time
from types import TracebackType
from typing import Self

from tqdm import tqdm

_QUIET_SECONDS = 1.0  # short work shows nothing
_SECONDS_BETWEEN_LINES = 2.0


class Progress:
    def __init__(self, title: str, shown: bool, unit: str = "steps") -> None:
        self._title, self._stage, self._unit = title, "", unit
        self._logged = shown and not sys.stderr.isatty()
        self._started = time.monotonic()
        self._next_line = self._started + _QUIET_SECONDS
        self._done = 0
        self._total: int | None = None
        self._bar = tqdm(
            desc=title,
            unit=f" {unit}",
            delay=_QUIET_SECONDS,
            leave=False,
            miniters=0,
            disable=self._logged or not shown,
        )

    def stage(self, name: str, total: int | None = None) -> None:
        """Begin the next part of the work, of `total` steps if that is known."""
        self._stage, self._done, self._total = name, 0, total
        self._bar.set_description_str(f"{self._title}: {name}", refresh=False)
        self._bar.n, self._bar.total = 0, total
        self.advance(0)

    def advance(self, steps: int = 1) -> None:
        self._done += steps
        self._bar.update(steps)
        if self._logged and (now := time.monotonic()) >= self._next_line:
            self._next_line = now + _SECONDS_BETWEEN_LINES
            count = f"{self._done}/{self._total}" if self._total else f"{self._done} {self._unit}"
            parts = [self._stage, count if self._done else "", f"{now - self._started:.0f} s"]
            print(f"{self._title}: {', '.join(filter(None, parts))}", file=sys.stderr, flush=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._bar.close()
