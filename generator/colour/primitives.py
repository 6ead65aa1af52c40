"""The orders of the primitive amplitudes, which are (n-2)!/k! for k quark lines (Melia).

An order runs from parton 1 to parton 2. Between them the other lines nest like brackets, each
opened by its antiquark and closed by its quark. So an order also says which antiquark each quark
is paired with. Equal flavours are a signed sum over the pairings.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

from .partons import Partons

Order = tuple[int, ...]


class Pairing(NamedTuple):
    """The quark of each line is paired with the antiquark of the line `partners[line]`."""

    partners: tuple[int, ...]

    @property
    def sign(self) -> int:
        return -1 if sum(one > other for one, other in combinations(self.partners, 2)) % 2 else 1

    def keeps(self, flavours: Sequence[int]) -> bool:
        return all(flavours[line] == flavours[other] for line, other in enumerate(self.partners))

    def relabel(self, order: Sequence[int]) -> Order:
        """An order of the first pairing, with each antiquark replaced by the new partner."""
        antiquarks = {2 * line + 2: 2 * other + 2 for line, other in enumerate(self.partners)}
        return tuple(antiquarks.get(parton, parton) for parton in order)

    def roles(self, n: int) -> Order:
        """The same for each parton, counted from 0."""
        return tuple(parton - 1 for parton in self.relabel(range(1, n + 1)))


def pairings(lines: int) -> list[Pairing]:
    return [Pairing(partners) for partners in permutations(range(lines))]


@cache
def primitive_orders(partons: Partons) -> tuple[Order, ...]:
    """Those of the first pairing, in lexicographic order."""

    def complete(order: Order, left: Order, opened: Order) -> Iterator[Order]:
        if not left:
            yield (*order, 2)
        for place, parton in enumerate(left):
            longer, rest = (*order, parton), left[:place] + left[place + 1 :]
            if parton > 2 * partons.lines:
                yield from complete(longer, rest, opened)
            elif parton % 2 == 0:
                yield from complete(longer, rest, (*opened, parton))
            elif opened[-1:] == (parton + 1,):
                yield from complete(longer, rest, opened[:-1])

    return tuple(complete((1,), tuple(range(3, partons.n + 1)), ()))


def public_orders(partons: Partons, flavours: Sequence[int]) -> list[Order]:
    """The columns of the kinematic factors. `flavours` has an entry for each line."""
    if not partons.lines:
        return [(1, *sigma, partons.n) for sigma in permutations(range(2, partons.n))]
    return [
        pairing.relabel(order)
        for pairing in pairings(partons.lines)
        if pairing.keeps(flavours)
        for order in primitive_orders(partons)
    ]
