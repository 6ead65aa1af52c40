"""Sizes of bases and of radiation matrices, by counting paths without building them."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .irreps import SINGLET, Irrep, times_gluon
from .paths import left_length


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
    return Allowed(
        Fraction(sum(total for total, _ in results), columns), max(m for _, m in results)
    )


def _allowed_for_emitter(half: int, other_half: int, depth: int, nc: int | None) -> tuple[int, int]:
    """The allowed entries of one radiation matrix: in all, and in its fullest column."""
    # For each irrep, a row for each way that old paths reach it: how many do, and then how many
    # new paths go with one of them, for each irrep in (that irrep) x adjoint.
    # Up to the emitter the two paths are the same.
    reached = {irrep: np.array([[count, 1]]) for irrep, count in multiplicities(depth, nc).items()}
    for remaining in reversed(range(half - depth)):
        further, parted = defaultdict(list), remaining < half - depth - 1
        for start, rows in reached.items():
            for end in times_gluon(start, nc):
                if sum(end.quarks) <= remaining + other_half:
                    further[end].append(rows @ _transfer(start, end, nc, parted))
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
def _transfer(start: Irrep, end: Irrep, nc: int | None, parted: bool) -> NDArray[np.int64]:
    """One more gluon on the old path, from `start` to `end`, and on the new ones."""
    onward = [times_gluon(new, nc) for new in (times_gluon(start, nc) if parted else [start])]
    matrix = np.zeros((1 + len(onward), 1 + len(times_gluon(end, nc))), np.int64)
    matrix[0, 0] = times_gluon(start, nc)[end]
    matrix[1:, 1:] = [[counts.get(new, 0) for new in times_gluon(end, nc)] for counts in onward]
    return matrix
