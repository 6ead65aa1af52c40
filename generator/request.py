"""What a user asks `generate` for, and the limits on it."""

import operator
import re
from dataclasses import dataclass
from typing import SupportsIndex

from gluonplet.runtime.shipped.contract import FEWEST_GLUONS, MOST_GLUONS, MOST_MHV_GLUONS

from .errors import UsageError

MOST_COLOURS = 1000
# The recursion keeps a vector of points for each basis vector: 128 bytes with AVX-512.
LARGEST_BASIS = 2_000_000


def whole_number(name: str, value: object, lowest: int, highest: int, note: str = "") -> int:
    if isinstance(value, bool) or not isinstance(value, SupportsIndex):
        raise UsageError(f"{name} must be an integer from {lowest} to {highest}, not {value!r}")
    number = operator.index(value)
    if not lowest <= number <= highest:
        raise UsageError(f"{name} must be from {lowest} to {highest}{note}, not {number}")
    return number


def colours(nc: object) -> int:
    return whole_number("nc", nc, 2, MOST_COLOURS)


@dataclass(frozen=True)
class Request:
    n: int
    nc: int
    mhv: bool
    arch: str

    @classmethod
    def checked(cls, n: object, nc: object, mhv: bool, arch: str) -> "Request":
        most, note = (
            (MOST_MHV_GLUONS, "") if mhv else (MOST_GLUONS, f" ({MOST_MHV_GLUONS} with --mhv)")
        )
        if not re.fullmatch(r"[a-z0-9][a-z0-9_.+-]*", arch):
            raise UsageError(
                f"arch {arch!r} is no instruction set: try native, baseline or x86-64-v3"
            )
        return cls(whole_number("n", n, FEWEST_GLUONS, most, note), colours(nc), bool(mhv), arch)

    @property
    def name(self) -> str:
        return f"gluons_n{self.n}_nc{self.nc}" + "_mhv" * self.mhv

    @property
    def command(self) -> str:
        return f"generate --n {self.n} --nc {self.nc}" + " --mhv" * self.mhv
