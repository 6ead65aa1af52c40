"""An entry as the paper prints it: a rational factor and one root.

sympy would take each positive factor out of the root, so it prints only the polynomials here.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import sympy

from ..colour.roots import TR, Field, Nc, Root, factored

Powers = dict[sympy.Expr, int]


class Notation(NamedTuple):
    polynomial: Callable[[sympy.Expr], str]
    times: str
    power: str
    bracket: str
    root: str
    stacked: str = ""  # a fraction that needs no brackets, if there is one


TEXT = Notation(cache(str), "*", "{}**{}", "({})", "sqrt({})")
MATHEMATICA = Notation(cache(sympy.mathematica_code), "*", "{}^{}", "({})", "Sqrt[{}]")
LATEX = Notation(
    cache(partial(sympy.latex, symbol_names={Nc: "N_c", TR: "T_R"})),
    " ",
    "{}^{{{}}}",
    r"\left({}\right)",
    r"\sqrt{{{}}}",
    r"\frac{{{}}}{{{}}}",
)


@cache
def printed(notation: Notation, over: Field, value: Root, with_tr: bool = False) -> str:
    """`value`, times sqrt(TR) if `with_tr`, in a form that can stand first in a product."""
    sign, outside, inside = factored(over, value)
    if with_tr:
        inside[TR] = 1
    parts = []
    if outside or not inside:
        parts.append(_fraction(notation, outside, enclosed=False))
    if inside:
        parts.append(notation.root.format(_fraction(notation, inside, enclosed=True)))
    return "-" * (sign < 0) + notation.times.join(parts)


def _fraction(notation: Notation, powers: Powers, enclosed: bool) -> str:
    above, below = (
        _factors({base: side * power for base, power in powers.items() if side * power > 0})
        for side in (1, -1)
    )
    if not below:
        return _product(notation, above, enclosed)
    if notation.stacked:
        return notation.stacked.format(*(_product(notation, side, True) for side in (above, below)))
    denominator = _product(notation, below, False)
    if len(below) > 1:
        denominator = notation.bracket.format(denominator)
    return f"{_product(notation, above, False)}/{denominator}"


def _product(notation: Notation, factors: Powers, enclosed: bool) -> str:
    """A lone sum needs no brackets of its own where the product is `enclosed` already."""
    words = []
    for base, power in factors.items():
        word = notation.polynomial(base)
        if base.is_Add and not (enclosed and len(factors) == power == 1):
            word = notation.bracket.format(word)
        words.append(word if power == 1 else notation.power.format(word, power))
    return notation.times.join(words) or "1"


def _factors(powers: Powers) -> Powers:
    """One number, the symbols, and then the sums, with (Nc - a)(Nc + a) as Nc**2 - a**2."""
    number = math.prod(int(base) ** power for base, power in powers.items() if base.is_Integer)
    joined = {}
    for base, power in powers.items():
        if not base.is_Integer:
            mirror, both = _mirrored(base)
            joined[both if powers.get(mirror) == power else base] = power
    leading = {sympy.Integer(number): 1} if number > 1 else {}
    return leading | {base: joined[base] for base in sorted(joined, key=_place)}


@cache
def _mirrored(base: sympy.Expr) -> tuple[sympy.Expr | None, sympy.Expr]:
    """For Nc + a: Nc - a, and the product of the two."""
    shift = base - Nc
    return (Nc - shift, Nc**2 - shift**2) if shift.is_Integer and shift else (None, base)


@cache
def _place(base: sympy.Expr) -> tuple[bool, int, str]:
    return base.is_Add, int(sympy.degree(base, Nc)) if base.is_Add else 0, str(base)
