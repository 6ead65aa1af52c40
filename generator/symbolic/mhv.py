"""The ordered MHV amplitudes in spinor brackets. Legs count from 1, and are all outgoing."""

from collections.abc import Sequence
from itertools import pairwise

import sympy

from gluonplet.runtime.shipped.contract import LEPTONS, TOPS

from ..colour.primitives import Order
from ..errors import UsageError
from ..request import whole_number
from .problem import Problem

angle = sympy.Function("angle")
"""The spinor bracket <ij>. Results hold it with i < j only."""
# The couplings and propagators between a quark line and the leptons, and the leptons' invariant.
_COUPLING, _INVARIANT = sympy.symbols("C s")


def negative_legs(problem: Problem, negative: Sequence[int] | None = None) -> tuple[int, int]:
    """The two legs of negative helicity, checked and sorted. No pairing forbids the default."""
    n, lines, has_leptons = len(problem.channel.pdg), problem.channel.lines, _has_leptons(problem)
    if problem.channel.pair == TOPS:
        raise UsageError(f"{problem.name} has no MHV amplitude: its tops are massive")
    if lines > 1 and has_leptons:
        raise UsageError(
            f"{problem.name} has no MHV amplitude: the leptons and each of its {lines} quark lines "
            "have a negative end, and MHV allows two"
        )
    if lines > 2:
        raise UsageError(
            f"{problem.name} has no MHV amplitude: each of its {lines} quark lines has a negative "
            "end, and MHV allows two"
        )
    default = problem.leg(1), problem.leg(3 if lines == 2 else n - has_leptons)
    noun = "leg" if lines else "gluon"
    pair = {whole_number(f"a negative {noun}", leg, 1, n) for leg in negative or default}
    if len(pair) != 2:
        raise UsageError(f"negative must be two different {noun}s, not {negative}")
    return min(pair), max(pair)


def ordered_amplitudes(
    problem: Problem, negative: tuple[int, int]
) -> tuple[sympy.Expr, list[sympy.Expr]]:
    """The factor that all ordered amplitudes share, and what is left of each."""
    if _has_leptons(problem):
        return _with_leptons(problem, negative)
    rests = [
        _pairing(problem, order, negative) / _cycle([problem.leg(parton) for parton in order])
        for order in problem.orders
    ]
    return sympy.I * _numerator(problem, negative), rests


def _has_leptons(problem: Problem) -> bool:
    return problem.channel.pair == LEPTONS


def _with_leptons(
    problem: Problem, negative: tuple[int, int]
) -> tuple[sympy.Expr, list[sympy.Expr]]:
    """The leptons close the chain in place of the bracket of the line's two ends."""
    n = problem.partons.n
    ends, leptons = [problem.leg(1), problem.leg(2)], [problem.leg(n + 1), problem.leg(n + 2)]
    chains = [[problem.leg(parton) for parton in order] for order in problem.orders]
    rests = [1 / _chain(legs) for legs in chains]
    if not (_conserves({*ends}, negative) and _conserves({*leptons}, negative)):
        return sympy.S.Zero, rests
    return 2 * sympy.I * _COUPLING * _INVARIANT * angle(*negative) ** 2 / _chain(leptons), rests


def _numerator(problem: Problem, negative: tuple[int, int]) -> sympy.Expr:
    if problem.partons.lines != 1:
        return angle(*negative) ** (2 if problem.partons.lines else 4)
    ends = {problem.leg(1), problem.leg(2)}
    if not _conserves(ends, negative):
        return sympy.S.Zero
    [a], [b], [gluon] = ends & {*negative}, ends - {*negative}, {*negative} - ends
    return _bracket(a, gluon) ** 3 * _bracket(b, gluon)


def _pairing(problem: Problem, order: Order, negative: tuple[int, int]) -> sympy.Expr:
    """Two lines stand as (q1, x, q2, y): the antiquark y ends the first, and x the second."""
    if problem.partons.lines < 2:
        return sympy.S.One
    q1, x, q2, y = (problem.leg(parton) for parton in order if parton <= 4)
    if not (_conserves({q1, y}, negative) and _conserves({q2, x}, negative)):
        return sympy.S.Zero
    fermi_sign = 1 if y == problem.leg(2) else -1
    return fermi_sign * _bracket(q1, x) * _bracket(q2, y)


def _conserves(ends: set[int], negative: tuple[int, int]) -> bool:
    """A massless line has one end of each helicity."""
    return len(ends.intersection(negative)) == 1


def _cycle(legs: list[int]) -> sympy.Expr:
    """The Parke-Taylor denominator."""
    return _chain([*legs, legs[0]])


def _chain(legs: list[int]) -> sympy.Expr:
    return sympy.Mul(*(_bracket(i, j) for i, j in pairwise(legs)))


def _bracket(i: int, j: int) -> sympy.Expr:
    return angle(i, j) if i < j else -angle(j, i)
