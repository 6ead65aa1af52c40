"""Exact numbers q sqrt(r), with q and r in the field QQ or QQ(Nc).

Every colour coefficient has this form, and the terms of any sum that arises share their root.
So arithmetic stays in the field, and nothing ever has to simplify a radical.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar

import sympy

Nc = sympy.Symbol("Nc", positive=True)
TR = sympy.Symbol("TR", positive=True)

Element = Any  # of a sympy domain
Key = TypeVar("Key", bound=Hashable)

# Contents and dimensions are products of integers no larger than about Nc. A larger cofactor is
# the norm of a vertex, which only ever meets itself, so it need not be split.
_LARGEST_TRIAL_DIVISOR = 2000


class Root(NamedTuple):
    """`rational` times the square root of the product of `primes`."""

    rational: Element
    primes: frozenset[Element] = frozenset()

    def times(self, other: Root) -> Root:
        rational = self.rational * other.rational
        for prime in self.primes & other.primes:
            rational *= prime
        return Root(rational, self.primes ^ other.primes)

    def scaled(self, factor: Element) -> Root:
        return Root(self.rational * factor, self.primes)

    def plus(self, other: Root) -> Root:
        if not self.rational:
            return other
        if self.primes != other.primes:
            raise ArithmeticError(f"{self} and {other} do not share their root")
        return Root(self.rational + other.rational, self.primes)

    def __float__(self) -> float:
        size = math.sqrt(self.rational**2 * math.prod(self.primes))
        return size if self.rational > 0 else -size


_MOST_REMEMBERED = 2**18
_shared = lru_cache(_MOST_REMEMBERED)(lambda value: value)


def _remembered(operation: Callable[[Root, Root], Root]) -> Callable[[Root, Root], Root]:
    """In large matrices the same few numbers meet again and again. Hashing one is slow, so equal
    results are one object, and are first looked up by identity."""
    by_value = lru_cache(_MOST_REMEMBERED)(lambda one, other: _shared(operation(one, other)))
    by_identity: dict[tuple[int, int], tuple[Root, Root, Root]] = {}

    def recall(one: Root, other: Root) -> Root:
        if not (found := by_identity.get((id(one), id(other)))):
            if len(by_identity) > _MOST_REMEMBERED:
                by_identity.clear()
            # It holds the arguments too, so that their identities are not used again.
            found = by_identity[id(one), id(other)] = by_value(one, other), one, other
        return found[0]

    return recall


product, _sum = _remembered(Root.times), _remembered(Root.plus)


def add_up(terms: Iterable[tuple[Key, Root]]) -> dict[Key, Root]:
    """The sparse vector that `terms` add up to."""
    total: dict[Key, Root] = {}
    for key, value in terms:
        total[key] = _sum(total[key], value) if key in total else value
    return {key: value for key, value in total.items() if value.rational}


class Field:
    """QQ for an integer `nc`, QQ(Nc) for None. Get one from `field`, so that caches are shared."""

    def __init__(self, nc: int | None) -> None:
        self.nc = nc
        self.domain = sympy.QQ if nc is not None else sympy.ZZ.frac_field(Nc)
        self.colours: Element = self.domain.convert(nc if nc is not None else Nc)
        self.one = Root(self.domain.one)


@cache
def field(nc: int | None) -> Field:
    return Field(nc)


@cache
def sqrt(over: Field, radicand: Element) -> Root:
    """The root of `radicand` that is positive for large Nc."""
    _, powers = _factor(over, over.domain.convert(radicand))
    rational = over.domain.one
    for prime, power in powers.items():
        rational *= prime ** (power // 2)
    return Root(rational, frozenset(prime for prime, power in powers.items() if power % 2))


class Factored(NamedTuple):
    """A sign, the power of each prime in front of the root, and its power under it: 1 or -1."""

    sign: int
    outside: dict[sympy.Expr, int]
    inside: dict[sympy.Expr, int]


def factored(over: Field, value: Root) -> Factored:
    sign, powers = _factor(over, value.rational)
    outside, inside = {}, {}
    for prime in powers.keys() | value.primes:
        base = _prime_to_sympy(over, prime)
        half_powers = 2 * powers.get(prime, 0) + (prime in value.primes)
        # Whole powers stay outside the root: they may change sign at small Nc.
        if whole := int(half_powers / 2):
            outside[base] = whole
        if rest := half_powers - 2 * whole:
            inside[base] = rest
    return Factored(sign, outside, inside)


@cache
def to_sympy(over: Field, value: Root) -> sympy.Expr:
    """`value` as a sign, a factored rational function, and the root of another."""
    if over.nc is not None:
        convert = over.domain.to_sympy
        return convert(value.rational) * sympy.sqrt(convert(math.prod(value.primes)))
    sign, outside, inside = factored(over, value)
    return sympy.Mul(
        sign,
        *(base**power for base, power in outside.items()),
        *(sympy.sqrt(base) ** power for base, power in inside.items() if base.is_Atom),
        sympy.sqrt(sympy.Mul(*(base**power for base, power in inside.items() if not base.is_Atom))),
    )


@cache
def _prime_to_sympy(over: Field, prime: Element) -> sympy.Expr:
    return over.domain.to_sympy(prime)


def _factor(over: Field, value: Element) -> tuple[int, dict[Element, int]]:
    """The sign of `value` for large Nc, and the power of each prime in it."""
    sign, powers = _factor_whole(over, over.domain.numer(value))
    other_sign, inverse_powers = _factor_whole(over, over.domain.denom(value))
    return sign * other_sign, powers | {prime: -power for prime, power in inverse_powers.items()}


@cache
def _factor_whole(over: Field, whole: Element) -> tuple[int, dict[Element, int]]:
    constant, factors = whole.factor_list() if over.nc is None else (whole, [])
    factors += sympy.factorint(
        abs(int(constant)), limit=_LARGEST_TRIAL_DIVISOR, use_rho=False, use_pm1=False
    ).items()
    powers = {over.domain.convert(prime): int(power) for prime, power in factors}
    return (1 if constant > 0 else -1), powers
