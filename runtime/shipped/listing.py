"""Lists the channels that p and j stand for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product

from .channels import (
    Codes,
    charge,
    check_particles,
    crossed,
    pair_of,
    quark_numbers,
    read_channel,
    read_codes,
)
from .contract import FLAVOURS, GLUON, LEPTONS, TOP, TOPS
from .parameters import Parameters
from .spelling import CODES, NAMES, is_lepton, read_text

Doublets = Sequence[tuple[int, int]]  # the up and the down flavour that a W may join

_DIAGONAL: Doublets = ((2, 1), (4, 3))
_MIXED: Doublets = tuple(product((2, 4), (1, 3, 5)))
_PAIRS = {None: [""], LEPTONS: ["e+ e-", "ve ve~", "e+ ve", "e- ve~"], TOPS: ["t t~"]}
_RANK = {code: rank for rank, code in enumerate(NAMES)}


def all_channels(n: int, most_lines: int, pair: str | None = None) -> Iterator[Codes]:
    """By the two incoming, then by the pair. Partons sort as g d u s c b d~ ..."""
    for first, second, names in product(NAMES, NAMES, _PAIRS[pair]):
        known = (first, second, *(CODES[name] for name in names.split()))
        for jets in _jets(known, n - len(known), most_lines, _DIAGONAL):
            yield known + jets


def expand(pattern: Sequence[int | None]) -> Iterator[Codes]:
    """Each channel with partons in place of None, once up to the order of the outgoing ones.

    A W joins any two flavours, whatever their CKM element.
    """
    check_particles(tuple(GLUON if code is None else code for code in pattern), pair_of(pattern))
    named = [code for code in pattern[2:] if code is not None]
    for incoming in product(*(NAMES if code is None else [code] for code in pattern[:2])):
        for jets in _jets((*incoming, *named), pattern[2:].count(None), len(pattern), _MIXED):
            left = iter(jets)
            yield (*incoming, *(next(left) if code is None else code for code in pattern[2:]))


def channels_of(
    text: str, n: int, most_lines: int, pair: str | None, parameters: Parameters
) -> list[Codes]:
    """Those that such a module computes. If there is none, the ValueError says why."""
    if not isinstance(text, str):
        raise ValueError(f"channels_of takes text, with p or j for any parton, not {text!r}")
    pattern = read_text(text)
    check_particles(tuple(GLUON if code is None else code for code in pattern), pair)
    if len(pattern) != n:
        raise ValueError(f"{text!r} has {len(pattern)} legs, but this module is for {n}")
    found, causes = [], []
    for codes in expand(pattern) if None in pattern else [read_codes(pattern)]:
        try:
            parameters.check_coupling(read_channel(codes, n, most_lines, pair))
            found.append(codes)
        except ValueError as error:
            causes.append(str(error))
    if not found:
        cause = causes[0] if causes else "no partons in place of p and j keep flavour and charge"
        raise ValueError(f"{text!r} has no channel here: {cause}")
    return found


def _jets(known: Codes, count: int, most_lines: int, doublets: Doublets) -> Iterator[Codes]:
    """The `count` outgoing partons that make a channel of `known`, by their number of lines."""
    outgoing = crossed(known)
    leptons = list(filter(is_lepton, outgoing))
    ends, sign = sum(abs(code) <= TOP for code in outgoing), charge(leptons)
    # A W takes as much flavour away as an outgoing quark and antiquark would.
    for taken in [(sign * up, -sign * down) for up, down in doublets] if sign else [()]:
        numbers = quark_numbers([*outgoing, *taken])
        passing = [*(-flavour for flavour in (+numbers).elements()), *(-numbers).elements()]
        for pairs in range((count - len(passing)) // 2 + 1):
            if not bool(leptons) <= (ends + len(passing)) // 2 + pairs <= most_lines:
                continue
            for made in combinations_with_replacement(range(1, FLAVOURS + 1), pairs):
                quarks = sorted([*passing, *made, *(-code for code in made)], key=_RANK.__getitem__)
                yield (GLUON,) * (count - len(quarks)) + tuple(quarks)
