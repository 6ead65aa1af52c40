"""Supersymmetry leaves C(n-1, 4) independent next-to-MHV amplitudes of gluons for each order.

They are the coefficients of a polynomial of degree four in n - 4 variables.
"""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import combinations_with_replacement

from .vertices import Vertices


@dataclass(frozen=True)
class Combinations:
    """Each monomial is the product of two squares, and has its multinomial coefficient."""

    n: int
    helicities: int
    squares: list[tuple[int, ...]]
    monomials: list[tuple[int, int, int]]

    @property
    def count(self) -> int:
        return len(self.monomials)

    def setup_operations(self, vertices: Vertices) -> int:
        cuts, variables = len(vertices.bracket_of) - self.n, self.n - 4
        expansion = 4 * (len(self.squares) + self.count)
        basis = 8 * self.n * (6 + 4 * variables)
        factorisation = self.helicities * (12 * variables + expansion + 4 * self.count**2)
        return basis + factorisation + cuts * (4 * self.n * variables + expansion)

    def operations(self, vertices: Vertices, block: int) -> int:
        """For each combination."""
        numerators = 2 * (self.count + block) * (len(vertices.bracket_of) - self.n)
        return numerators + vertices.sum_operations(block)


def plan_combinations(n: int, helicities: int) -> Combinations:
    squares = list(combinations_with_replacement(range(n - 4), 2))
    monomials = [
        (
            squares.index(factors[:2]),
            squares.index(factors[2:]),
            math.factorial(4) // math.prod(map(math.factorial, Counter(factors).values())),
        )
        for factors in combinations_with_replacement(range(n - 4), 4)
    ]
    return Combinations(n, helicities, list(squares), monomials)
