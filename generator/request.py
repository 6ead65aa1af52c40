"""What a user asks `generate` for, and the limits on it."""

import operator
import re
from dataclasses import dataclass
from typing import SupportsIndex

from gluonplet.runtime.shipped.contract import (
    FEWEST_GLUONS,
    LEPTONS,
    MOST_GLUONS,
    MOST_LINES,
    MOST_MHV_GLUONS,
)

from .errors import UsageError

MOST_COLOURS = 1000
_LARGEST_LINES_OPTION = 99  # more than a size has means all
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


def _quark_lines(n: int, lines: object) -> int:
    possible, most = n // 2, MOST_LINES[n]
    if lines is not None:
        possible = min(possible, whole_number("lines", lines, 0, _LARGEST_LINES_OPTION))
    if possible > most:
        raise UsageError(
            f"{n} partons can have {possible} quark lines, but the limit for so many is {most}: "
            f"use --n {n} --quarks --lines {most}"
        )
    return possible


@dataclass(frozen=True)
class Request:
    n: int
    nc: int
    mhv: bool
    arch: str
    lines: int | None = None  # the most quark lines; None for a module of gluons
    pair: str | None = None  # LEPTONS or TOPS, which n counts too

    @classmethod
    def checked(
        cls, n: object, nc: object, mhv: bool, arch: str, quarks: bool = False, lines: object = None
    ) -> "Request":
        if not re.fullmatch(r"[a-z0-9][a-z0-9_.+-]*", arch):
            raise UsageError(
                f"arch {arch!r} is no instruction set: try native, baseline or x86-64-v3"
            )
        if quarks and mhv:
            raise UsageError("--mhv is for gluons only: a module with --quarks has every helicity")
        if lines is not None and not quarks:
            raise UsageError("--lines counts quark lines, so it needs --quarks")
        if quarks:
            partons = whole_number("n", n, FEWEST_GLUONS, max(MOST_LINES), " with --quarks")
            return cls(partons, colours(nc), False, arch, _quark_lines(partons, lines))
        most, note = (
            (MOST_MHV_GLUONS, "") if mhv else (MOST_GLUONS, f" ({MOST_MHV_GLUONS} with --mhv)")
        )
        return cls(whole_number("n", n, FEWEST_GLUONS, most, note), colours(nc), bool(mhv), arch)

    @property
    def quarks(self) -> bool:
        return self.lines is not None

    @property
    def partons(self) -> int:
        return self.n - 2 * (self.pair == LEPTONS)

    @property
    def noun(self) -> str:
        return "parton" if self.quarks else "gluon"

    @property
    def _leaves_lines_out(self) -> bool:
        return self.lines is not None and self.lines < self.partons // 2

    @property
    def name(self) -> str:
        suffix = "_mhv" * self.mhv + f"_lines{self.lines}" * self._leaves_lines_out
        return f"{self.pair or self.noun + 's'}_n{self.n}_nc{self.nc}{suffix}"

    @property
    def contents(self) -> str:
        return (
            f"{self.n} {self.noun}s"
            + f", at most {self.lines} quark lines," * self._leaves_lines_out
        )

    @property
    def command(self) -> str:
        options = " --mhv" * self.mhv + " --quarks" * self.quarks
        options += f" --lines {self.lines}" * self._leaves_lines_out
        return f"generate --n {self.n} --nc {self.nc}{options}"
