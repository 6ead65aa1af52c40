"""Progress on standard error: a bar on a terminal, a line now and then in a log."""

import sys
import threading
import time
from typing import Any, Self

_QUIET_SECONDS = 1.0  # short work shows nothing
_SECONDS_BETWEEN_LINES = 5.0
_SECONDS_BETWEEN_FRAMES = 0.2
_WITH_TOTAL = "{desc}{percentage:3.0f}%|{bar:20}| {elapsed}, {remaining} left"
_WITHOUT_TOTAL = "{desc}{elapsed}"


class Progress:
    """Inside its `with` block a thread does the showing, so that long steps show life too."""

    def __init__(self, title: str, shown: bool) -> None:
        self._title, self._finished = title, threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True) if shown else None
        self.stage("")

    def stage(self, name: str, total: int | None = None) -> None:
        """Begin the next part of the work, of `total` steps if that is known."""
        self._stage, self._total, self._started = name, total, time.monotonic()
        self._done: float = 0

    def advance(self, steps: int = 1) -> None:
        self._done += steps

    def reach(self, share: float) -> None:
        """For work that is one stage. A share of 0 means that its end is not known."""
        self._done, self._total = share, 1 if share else None

    def _line(self, tqdm: Any) -> str:
        description = ": ".join(filter(None, (self._title, self._stage))) + " "
        form = _WITH_TOTAL if self._total else _WITHOUT_TOTAL
        seconds = time.monotonic() - self._started
        return str(
            tqdm.format_meter(
                self._done, self._total, seconds, prefix=description, ascii=True, bar_format=form
            )
        )

    def _show(self) -> None:
        if self._finished.wait(_QUIET_SECONDS):
            return
        from tqdm import tqdm

        on_terminal = sys.stderr.isatty()
        with tqdm(
            disable=not on_terminal, leave=False, dynamic_ncols=True, bar_format="{desc}"
        ) as bar:
            while True:
                if on_terminal:
                    bar.set_description_str(self._line(tqdm))
                else:
                    print(self._line(tqdm), file=sys.stderr, flush=True)
                if self._finished.wait(
                    _SECONDS_BETWEEN_FRAMES if on_terminal else _SECONDS_BETWEEN_LINES
                ):
                    return

    def __enter__(self) -> Self:
        if self._thread:
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        if self._thread:
            self._thread.join()
