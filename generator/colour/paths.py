"""The paper's multiplet basis: paths of vertices from the singlet back to the singlet.

The gluons stand along the chain in the order 1, 3, 5, ..., 6, 4, 2. Paths are ordered
lexicographically. That order and the signs are public: they must never change.
"""

from functools import cache
from typing import NamedTuple

from .irreps import SINGLET, Irrep
from .roots import Field, Root, sqrt
from .wigner import Vertex, vertices

Path = tuple[Vertex, ...]


def chain_order(n: int) -> tuple[int, ...]:
    return (*range(1, n + 1, 2), *reversed(range(2, n + 1, 2)))


def left_length(n: int) -> int:
    """How many of n gluons stand left of the middle, where gluon n + 1 enters."""
    return (n + 1) // 2


@cache
def paths_between(start: Irrep, end: Irrep, length: int, nc: int | None) -> tuple[Path, ...]:
    if abs(sum(start.quarks) - sum(end.quarks)) > length:
        return ()
    if length == 0:
        return ((),) if start == end else ()
    return tuple(
        (vertex, *rest)
        for vertex in vertices(start, nc)
        for rest in paths_between(vertex.end, end, length - 1, nc)
    )


@cache
def left_halves(n: int, cut: int, nc: int | None) -> tuple[Path, ...]:
    """The first `cut` vertices of the n-gluon paths, each beginning once, in basis order."""
    if cut == 0:
        return ((),)
    return tuple(
        (*path, vertex)
        for path in left_halves(n, cut - 1, nc)
        for vertex in vertices(path[-1].end if path else SINGLET, nc)
        if sum(vertex.end.quarks) <= n - cut
    )


def right_halves(n: int, left: Path, nc: int | None) -> tuple[Path, ...]:
    """The paths that complete `left` to n gluons, in basis order."""
    return paths_between(left[-1].end, SINGLET, n - len(left), nc)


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
def basis_paths(n: int, nc: int | None, even: bool) -> tuple[Path, ...]:
    """One path for each basis vector: all paths, or the leading one of each even vector."""
    return tuple(
        left + right
        for left in left_halves(n, left_length(n), nc)
        for right in right_halves(n, left, nc)
        if not even or leads_even_vector(conjugate(left), conjugate(right))
    )


@cache
def components(over: Field, n: int, even: bool) -> dict[Path, tuple[int, Root]]:
    """For each path, the basis vector that holds it and its amplitude there."""
    half = sqrt(over, 2).scaled(1 / over.domain.convert(2))
    found = {}
    for index, path in enumerate(basis_paths(n, over.nc, even)):
        image = conjugate(path)
        if even and image.comparison:
            found[path], found[image.path] = (index, half), (index, half.scaled(image.sign))
        else:
            found[path] = (index, over.one)
    return found
