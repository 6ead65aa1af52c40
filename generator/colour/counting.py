"""Sizes of bases and of radiation matrices, by counting paths without building them."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .irreps import SINGLET, Irrep, times, times_gluon
from .partons import Kind, Kinds, Partons


@cache
def multiplicities(kinds: Kinds, nc: int | None) -> Counter[Irrep]:
    """How often each irrep occurs in a product of partons."""
    if not kinds:
        return Counter({SINGLET: 1})
    found: Counter[Irrep] = Counter()
    for start, count in multiplicities(kinds[:-1], nc).items():
        for end, vertices in times(start, kinds[-1], nc).items():
            found[end] += count * vertices
    return found


def _halves(partons: Partons) -> tuple[Kinds, Kinds]:
    """Each read from its end of the chain, where an antiquark does what a quark does."""
    return partons.chain[: partons.cut], partons.chain[: partons.n - partons.cut]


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


def basis_size(partons: Partons, nc: int | None, even: bool) -> int:
    halves = _halves(partons)
    left, right = (multiplicities(half, nc) for half in halves)
    total = sum(count * left[middle] for middle, count in right.items())
    if not even:
        return total
    left_traces, right_traces = (_conjugation_traces(len(half), nc) for half in halves)
    trace = sum(value * left_traces.get(middle, 0) for middle, value in right_traces.items())
    return (total + trace) // 2


class Allowed(NamedTuple):
    """Entries in a column of T_2 .. T_(n-1) that group theory does not force to vanish."""

    average: Fraction
    largest: int


def allowed_per_column(partons: Partons, nc: int | None) -> Allowed:
    """The paper's table: each irrep that radiation changes lies in (the old one) x adjoint."""
    left, right = _halves(partons.smaller)
    emitters = [(left, right, depth) for depth in range(1, len(left))]
    emitters += [(right, left, depth) for depth in range(len(right))]
    results = [_allowed_for_emitter(*emitter, nc) for emitter in emitters]
    columns = len(emitters) * basis_size(partons.smaller, nc, even=False)
    return Allowed(
        Fraction(sum(total for total, _ in results), columns), max(m for _, m in results)
    )


def _allowed_for_emitter(
    half: Kinds, other_half: Kinds, depth: int, nc: int | None
) -> tuple[int, int]:
    """The allowed entries of one radiation matrix: in all, and in its fullest column."""
    # For each irrep, a row for each way that old paths reach it: how many do, and then how many
    # new paths go with one of them, for each irrep in (that irrep) x adjoint.
    # Up to the emitter the two paths are the same.
    outer = multiplicities(half[:depth], nc)
    reached = {irrep: np.array([[count, 1]]) for irrep, count in outer.items()}
    for place in range(depth, len(half)):
        further, remaining = defaultdict(list), len(half) + len(other_half) - 1 - place
        for start, rows in reached.items():
            for end in times(start, half[place], nc):
                if end.distance(SINGLET) <= remaining:
                    further[end].append(
                        rows @ _transfer(start, end, half[place], nc, place > depth)
                    )
        reached = {end: np.concatenate(parts) for end, parts in further.items()}

    total = largest = 0
    for middle, rows in reached.items():
        if spectators := multiplicities(other_half, nc)[middle]:
            entries = rows[:, 1:] @ [
                times_gluon(middle, nc).get(new, 0) for new in times_gluon(middle, nc)
            ]
            total += spectators * int(rows[:, 0] @ entries)
            largest = max(largest, int(entries.max()))
    return total, largest


@cache
def _transfer(
    start: Irrep, end: Irrep, kind: Kind, nc: int | None, parted: bool
) -> NDArray[np.int64]:
    """One more parton on the old path, from `start` to `end`, and on the new ones."""
    onward = [times(new, kind, nc) for new in (times_gluon(start, nc) if parted else [start])]
    matrix = np.zeros((1 + len(onward), 1 + len(times_gluon(end, nc))), np.int64)
    matrix[0, 0] = times(start, kind, nc)[end]
    matrix[1:, 1:] = [[counts.get(new, 0) for new in times_gluon(end, nc)] for counts in onward]
    return matrix
