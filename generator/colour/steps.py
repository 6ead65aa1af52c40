"""Young's orthogonal form: how two neighbouring quark or antiquark lines cross.

A walk is a sequence of irreps, each the one before times a quark (a box added) or an antiquark
(a box removed). Everything about gluons is built from these crossings.
"""

from functools import cache

from .irreps import Diagram, Irrep, times_antiquark, times_quark
from .roots import Element, Field, Root, add_up, sqrt

Walk = tuple[Irrep, ...]


@cache
def content(over: Field, smaller: Irrep, larger: Irrep) -> Element:
    """The content of the box between two irreps, up to one constant for all boxes."""
    box = times_quark(smaller, over.nc)[larger]
    return over.domain.convert(box.offset) - over.colours * int(box.from_bottom)


@cache
def dimension(over: Field, irrep: Irrep) -> Element:
    """Weyl's formula, with the rows of length zero multiplied out."""
    quarks, antiquarks = irrep
    size = _hook_content(over.colours - len(antiquarks), quarks)
    size *= _hook_content(over.colours - len(quarks), antiquarks)
    for i, quark_row in enumerate(quarks):
        for j, antiquark_row in enumerate(antiquarks):
            distance = over.colours - 1 - i - j
            size *= (distance + quark_row + antiquark_row) / distance
    return size


def _hook_content(rank: Element, diagram: Diagram) -> Element:
    size = rank * 0 + 1
    for row, length in enumerate(diagram):
        for column in range(length):
            hook = length - column + sum(lower > column for lower in diagram[row + 1 :])
            size *= (rank + column - row) / hook
    return size


@cache
def weight(over: Field, start: Irrep, end: Irrep) -> Root:
    """sqrt(d(end) / d(start)): the amplitude of `end` in a line that leaves `start` and returns."""
    return sqrt(over, dimension(over, end) / dimension(over, start))


@cache
def crossing(over: Field, start: Irrep, middle: Irrep, end: Irrep) -> dict[Irrep, Root]:
    """The irreps between `start` and `end` once the two lines have crossed, with amplitudes."""
    first_adds = middle in times_quark(start, over.nc)
    second_adds = end in times_quark(middle, over.nc)
    choices = times_quark(start, over.nc) if second_adds else times_antiquark(start, over.nc)

    if first_adds != second_adds and start == end:
        amplitudes = {}
        for other in choices:
            above, below = (middle, other) if first_adds else (other, middle)
            distance = content(over, start, above) - content(over, below, start)
            both = weight(over, start, above).times(weight(over, start, below))
            amplitudes[other] = both.scaled(1 / distance)
        return amplitudes

    before_end = times_antiquark(end, over.nc) if first_adds else times_quark(end, over.nc)
    others = [other for other in choices if other in before_end and other != middle]
    if first_adds != second_adds:
        return dict.fromkeys(others, over.one)

    low, high = (start, end) if first_adds else (end, start)
    distance = content(over, middle, high) - content(over, low, middle)
    exchanged = {other: sqrt(over, 1 - 1 / distance**2) for other in others}
    return {middle: Root(1 / distance)} | exchanged


def cross(over: Field, walks: dict[Walk, Root], position: int) -> dict[Walk, Root]:
    """Cross the lines `position` and `position + 1` in a sum of walks."""
    return add_up(
        ((*walk[: position + 1], middle, *walk[position + 2 :]), value.times(amplitude))
        for walk, value in walks.items()
        for middle, amplitude in crossing(over, *walk[position : position + 3]).items()
    )
