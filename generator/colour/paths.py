"""The paper's multiplet basis: paths of vertices from the singlet back to the singlet.

The partons stand along their chain. Paths are ordered lexicographically. That order and the signs
are public: they must never change. Only gluons have a conjugation-`even` basis.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from .irreps import SINGLET, Irrep
from .partons import Kinds, Partons
from .roots import Field, Root, add_up, product, sqrt
from .wigner import Vertex, vertices

Path = tuple[Vertex, ...]
Column = dict[int, Root]


@cache
def paths_between(start: Irrep, end: Irrep, kinds: Kinds, nc: int | None) -> tuple[Path, ...]:
    if start.distance(end) > len(kinds):
        return ()
    if not kinds:
        return ((),) if start == end else ()
    return tuple(
        (vertex, *rest)
        for vertex in vertices(start, kinds[0], nc)
        for rest in paths_between(vertex.end, end, kinds[1:], nc)
    )


@cache
def left_halves(chain: Kinds, cut: int, nc: int | None) -> tuple[Path, ...]:
    """The first `cut` vertices of the paths, each once, in basis order. Some may lead nowhere."""
    if cut == 0:
        return ((),)
    return tuple(
        (*path, vertex)
        for path in left_halves(chain, cut - 1, nc)
        for vertex in vertices(path[-1].end if path else SINGLET, chain[cut - 1], nc)
        if vertex.end.distance(SINGLET) <= len(chain) - cut
    )


def right_halves(chain: Kinds, left: Path, nc: int | None) -> tuple[Path, ...]:
    """The paths that complete `left`, in basis order."""
    return paths_between(left[-1].end, SINGLET, chain[len(left) :], nc)


class Conjugation(NamedTuple):
    """Charge conjugation takes a path to `sign` times `path`.

    `comparison` is -1 if the original comes before `path` in the basis, 0 if they are the same,
    and +1 if it comes after.
    """

    path: Path
    sign: int
    comparison: int


@cache
def conjugate(path: Path) -> Conjugation:
    image = tuple(Vertex(start.conjugate, end.conjugate, degree) for start, end, degree in path)
    sign = (-1) ** sum(vertex.degree % 2 == 0 for vertex in path)
    for irrep in (irrep for vertex in path for irrep in vertex[:2]):
        if irrep != irrep.conjugate:
            return Conjugation(image, sign, -1 if irrep.sort_key < irrep.conjugate.sort_key else 1)
    return Conjugation(image, sign, 0)


def leads_even_vector(left: Conjugation, right: Conjugation) -> bool:
    """Whether the path with these halves is the one that a conjugation-even vector is named by."""
    comparison = left.comparison or right.comparison
    return comparison < 0 or (comparison == 0 and left.sign == right.sign)


@cache
def basis_paths(partons: Partons, nc: int | None, even: bool) -> tuple[Path, ...]:
    """One path for each basis vector: all paths, or the leading one of each even vector."""
    return tuple(
        left + right
        for left in left_halves(partons.chain, partons.cut, nc)
        for right in right_halves(partons.chain, left, nc)
        if not even or leads_even_vector(conjugate(left), conjugate(right))
    )


@cache
def components(over: Field, partons: Partons, even: bool) -> dict[Path, tuple[int, Root]]:
    """For each path, the basis vector that holds it and its amplitude there."""
    half = sqrt(over, 2).scaled(1 / over.domain.convert(2))
    found = {}
    for index, path in enumerate(basis_paths(partons, over.nc, even)):
        if even and (image := conjugate(path)).comparison:
            found[path], found[image.path] = (index, half), (index, half.scaled(image.sign))
        else:
            found[path] = (index, over.one)
    return found


def as_matrix(
    over: Field,
    apply: Callable[[Path], dict[Path, Root]],
    source: Partons,
    target: Partons,
    even: bool,
    advance: Callable[[], None],
) -> list[Column]:
    """The columns of a map of paths that commutes with conjugation. Calls `advance` after each."""
    before, after = components(over, source, even), components(over, target, even)
    columns, two = [], over.one.scaled(2)
    for path in basis_paths(source, over.nc, even):
        share = before[path][1]
        if even and conjugate(path).comparison:
            share = product(share, two)  # the other path gives the same
        places = ((after.get(image), value) for image, value in apply(path).items())
        columns.append(
            add_up((at[0], product(value, product(share, at[1]))) for at, value in places if at)
        )
        advance()
    return columns
