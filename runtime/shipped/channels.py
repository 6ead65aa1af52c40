"""Channels: reading them, and the standard order of their partons. Legs count from 0 here."""

from __future__ import annotations

import operator
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

from .contract import FLAVOURS, GLUON, TOP

NAMES = {GLUON: "g"} | {
    sign * code: name + suffix
    for sign, suffix in ((1, ""), (-1, "~"))
    for code, name in enumerate("duscb", 1)
}
_OTHERS = {
    "the top quark, which is massive": {TOP: "t"},
    "a lepton": {11: "e", 12: "ve", 13: "mu", 14: "vm", 15: "ta", 16: "vt"},
    "a photon": {22: "a"},
    "an electroweak boson": {23: "z", 24: "w", 25: "h"},
}
_CODES = {name: code for code, name in NAMES.items()}
_OTHER_CODES = {name: code for kind in _OTHERS.values() for code, name in kind.items()}

Codes = tuple[int, ...]


class Channel(NamedTuple):
    """The standard order is q1, qbar1, q2, qbar2, ..., then the gluons, all seen as outgoing.

    Flavours come as they first appear among the legs; equal partons keep the order of their legs.
    """

    pdg: Codes  # physical, the first two incoming
    legs: tuple[int, ...]  # the leg of each parton of the standard order
    flavours: tuple[int, ...]  # of each line, numbered from 0

    @property
    def lines(self) -> int:
        return len(self.flavours)

    def __str__(self) -> str:
        return name_of(self.pdg)


def crossed(pdg: Iterable[int]) -> Codes:
    """Physical codes as all-outgoing ones, or the other way."""
    return tuple(-code if leg < 2 and code != GLUON else code for leg, code in enumerate(pdg))


def name_of(pdg: Iterable[int]) -> str:
    names = [NAMES.get(code, str(code)) for code in pdg]
    return " ".join([*names[:2], ">", *names[2:]])


def read_channel(process: Any, n: int | None = None, most_lines: int | None = None) -> Channel:
    """From text or PDG codes. The ValueError names the cause, and shows a valid form."""
    try:
        return _channel(_parse(process) if isinstance(process, str) else process, n, most_lines)
    except ValueError as error:
        raise ValueError(f"{error}; {valid_form(n, most_lines)}") from None


def valid_form(n: int | None, most_lines: int | None) -> str:
    valid = [GLUON] * (n or 4)
    if most_lines != 0:
        valid[0] = valid[2] = _CODES["u"]
    return f"a valid process is {name_of(valid)!r}, or {valid}"


def _parse(text: str) -> list[int]:
    sides = [side.split() for side in re.split("-?>", text)]
    if len(sides) != 2 or len(sides[0]) != 2:
        raise ValueError(
            f"cannot read {text!r}: it needs two partons, a '>', and the outgoing ones"
        )
    return [_code(word) for word in sides[0] + sides[1]]


def _code(word: str) -> int:
    name = word.lower()
    if re.fullmatch("[-+]?[0-9]{1,10}", name):
        return int(name)
    if code := _CODES.get(name) or _OTHER_CODES.get(name.rstrip("+-~")):
        return code
    if name in ("p", "j"):
        raise ValueError(f"{word!r} stands for many partons, but a process is one channel")
    raise ValueError(f"{word!r} is none of the partons {' '.join(_CODES)}")


def _as_integer(code: Any) -> int:
    if isinstance(code, bool):
        raise TypeError
    return int(code) if isinstance(code, float) and code.is_integer() else operator.index(code)


def _channel(codes: Any, n: int | None, most_lines: int | None) -> Channel:
    try:
        pdg = tuple(map(_as_integer, codes.tolist() if hasattr(codes, "tolist") else codes))
    except TypeError:
        raise ValueError(f"a process is text or a list of PDG codes, not {codes!r}") from None
    for leg, code in enumerate(pdg):
        if code not in NAMES:
            kinds = (kind for kind, known in _OTHERS.items() if abs(code) in known)
            what = next(kinds, f"the particle {code}")
            raise ValueError(f"leg {leg + 1} is {what}, and only massless partons are computed")
    if n is not None and len(pdg) != n:
        raise ValueError(f"the process has {len(pdg)} partons, but this module is for {n}")

    outgoing = crossed(pdg)
    places = {code: [leg for leg, c in enumerate(outgoing) if c == code] for code in NAMES}
    legs: list[int] = []
    flavours: list[int] = []
    for number, flavour in enumerate(dict.fromkeys(abs(c) for c in outgoing if c != GLUON)):
        if excess := len(places[flavour]) - len(places[-flavour]):
            raise ValueError(
                f"{name_of(pdg)!r} breaks flavour: the number of {NAMES[flavour]} quarks changes "
                f"by {excess:+d}"
            )
        for line in zip(places[flavour], places[-flavour]):
            legs += line
            flavours.append(number)
    if most_lines is not None and len(flavours) > most_lines:
        raise ValueError(
            f"{name_of(pdg)!r} has too many quark lines: {len(flavours)}, where this module was "
            f"generated with --lines {most_lines}"
        )
    return Channel(pdg, (*legs, *places[GLUON]), tuple(flavours))


def all_channels(n: int, most_lines: int) -> Iterator[Codes]:
    """By the two incoming, then by the number of lines. Partons sort as g d u s c b d~ ..."""
    for incoming in product(NAMES, repeat=2):
        needed = Counter(-code for code in crossed(incoming) if code != GLUON)
        passing = list((needed - Counter({-code: c for code, c in needed.items()})).elements())
        for pairs in range((n - 2 - len(passing)) // 2 + 1):
            if (sum(needed.values()) + len(passing)) // 2 + pairs > most_lines:
                break
            for made in combinations_with_replacement(range(1, FLAVOURS + 1), pairs):
                quarks = [*passing, *made, *(-code for code in made)]
                gluons = [GLUON] * (n - 2 - len(quarks))
                yield (*incoming, *gluons, *sorted(quarks, key=list(NAMES).index))
