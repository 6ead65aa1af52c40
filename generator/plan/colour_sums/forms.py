"""Colour sums over the (n-2)! ordered amplitudes A(1, sigma, 2), as sums of squares.

The overlap of two DDM ladders, or of two strings of generators on one quark line, depends only on
their relative order. So the Fourier transform turns it into one small matrix for each Young
diagram. That matrix is R^T R with R triangular.

Overlaps are taken between traces, where they are powers of Nc; the U(1) drops out of ladders.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..orders import Words, all_orders, moved_to_front, rank
from ..program import PANEL_ROWS
from .fourier import Transform, offsets

Floats = NDArray[np.float64]
# Cyclic orders are stored by columns, as each gluon's neighbour: shape (gluons, count).
Overlap = Callable[[Words, Words, int], Floats]

_ZERO_EIGENVALUE = 1e-13


@dataclass(frozen=True)
class Block:
    """The matrix of one diagram: its place and shape, the rows of its R, and the place of that."""

    offset: int
    rows: int
    size: int
    rank: int
    first_factor: int


@dataclass(frozen=True)
class Form:
    """`factors` holds each R in panels of `PANEL_ROWS` rows, by columns, without the zeros left."""

    blocks: tuple[Block, ...]
    factors: Floats

    @property
    def parts(self) -> int:
        """The numbers whose squares add up to it."""
        return sum(block.rows * block.rank for block in self.blocks)

    @property
    def operations(self) -> int:
        ends = [block.first_factor for block in self.blocks[1:]] + [len(self.factors)]
        return sum(
            2 * block.rows * (end - block.first_factor + block.rank)
            for block, end in zip(self.blocks, ends, strict=True)
        )


def plan_forms(transform: Transform, nc: int, lines: int) -> dict[str, Form]:
    """For gluons the full square, its leading-colour version, and the square weighted by
    (T_1 + T_2)^2. For one quark line, the full square."""
    if lines:
        return {"string": _factorise(transform, _string_overlaps(transform.letters, nc))}
    letters = transform.letters
    full, leading, exchange = _ladder_overlaps(letters, nc, [_full, _leading, _exchange])
    overlaps = {"full": full, "leading": leading, "casimir": 2 * nc * full + exchange}
    return {name: _factorise(transform, overlap) for name, overlap in overlaps.items()}


def _full(before: Words, after: Words, nc: int) -> Floats:
    """<Tr|Tr>, for traces given by predecessors and one given by successors."""
    powers: Floats = np.array([float(nc**cycles) for cycles in range(len(after) + 1)])
    return powers[_count_cycles(before[after[:, 0]])]


def _leading(before: Words, after: Words, nc: int) -> Floats:
    gluons = len(after)
    same = (before[after[:, 0]] == np.arange(gluons, dtype=np.int8)[:, None]).all(axis=0)
    overlap: Floats = same * float(nc ** (gluons - 2) * (nc**2 - 1))
    return overlap


def _exchange(before: Words, after: Words, nc: int) -> Floats:
    """2 <Tr|T_1.T_2|Tr>: the ladder's first gluon radiates in one trace, its last in the other."""
    first, last = 0, len(after) - 1
    # The new gluon stands after its emitter, minus before it.
    bras = [(1, _insert(before, np.argmax(before == first, axis=0))), (-1, _insert(before, first))]
    kets = [(1, _insert(after, last)), (-1, _insert(after, np.argmax(after == last, axis=0)))]
    total = np.zeros(before.shape[1])
    for bra_sign, bra in bras:
        for ket_sign, ket in kets:
            total += bra_sign * ket_sign * _full(bra, ket, nc)
    return total


def _insert(neighbours: Words, gluon: int | NDArray[np.intp]) -> Words:
    """Put a new gluon between `gluon` and its neighbour."""
    columns = np.arange(neighbours.shape[1])
    longer = np.concatenate([neighbours, neighbours[gluon, columns][None]])
    longer[gluon, columns] = len(neighbours)
    return longer


def _count_cycles(images: Words) -> NDArray[np.int8]:
    """Take out the last element again and again; a cycle ends where it is its own image."""
    cycles = np.zeros(images.shape[1], np.int8)
    for last in reversed(range(len(images))):
        cycles += images[last] == last
        images[:last] += (images[:last] == last) * (images[last] - np.int8(last))
    return cycles


