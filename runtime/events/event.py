"""One event, whatever file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass

GLUON = 21


@dataclass(slots=True)
class Event:
    number: int  # counted from 1 in the file
    line: int | None
    momenta: Sequence[float]  # E, px, py, pz of each gluon in turn; empty unless all are gluons
    helicity: Sequence[int] | None = None

    @property
    def gluons(self) -> int:
        return len(self.momenta) // 4

    @property
    def size(self) -> int:
        """The characters of the file that it keeps in memory."""
        return 0

    @property
    def place(self) -> str:
        return f"event {self.number}" + (f" (line {self.line})" if self.line else "")
