"""The relations of Bern, Carrasco and Johansson, for a top pair and gluons.

They give all (n-2)! ordered amplitudes from the (n-3)! that have gluon 2 next to the top:

    A(t, alpha, 2, beta, tbar) = sum over sigma of A(t, 2, sigma, tbar) times a factor for each
    gluon of alpha,

where sigma keeps the order of beta. Each factor has a top's propagator as its denominator, so none
has a spurious pole.
"""

from dataclasses import dataclass
from itertools import permutations
from typing import NamedTuple

from ..helicities import Legs
from .currents import Currents, plan_currents
from .words import Word, as_bits

PINNED = 2


class Factor(NamedTuple):
    """sign x (the sum of 2 p.k, of this gluon with each of the others) / propagator + constant.

    The propagator is P^2 - m^2 of a set of partons.
    """

    gluon: int
    others: int
    propagator: int
    sign: int
    constant: int


@dataclass(frozen=True)
class Relations:
    currents: Currents  # for the first (n-3)! orders
    factors: list[Factor]
    counts: list[int]  # of the terms of each further order
    terms: list[list[int]]  # its source, then its factors from 1 on; 0 stands for none

    @property
    def operations(self) -> int:
        """For each helicity."""
        return 2 * len(self.terms)

    @property
    def setup_operations(self) -> int:
        return 2 * len(self.factors) + sum(len(term) - 1 for term in self.terms)


def plan_relations(legs: Legs) -> Relations:
    gluons = range(PINNED, legs.n)
    sources = list(permutations(gluons[1:]))
    numbers: dict[Factor, int] = {}
    counts, terms = [], []
    for order in list(permutations(gluons))[len(sources) :]:
        alpha, beta = order[: order.index(PINNED)], order[order.index(PINNED) + 1 :]
        own = [sigma for sigma in sources if tuple(g for g in sigma if g in beta) == beta]
        counts.append(len(own))
        for sigma in own:
            factors = (_factor(alpha, sigma, k) for k in range(len(alpha)))
            indices = [numbers.setdefault(factor, len(numbers) + 1) for factor in factors]
            terms.append([sources.index(sigma), *indices, *[0] * len(beta)])
    return Relations(plan_currents(legs, pinned=True), list(numbers), counts, terms)


def _factor(alpha: Word, sigma: Word, k: int) -> Factor:
    """For gluon k of alpha. It sees only partons that are not before it in alpha."""
    line = (PINNED, *sigma, 1)
    places = [*map(line.index, alpha), 0]
    before, own, after = places[k - 1 if k else 1], places[k], places[k + 1]
    sign, side = (1, line[own + 1 :]) if before < own else (-1, line[:own])
    others = as_bits(tuple(parton for parton in side if parton not in alpha[:k]))
    constant = (before < own < after) - (before > own > after)
    return Factor(alpha[k], others, as_bits((0, *alpha[: k + 1])), sign, constant)
