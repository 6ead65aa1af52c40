"""Radiation matrices: a splitting at the emitter, then swaps that take the new gluon inward.

Only the emitter's half of the chain changes, so the work is done on half chains.
"""

from collections.abc import Callable
from functools import cache
from typing import Literal

from .partons import Partons
from .paths import Column, Path, as_matrix
from .roots import Field, Root, add_up, product
from .wigner import split, swap

Side = Literal["left", "right"]


def split_at(over: Field, half: Path, side: Side, depth: int) -> dict[Path, Root]:
    """Radiate from the parton that is `depth` places from the outer end of `half`."""
    position = depth if side == "left" else len(half) - 1 - depth
    return {
        (*half[:position], *pair, *half[position + 1 :]): value
        for pair, value in split(over, half[position], side == "right").items()
    }


def swap_inward(over: Field, half: Path, side: Side, depth: int) -> dict[Path, Root]:
    """Move the gluon that is `depth` places from the outer end one place toward the middle."""
    position = depth if side == "left" else len(half) - 2 - depth
    return {
        (*half[:position], *pair, *half[position + 2 :]): value
        for pair, value in swap(over, half[position], half[position + 1]).items()
    }


@cache
def _radiate_half(over: Field, half: Path, side: Side, depth: int) -> dict[Path, Root]:
    if depth == len(half) - 1:
        return split_at(over, half, side, depth)
    # The innermost parton is a spectator until the last swap.
    outer = half[:-1] if side == "left" else half[1:]
    return add_up(
        (swapped, product(value, amplitude))
        for path, value in _radiate_half(over, outer, side, depth).items()
        for swapped, amplitude in swap_inward(
            over, path + half[-1:] if side == "left" else half[:1] + path, side, len(outer)
        ).items()
    )


def radiate(over: Field, path: Path, emitter: int) -> dict[Path, Root]:
    """T_emitter on one path."""
    cut = Partons(len(path)).cut
    left, right = path[:cut], path[cut:]
    depth = (emitter - 1) // 2
    if emitter % 2:
        halves = _radiate_half(over, left, "left", depth)
        return {half + right: value for half, value in halves.items()}
    halves = _radiate_half(over, right, "right", depth)
    return {left + half: value for half, value in halves.items()}


def radiation_matrix(
    over: Field,
    partons: Partons,
    emitter: int,
    even: bool,
    advance: Callable[[], None] = lambda: None,
) -> list[Column]:
    """The columns of T_emitter, which adds the last gluon. `advance` is called after each."""
    return as_matrix(
        over, lambda path: radiate(over, path, emitter), partons.smaller, partons, even, advance
    )
