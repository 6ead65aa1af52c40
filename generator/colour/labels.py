"""Readable names for irreps and basis vectors. They do not depend on Nc."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from . import paths
from .irreps import Irrep, times_gluon
from .partons import Partons
from .paths import Conjugation, Path
from .wigner import Vertex

_DECUPLET = Irrep((2,), (1, 1))
_PAPER_NAMES = {
    Irrep((), ()): "1",
    Irrep((1,), (1,)): "8",
    Irrep((2,), (2,)): "27",
    _DECUPLET: "10",
    _DECUPLET.conjugate: "10bar",
    Irrep((1, 1), (1, 1)): "0",
}
_NAMES = _PAPER_NAMES | {
    Irrep((1,), ()): "3",
    Irrep((2,), ()): "6",
    Irrep((1, 1), ()): "3bar",
    Irrep((2,), (1,)): "15",
    Irrep((1, 1), (1,)): "6bar",
}


def irrep_name(irrep: Irrep) -> str:
    """A small one's name in SU(3), or else the rows of the two Young diagrams, as in [3|21]."""
    rows = ("".join(map(str, diagram)) for diagram in irrep)
    return _NAMES.get(irrep) or f"[{'|'.join(rows)}]"


def named_irrep(name: str) -> Irrep | None:
    """The inverse of `irrep_name`, for irreps of gluons."""
    if not (rows := re.fullmatch(r"\[([1-9]*)\|([1-9]*)\]", name)):
        return next((irrep for irrep, known in _PAPER_NAMES.items() if known == name), None)
    irrep = Irrep(*(tuple(map(int, diagram)) for diagram in rows.groups()))
    ordered = all(list(diagram) == sorted(diagram, reverse=True) for diagram in irrep)
    return irrep if ordered and sum(irrep.quarks) == sum(irrep.antiquarks) else None


@cache
def vertex_name(vertex: Vertex, backward: bool = False) -> str:
    """The irrep that the parton leads to, and which vertex it is where there are several."""
    irrep = vertex.start if backward else vertex.end
    if vertex.degree == 0 or times_gluon(irrep, None)[irrep] == 1:
        return irrep_name(irrep)
    if irrep not in _PAPER_NAMES:
        return f"{irrep_name(irrep)}_{vertex.degree}"
    suffixes = ("a", "s") if irrep == irrep.conjugate else ("f", "fd")
    return irrep_name(irrep) + suffixes[vertex.degree - 1]


class _Half(NamedTuple):
    conjugation: Conjugation
    names: tuple[str, ...]
    only_decuplets: bool  # among its irreps that are not their own conjugates


@cache
def _describe(half: Path, backward: bool) -> _Half:
    inner = half[:-1] if backward else half[1:]  # the outermost parton has no choice
    irreps = {irrep for vertex in half for irrep in vertex[:2]}
    return _Half(
        paths.conjugate(half),
        tuple(vertex_name(vertex, backward) for vertex in inner),
        all(irrep in (irrep.conjugate, _DECUPLET) for irrep in irreps),
    )


def basis_labels(partons: Partons, nc: int | None, even: bool) -> Iterator[str]:
    """One name for each inner vertex of the chain, each side read toward the middle."""
    chain = partons.chain
    if partons.n == 2:
        yield irrep_name(paths.left_halves(chain, 1, nc)[0][0].end)
        return
    by_middle: dict[Irrep, list[_Half]] = {}
    for path in paths.left_halves(chain, partons.cut, nc):
        left, middle = _describe(path, False), path[-1].end
        if middle not in by_middle:
            rights = paths.right_halves(chain, path, nc)
            by_middle[middle] = [_describe(half, True) for half in rights]
        for right in by_middle[middle]:
            if not even:
                yield ",".join(left.names + right.names)
            elif paths.leads_even_vector(left.conjugation, right.conjugation):
                yield _even_label(left, right, partons.n)


def _even_label(left: _Half, right: _Half, n: int) -> str:
    # Four gluons have the same vertex twice, and the paper names it once.
    label = ",".join(left.names if n == 4 else left.names + right.names)
    if left.only_decuplets and right.only_decuplets:
        return label.replace("10", "20")
    return label + "+cc"
