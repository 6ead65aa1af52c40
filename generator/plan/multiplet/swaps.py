"""T_i.T_j in the full multiplet basis, by carrying each parton along the chain.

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
from .layout import Layout
from .panels import Panel, as_panels, swap_column, swapped_pairs


class Block(NamedTuple):
    """A panel for `run` neighbouring paths; where each row goes, and its link's T.T."""

    panel: Panel
    run: int
    targets: list[int]
    casimirs: list[float]


class Branch(NamedTuple):
    """For one irrep: where each set of paths that reach it begins, its T.T, and the blocks."""

    starts: list[int]
    casimir: float
    blocks: list[Block]


Swap = list[Branch]


@dataclass(frozen=True)
class Swaps:
    """`routes` has, for the parton at each place i from 1 on, the swaps that carry it past the
    places i + 1, ..., n - 2, each with its inverse. Gluons leave their even basis for them."""

    paths: int
    swaps: list[Swap]
    routes: list[list[tuple[int, int]]]
    even_layout: Layout | None


def plan_swaps(over: Field, partons: Partons) -> Swaps:
    numbers: dict[tuple[Kinds, int], int] = {}
    routes: list[list[tuple[int, int]]] = []
    for first in range(1, partons.n - 2):
        chain = partons.chain
        routes.append([])
        for place in range(first, partons.n - 2):
            forth = numbers.setdefault((chain, place), len(numbers))
            chain = (*chain[:place], chain[place + 1], chain[place], *chain[place + 2 :])
            routes[-1].append((forth, numbers.setdefault((chain, place), len(numbers))))
    return Swaps(
        _completions(SINGLET, partons.chain, over.nc),
        [_swap(over, *key) for key in numbers],
        routes,
        None if partons.lines else Layout(partons, partons.cut, over.nc),
    )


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


def _swap(over: Field, chain: Kinds, place: int) -> Swap:
    starts = {SINGLET: np.zeros(1, int)}
    for passed in range(place):
        further = defaultdict(list)
        for irrep, offsets in starts.items():
            for (vertex,), offset in _offsets(irrep, chain[passed:], 1, over.nc).items():
                further[vertex.end].append(offsets + offset)
        starts = {irrep: np.sort(np.concatenate(parts)) for irrep, parts in further.items()}
    return [
        Branch(offsets.tolist(), _casimir(over, irrep), _blocks(over, irrep, chain[place:]))
        for irrep, offsets in starts.items()
    ]


def _casimir(over: Field, irrep: Irrep) -> float:
    """For TR = 1/2."""
    return float(wigner.casimir(over, irrep)) / 2


def _blocks(over: Field, start: Irrep, kinds: Kinds) -> list[Block]:
    sources = _offsets(start, kinds, 2, over.nc)
    targets = _offsets(start, (kinds[1], kinds[0], *kinds[2:]), 2, over.nc)
    blocks = []
    for end, alike in groupby(sorted(sources, key=_end), _end):
        pairs = list(alike)
        images = iter(swapped_pairs(over, *pairs[0]))
        for panel in as_panels(np.array([swap_column(over, *pair, 1) for pair in pairs]).T):
            rows = [next(images) for _ in range(panel.rows)]
            blocks.append(
                Block(
                    panel._replace(sources=tuple(sources[pairs[i]] for i in panel.sources)),
                    _completions(end, kinds[2:], over.nc),
                    [targets[pair] for pair in rows],
                    [_casimir(over, pair[0].end) for pair in rows],
                )
            )
    return sorted(blocks, key=lambda block: (block.panel.rows, len(block.panel.sources)))


def _end(path: Path) -> Irrep:
    return path[-1].end
