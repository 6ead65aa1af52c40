"""Sizes of bases and of radiation matrices, by counting paths without building them."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from .irreps import SINGLET, Irrep, times_gluon
from .paths import left_length

Counts = frozenset[tuple[Irrep, int]]


@cache
def multiplicities(gluons: int, nc: int | None) -> Counter[Irrep]:
    """How often each irrep occurs in a product of gluons."""
    if gluons == 0:
        return Counter({SINGLET: 1})
    found: Counter[Irrep] = Counter()
    for start, count in multiplicities(gluons - 1, nc).items():
        for end, vertices in times_gluon(start, nc).items():
            found[end] += count * vertices
    return found


@cache
def _conjugation_traces(gluons: int, nc: int | None) -> dict[Irrep, int]:
    """The paths to each irrep that are their own conjugates, counted with their signs."""
    if gluons == 0:
        return {SINGLET: 1}
    found: dict[Irrep, int] = defaultdict(int)
    for start, trace in _conjugation_traces(gluons - 1, nc).items():
        for end, vertices in times_gluon(start, nc).items():
            if end == end.conjugate:
                found[end] += trace * (vertices % 2 if end == start else -1)
    return dict(found)


def basis_size(n: int, nc: int | None, even: bool) -> int:
    halves = left_length(n), n - left_length(n)
    left, right = (multiplicities(length, nc) for length in halves)
    total = sum(count * left[middle] for middle, count in right.items())
    if not even:
        return total
    left_traces, right_traces = (_conjugation_traces(length, nc) for length in halves)
    trace = sum(value * left_traces.get(middle, 0) for middle, value in right_traces.items())
    return (total + trace) // 2


class Allowed(NamedTuple):
    """Entries in a column of T_2 .. T_(n-1) that group theory does not force to vanish."""

    average: Fraction
    largest: int


def allowed_per_column(n: int, nc: int | None) -> Allowed:
    """The paper's table: each irrep that radiation changes lies in (the old one) x adjoint."""
    left = left_length(n - 1)
    right = n - 1 - left
    emitters = [(left, right, depth) for depth in range(1, left)]
    emitters += [(right, left, depth) for depth in range(right)]
    results = [_allowed_for_emitter(*emitter, nc) for emitter in emitters]
    columns = len(emitters) * basis_size(n - 1, nc, even=False)
    return Allowed(Fraction(sum(total for total, _ in results), columns), max(m for _, m in results))


def _allowed_for_emitter(half: int, other_half: int, depth: int, nc: int | None) -> tuple[int, int]:
    """The allowed entries of one radiation matrix: in all, and in its fullest column."""
    # For each irrep that old paths have reached: their tallies of new paths, by the new irrep
    # there, and how many old paths have that tally.
    reached: dict[Irrep, Counter[Counts]] = {
        irrep: Counter({frozenset({(irrep, 1)}): count})
        for irrep, count in multiplicities(depth, nc).items()
    }
    for remaining in reversed(range(half - depth)):
        further: dict[Irrep, Counter[Counts]] = defaultdict(Counter)
        for start, tallies in reached.items():
            for tally, count in tallies.items():
                onward = _extend(tally, nc)
                for end, vertices in times_gluon(start, nc).items():
                    if sum(end.quarks) <= remaining + other_half:
                        near = frozenset((new, onward[new]) for new in times_gluon(end, nc))
                        further[end][near] += count * vertices
        reached = further

    total = largest = 0
    for middle, tallies in reached.items():
        spectators = multiplicities(other_half, nc)[middle]
        for tally, count in tallies.items() if spectators else ():
            entries = sum(paths * times_gluon(middle, nc)[new] for new, paths in tally)
            total += entries * count * spectators
            largest = max(largest, entries)
    return total, largest


def _extend(tally: Counts, nc: int | None) -> Counter[Irrep]:
    onward: Counter[Irrep] = Counter()
    for start, count in tally:
        for end, vertices in times_gluon(start, nc).items():
            onward[end] += count * vertices
    return onward
