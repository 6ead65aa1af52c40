"""The currents of a small helicity sum as straight-line code: all that their tables decide at run
time, decided here. With few currents to a set, reading the tables would take longer than the joins.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from .currents import NO_END, Currents, Run

MOST_OPERATIONS = 20_000  # more would take too long to compile
MOST_SOURCES = 7  # with more, equal flavours have too many helicities to take at once


class Branch(NamedTuple):
    """Currents of one set for one helicity: where they are stored, and how many."""

    variant: int
    start: int
    words: int


class Join(NamedTuple):
    """`parton` is the one whose helicity the formula depends on."""

    kind: str
    left: Branch
    right: Branch
    parton: int
    is_negative: bool
    start: int


class Target(NamedTuple):
    """An amplitude gets a signed sum of meetings; `is_first` if it has had nothing before."""

    order: int
    sign: int
    meetings: list[int]
    is_first: bool


class Meeting(NamedTuple):
    helicity: int
    third: Branch
    targets: list[list[Target]]  # for each word


@dataclass(frozen=True)
class Variant:
    """The joins of one set for one helicity. Its words are stored at `own`, or else meet thirds."""

    joins: list[Join]
    own: Branch | None
    meetings: list[Meeting] = field(default_factory=list)


@dataclass(frozen=True)
class Unit:
    partons: int
    width: int
    open_end: int
    lefts: list[int]
    size: int  # of its joins
    words: list[list[tuple[int, int]]]  # each term's sign, and where its join starts
    variants: list[Variant]


@dataclass(frozen=True)
class Unrolled:
    helicities: list[int]
    units: list[Unit]


class _Unroller:
    def __init__(self, currents: Currents, helicities: list[int], orders: int) -> None:
        self._currents, self._helicities, self._orders = currents, helicities, orders
        self._places: list[list[int]] = currents.places.tolist()
        self._splits: Iterator[int] = iter(currents.splits.tolist())
        self._targets: Iterator[int] = iter(currents.targets.tolist())
        self._reached: set[int] = set()

    def _variants(self, partons: int) -> list[int]:
        """A single parton has both helicities, + first."""
        if partons.bit_count() == 1:
            return [0, partons]
        return list(dict.fromkeys(negative & partons for negative in self._helicities))

    def _branch(self, partons: int, negative: int) -> Branch:
        return Branch(self._variants(partons).index(negative & partons), *self._places[partons][:2])

    def _joins(self, run: Run, partons: int, lefts: list[int], negative: int) -> list[Join]:
        joins, start = [], 0
        for part, kind in zip(lefts, self._currents.kinds[run], strict=True):
            rest = partons ^ part
            parton = min(self._places[part][3], self._places[rest][3])
            parton = part.bit_length() - 1 if parton == NO_END else parton
            left, right = self._branch(part, negative), self._branch(rest, negative)
            joins.append(Join(kind, left, right, parton, bool(negative >> parton & 1), start))
            start += left.words * right.words * run.width
        return joins

    def _word_targets(self, run: Run, third: int) -> list[Target]:
        sums = [(1, [word]) for word in range(self._places[third][1])]
        if run.spread:
            spread = self._currents.spreads[run.spread]
            sums = [(s * r, sources) for s, sources in spread for r in (1, -((-1) ** run.spread))]
        targets = []
        for (sign, sources), order in zip(sums, self._targets, strict=False):
            if order < self._orders:
                targets.append(Target(order, sign, sources, order not in self._reached))
                self._reached.add(order)
        return targets

    def unit(self, run: Run, is_central: bool) -> Unit:
        partons, *lefts = islice(self._splits, 1 + run.splits)
        terms = iter(self._currents.terms[run.first_term :].tolist())
        words = [
            [(-1 if term % 2 else 1, term // 2 * run.width) for term in islice(terms, next(terms))]
            for _ in range(run.words)
        ]
        third = partons ^ (len(self._places) - 1)
        targets = [self._word_targets(run, third) for _ in words] if is_central else []
        variants = []
        for own in self._variants(partons):
            meetings = [
                Meeting(number, self._branch(third, negative), targets)
                for number, negative in enumerate(self._helicities)
                if is_central and negative & partons == own
            ]
            stored = None if is_central else self._branch(partons, own)
            variants.append(Variant(self._joins(run, partons, lefts, own), stored, meetings))
        last = variants[0].joins[-1]
        size = last.start + last.left.words * last.right.words * run.width
        return Unit(partons, run.width, self._places[partons][3], lefts, size, words, variants)


def unroll(currents: Currents, helicities: list[int], orders: int) -> Unrolled:
    """For these helicities of the first pairing."""
    unroller = _Unroller(currents, helicities, orders)
    runs = [(run, False) for run in currents.stored] + [(run, True) for run in currents.central]
    return Unrolled(helicities, [unroller.unit(*run) for run in runs for _ in range(run[0].sets)])
