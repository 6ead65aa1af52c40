"""T_i.T_j: the one parton radiates a gluon, swaps carry it along the chain, and the other takes it
up. Only the part of a path from the one to the other changes."""

from collections.abc import Callable
from functools import cache

from .irreps import Irrep
from .partons import Kinds, Partons
from .paths import Column, Path, as_matrix, paths_between
from .roots import Field, Root, add_up, product
from .wigner import Vertex, split, swap


@cache
def _carried(over: Field, part: Path, rest: Kinds, end: Irrep) -> dict[Path, Root]:
    """The gluon stands after `part`. Only images from which the `rest` reach the `end` are kept."""

    def leads_on(gluon: Vertex) -> bool:
        return bool(paths_between(gluon.start, end, rest, over.nc))

    if len(part) == 1:
        return {
            pair: value for pair, value in split(over, *part, False).items() if leads_on(pair[1])
        }
    return add_up(
        (path[:-1] + pair, product(value, amplitude))
        for path, value in _carried(over, part[:-1], (part[-1].kind, *rest), end).items()
        for pair, amplitude in swap(over, path[-1], part[-1]).items()
        if leads_on(pair[1])
    )


@cache
def _taken_up(over: Field, gluon: Vertex, parton: Vertex) -> dict[Path, Root]:
    """With TR = 1/2."""
    return {
        image: value.scaled(1 / over.domain.convert(2))
        for image in paths_between(gluon.start, parton.end, (parton.kind,), over.nc)
        if (value := split(over, *image, True).get((gluon, parton)))
    }


@cache
def _between_ends(over: Field, part: Path) -> dict[Path, Root]:
    last = part[-1]
    return add_up(
        (path[:-1] + image, product(value, amplitude))
        for path, value in _carried(over, part[:-1], (last.kind,), last.end).items()
        for image, amplitude in _taken_up(over, path[-1], last).items()
    )


def colour_operator(
    over: Field, partons: Partons, pair: tuple[int, int], even: bool, advance: Callable[[], None]
) -> list[Column]:
    """The columns for two partons, counted from 1. `advance` is called after each."""
    start, last = sorted(map(partons.chain_order.index, pair))

    def apply(path: Path) -> dict[Path, Root]:
        images = _between_ends(over, path[start : last + 1])
        return {path[:start] + part + path[last + 1 :]: value for part, value in images.items()}

    return as_matrix(over, apply, partons, partons, even, advance)
