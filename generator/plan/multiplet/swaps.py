"""Colour correlations in the full multiplet basis, by carrying each parton along the chain.

On a link the Casimir of all the partons before it is diagonal. So once parton i has passed parton
j, the link before it gives T_i.(T_1 + ... + T_j).

Paths that begin alike stand together in the basis, and so do those that also share the two vertices
of a swap. A swap is therefore a short program for each irrep that it starts from.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, groupby
from typing import NamedTuple

import numpy as np

from ...colour import wigner
from ...colour.irreps import SINGLET, Irrep
from ...colour.partons import Kinds, Partons
from ...colour.paths import Path
from ...colour.roots import Field
from .panels import Panel, as_panels, swap_column, swapped_pairs


class Block(NamedTuple):
    """A panel for `run` neighbouring paths; where each row goes, and its link's T.T."""

    panel: Panel
    run: int
    targets: list[int]
    casimirs: list[float]


class Branch(NamedTuple):
    """The blocks for one irrep, and where each set of paths that reach it begins."""

    starts: list[int]
    blocks: list[Block]


Swap = list[Branch]


@dataclass(frozen=True)
class Swaps:
    """For the parton at each place i from 1 on, `sequence` has the swap that only measures the
    link after it, and then those that carry it past the places i + 1, ..., n - 2."""

    swaps: list[Swap]
    sequence: list[int]

    @property
    def operations(self) -> int:
        return sum(
            len(starts) * run * panel.rows * (2 * len(panel.sources) + 3)
            for number in self.sequence
            for starts, blocks in self.swaps[number]
            for panel, run, _, _ in blocks
        )


def plan_swaps(over: Field, partons: Partons) -> Swaps:
    numbers: dict[tuple[Kinds, int, bool], int] = {}
    sequence = []
    for first in range(1, partons.n - 2):
        chain = partons.chain
        sequence.append(numbers.setdefault((chain, first, False), len(numbers)))
        for place in range(first, partons.n - 2):
            sequence.append(numbers.setdefault((chain, place, True), len(numbers)))
            chain = (*chain[:place], chain[place + 1], chain[place], *chain[place + 2 :])
    return Swaps([_swap(over, *key) for key in numbers], sequence)


@cache
def _completions(irrep: Irrep, kinds: Kinds, nc: int | None) -> int:
    if not kinds or irrep.distance(SINGLET) > len(kinds):
        return int(irrep == SINGLET)
    return sum(_completions(v.end, kinds[1:], nc) for v in wigner.vertices(irrep, kinds[0], nc))


def _offsets(start: Irrep, kinds: Kinds, length: int, nc: int | None) -> dict[Path, int]:
    """Among the paths from `start`: where those begin that share their first `length` vertices."""
    if not length:
        return {(): 0}
    vertices = wigner.vertices(start, kinds[0], nc)
    sizes = [_completions(vertex.end, kinds[1:], nc) for vertex in vertices]
    return {
        (vertex, *rest): offset + further
        for vertex, size, offset in zip(vertices, sizes, accumulate([0, *sizes]), strict=False)
        if size
        for rest, further in _offsets(vertex.end, kinds[1:], length - 1, nc).items()
    }


def _swap(over: Field, chain: Kinds, place: int, exchanged: bool) -> Swap:
    starts = defaultdict(list)
    for path, offset in _offsets(SINGLET, chain, place, over.nc).items():
        starts[path[-1].end].append(offset)
    return [
        Branch(offsets, _blocks(over, irrep, chain[place:], exchanged))
        for irrep, offsets in starts.items()
    ]


def _blocks(over: Field, start: Irrep, kinds: Kinds, exchanged: bool) -> list[Block]:
    sources = targets = _offsets(start, kinds, 2, over.nc)
    if exchanged:
        targets = _offsets(start, (kinds[1], kinds[0], *kinds[2:]), 2, over.nc)
        by_end = groupby(sorted(sources, key=lambda pair: pair[1].end), lambda pair: pair[1].end)
        groups = [list(pairs) for _, pairs in by_end]
    else:
        groups = [[pair] for pair in sources]

    blocks = []
    for pairs in groups:
        columns = [swap_column(over, *pair, 1) for pair in pairs] if exchanged else [(1.0,)]
        images = iter(swapped_pairs(over, *pairs[0]) if exchanged else pairs)
        for panel in as_panels(np.array(columns).T):
            rows = [next(images) for _ in range(panel.rows)]
            blocks.append(
                Block(
                    panel._replace(sources=tuple(sources[pairs[i]] for i in panel.sources)),
                    _completions(pairs[0][1].end, kinds[2:], over.nc),
                    [targets[pair] for pair in rows],
                    [float(wigner.casimir(over, pair[0].end)) / 2 for pair in rows],
                )
            )
    return sorted(blocks, key=lambda block: (block.panel.rows, len(block.panel.sources)))