def _traces(words: Words, split: int, step: int) -> Words:
    """The neighbours, `step` places on, in Tr(1, `split` letters, 2, the rest reversed)."""
    count, letters = words.shape
    ends = np.zeros((1, count), np.int8)
    inner = words.T + np.int8(1)
    cycle = np.concatenate([ends, inner[:split], ends + letters + 1, inner[split:][::-1]])
    neighbours = np.empty(cycle.shape, np.int8)
    np.put_along_axis(neighbours, cycle, np.roll(cycle, -step, axis=0), axis=0)
    return neighbours


def _ladder_overlaps(letters: int, nc: int, kinds: list[Overlap]) -> list[Floats]:
    """The overlap of the ladder in natural order with every ladder, for each kind."""
    words, splits = all_orders(letters), range(letters + 1)
    inverse = rank(np.argsort(words, axis=1).astype(np.int8))
    bras = [_traces(words, split, -1) for split in splits]
    kets = [_traces(words[:1], split, 1) for split in splits]
    return [
        _sum_traces([_sum_traces([kind(bra, ket, nc) for bra in bras])[inverse] for ket in kets])
        for kind in kinds
    ]


def _sum_traces(traces: list[Floats]) -> Floats:
    """From a function of the traces, by split and word, to one of the ladders.

    A ladder is a sum of 2^letters traces: each letter in turn goes before 2 or, negated, after it.
    """
    for length in range(len(traces) - 1, 0, -1):
        traces = [part.reshape(-1, math.factorial(length)) for part in traces]
        shorter = []
        for split in range(length):
            moved = np.empty_like(traces[split])
            moved[:, moved_to_front(length, split)] = traces[split]
            shorter.append(traces[split + 1] - moved)
        traces = shorter
    return traces[0].ravel()


def _string_overlaps(letters: int, nc: int) -> Floats:
    """The overlap of (t^1 t^2 ...) with every string of the same letters.

    In U(Nc) a string is a trace with one more letter. Then each letter in turn loses its U(1).
    """
    overlaps = []
    for length in range(letters + 1):
        cycle = np.insert(all_orders(length).T + np.int8(1), 0, 0, axis=0)
        before = np.empty_like(cycle)
        np.put_along_axis(before, cycle, np.roll(cycle, 1, axis=0), axis=0)
        overlaps.append(_full(before, np.roll(cycle[:, :1], -1, axis=0), nc))
    for letter in range(letters):
        for length in range(letters, letter, -1):
            words = all_orders(length)
            shorter = rank(words[words != letter].reshape(len(words), length - 1))
            overlaps[length] = nc * overlaps[length] - overlaps[length - 1][shorter]
    return overlaps[letters] / float(nc) ** letters


def _factorise(transform: Transform, overlap: Floats) -> Form:
    places, matrices = offsets(transform.letters), transform.apply(overlap).items()
    return factorise({(places[key], len(each)): each for key, each in matrices}, len(overlap))


def factorise(matrices: dict[tuple[int, int], Floats], orders: int) -> Form:
    """The matrices are by the place of what they multiply, and its rows."""
    spectra = {key: np.linalg.eigh(matrix) for key, matrix in matrices.items()}
    zero = _ZERO_EIGENVALUE * max(values[-1] for values, _ in spectra.values())
    blocks: list[Block] = []
    factors: list[float] = []
    for (offset, rows), (values, vectors) in spectra.items():
        if values[0] < -zero:
            raise ArithmeticError(f"the colour sum of the block at {offset} is not positive")
        kept = values > zero
        if not kept.any():
            continue
        plancherel = rows / orders
        triangle = np.linalg.qr((vectors[:, kept] * np.sqrt(plancherel * values[kept])).T).R
        blocks.append(Block(offset, rows, len(values), len(triangle), len(factors)))
        for row in range(0, len(triangle), PANEL_ROWS):
            factors += triangle[row : row + PANEL_ROWS, row:].T.ravel().tolist()
    return Form(tuple(blocks), np.array(factors))
