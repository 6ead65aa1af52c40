"""What a user asks `generate` for, and the limits on it."""

import operator
import re
from dataclasses import dataclass
from typing import SupportsIndex

from gluonplet.runtime.shipped.channels import pair_of, read_any_channel
from gluonplet.runtime.shipped.contract import (
    FEWEST_GLUONS,
    LEPTONS,
    MOST_GLUONS,
    MOST_LINES,
    MOST_LINES_WITH,
    MOST_MHV_GLUONS,
    TOP,
    TOPS,
    noun_of,
)
from gluonplet.runtime.shipped.listing import expand
from gluonplet.runtime.shipped.spelling import read_text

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


def _size(n: object, pair: str | None, name: str = "n") -> int:
    note = f" with --{pair or 'quarks'}"
    return whole_number(name, n, FEWEST_GLUONS, max(MOST_LINES_WITH[pair]), note)


def _quark_lines(n: int, lines: object, pair: str | None) -> int:
    possible, most = n // 2 - (pair == LEPTONS), MOST_LINES_WITH[pair][n]
    if lines is not None:
        fewest = int(pair is not None)
        possible = min(possible, whole_number("lines", lines, fewest, _LARGEST_LINES_OPTION))
    if possible > most:
        raise UsageError(
            f"{n} {noun_of(True, pair)}s can have {possible} quark lines, but the limit for so "
            f"many is {most}: use --n {n} --{pair or 'quarks'} --lines {most}"
        )
    return possible


def _needs(process: object) -> tuple[int, str | None, set[int]]:
    """The legs and the pair of a process, and the numbers of quark lines that its channels have."""
    try:
        pattern = read_text(process) if isinstance(process, str) else []
        if None not in pattern:
            channel = read_any_channel(process)
            return len(channel.pdg), channel.pair, {channel.lines}
        pair = pair_of(pattern)
        n = _size(len(pattern), pair, "the number of legs")
        channels = list(expand(pattern))
        if not channels:
            raise ValueError(f"{process!r} has no channel that keeps charge and flavour")
        read_any_channel(channels[0])
    except ValueError as error:
        raise UsageError(str(error)) from None
    return n, pair, {sum(abs(code) <= TOP for code in pdg) // 2 for pdg in channels}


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
        cls,
        n: object,
        nc: object,
        mhv: bool,
        arch: str,
        quarks: bool = False,
        lines: object = None,
        *,
        leptons: bool = False,
        top: bool = False,
        process: object = None,
    ) -> "Request":
        if leptons and top:
            raise UsageError("leptons together with tops are not computed: use --leptons or --top")
        pair = LEPTONS if leptons else TOPS if top else None
        if process is None:
            if n is None:
                raise UsageError("say what to generate, with --n or --process")
            return cls._of_size(n, nc, mhv, arch, quarks or bool(pair), lines, pair)

        legs, its_pair, found = _needs(process)
        if n not in (None, legs):
            raise UsageError(f"{process!r} has {legs} legs, but --n is {n}")
        if pair not in (None, its_pair):
            raise UsageError(f"{process!r} is not in a folder made with --{pair}")
        if found == {0} and not quarks and lines is None and (mhv or legs > max(MOST_LINES)):
            return cls._of_size(legs, nc, mhv, arch, False, None, None)
        most = MOST_LINES_WITH[its_pair][_size(legs, its_pair, "the number of legs")]
        if min(found) > most or (max(found) > most and lines is None):
            advice = f": --lines {most} leaves those channels out" * (min(found) <= most)
            raise UsageError(
                f"{process!r} has up to {max(found)} quark lines, but the limit for {legs} legs "
                f"is {most}{advice}"
            )
        request = cls._of_size(
            legs, nc, mhv, arch, True, most if lines is None else lines, its_pair
        )
        if min(found) > (request.lines or 0):
            raise UsageError(f"{process!r} needs --lines {min(found)} or more, not {lines}")
        return request

    @classmethod
    def _of_size(
        cls,
        n: object,
        nc: object,
        mhv: bool,
        arch: str,
        quarks: bool,
        lines: object,
        pair: str | None,
    ) -> "Request":
        if not re.fullmatch(r"[a-z0-9][a-z0-9_.+-]*", arch):
            raise UsageError(
                f"arch {arch!r} is no instruction set: try native, baseline or x86-64-v3"
            )
        if quarks and mhv:
            raise UsageError(
                f"--mhv is for gluons only: a module with --{pair or 'quarks'} has every helicity"
            )
        if lines is not None and not quarks:
            raise UsageError("--lines counts quark lines, so it needs --quarks, --leptons or --top")
        if quarks:
            legs = _size(n, pair)
            return cls(legs, colours(nc), False, arch, _quark_lines(legs, lines, pair), pair)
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
        return noun_of(self.quarks, self.pair)

    @property
    def _leaves_lines_out(self) -> bool:
        return self.lines is not None and self.lines < self.partons // 2

    @property
    def name(self) -> str:
        suffix = "_mhv" * self.mhv + f"_lines{self.lines}" * self._leaves_lines_out
        return f"{self.pair or self.noun + 's'}_n{self.n}_nc{self.nc}{suffix}"

    @property
    def contents(self) -> str:
        legs = f"{self.n} {self.noun}s"
        if self.pair:
            legs = f"a {self.pair.removesuffix('s')} pair and {self.n - 2} massless partons"
        return legs + f", at most {self.lines} quark lines," * self._leaves_lines_out

    @property
    def command(self) -> str:
        options = " --mhv" * self.mhv + f" --{self.pair or 'quarks'}" * self.quarks
        options += f" --lines {self.lines}" * self._leaves_lines_out
        return f"generate --n {self.n} --nc {self.nc}{options}"
