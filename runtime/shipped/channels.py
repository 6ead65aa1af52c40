"""Channels: reading them, and the standard order of their partons. Legs count from 0 here."""

from __future__ import annotations

import operator
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, product
from typing import Any, NamedTuple

from .contract import FLAVOURS, GLUON, TOP

_QUARKS = dict(enumerate("duscb", 1))
NAMES = {GLUON: "g"} | _QUARKS | {-code: f"{name}~" for code, name in _QUARKS.items()}  # partons
# Every name that a process may have, in lower case.
CODES = {
    **{name: code for code, name in NAMES.items()},
    **{"t": TOP, "t~": -TOP, "a": 22, "z": 23, "w+": 24, "w-": -24, "h": 25},
    **{"e-": 11, "e+": -11, "mu-": 13, "mu+": -13, "ta-": 15, "ta+": -15},
    **{"ve": 12, "ve~": -12, "vm": 14, "vm~": -14, "vt": 16, "vt~": -16},
}
_MANY = ("p", "j")
_NOT_COMPUTED = {
    "the top quark, which is massive": (TOP,),
    "a lepton": (11, 12, 13, 14, 15, 16),
    "a photon": (22,),
    "an electroweak boson": (23, 24, 25),
}

_NAME = "|".join(map(re.escape, sorted([*CODES, *_MANY], key=len, reverse=True)))
_TOKEN = re.compile(
    rf"(?P<count>[1-9][0-9]?)?(?P<name>{_NAME})|(?P<arrow>[-=]?>|\u2192)"
    r"|(?<![^>\u2192])(?P<code>[-+]?[0-9]{1,10})(?=$|[-=]?>|\u2192)",
    re.IGNORECASE,
)
# What MadGraph has around a process: its command, the orders of the couplings, and a number.
_COMMAND = re.compile(r"^\s*(generate|add\s+process)\s|@\s*[0-9]+", re.IGNORECASE)
_ORDER = re.compile(r"\b(QCD|QED)(\^2)?\s*(==|<=|=)\s*([0-9]{1,9})\b", re.IGNORECASE)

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
        valid[0] = valid[2] = CODES["u"]
    return f"a valid process is {name_of(valid)!r}, or {valid}"


def _parse(text: str) -> list[int]:
    codes = _read_particles(_ORDER.sub(" ", _COMMAND.sub(" ", text)), text)
    _check_orders(text, {"QCD": len(codes) - 2, "QED": 0})
    return codes


def _read_particles(particles: str, text: str) -> list[int]:
    """Names may be glued together, as in gg, and counted, as in 4g."""
    sides: list[list[str]] = [[]]
    for word in particles.replace(",", " ").split():
        spelled = re.sub("(?i)_?bar", "~", word)
        tokens = list(_TOKEN.finditer(spelled))
        if "".join(token[0] for token in tokens) != spelled:
            raise ValueError(f"{word!r} is none of the partons {' '.join(NAMES.values())}")
        for token in tokens:
            if token["arrow"]:
                sides.append([])
            else:
                sides[-1] += [token["name"] or token["code"]] * int(token["count"] or 1)
    if len(sides) != 2 or len(sides[0]) != 2:
        raise ValueError(
            f"cannot read {text!r}: it needs two partons, a '>', and the outgoing ones"
        )
    names = sides[0] + sides[1]
    return [_code(name, any(map(str.islower, names))) for name in names]


def _code(word: str, among_small_letters: bool) -> int:
    name = word.lower()
    if name in _MANY:
        raise ValueError(f"{word!r} stands for many partons, but a process is one channel")
    if word != name and among_small_letters and f"{name}~" in CODES:
        raise ValueError(
            f"{word!r} in mixed case is an antiparticle to some programs: write {name} or {name}~"
        )
    return CODES[name] if name in CODES else int(name)


def _check_orders(text: str, powers: dict[str, int]) -> None:
    """As in MadGraph, = and <= give a limit. One above the power of e lets other diagrams in."""
    for order in _ORDER.finditer(text):
        coupling, asked = order[1].upper(), int(order[4])
        power = powers[coupling] * (2 if order[2] else 1)
        if asked < power or (asked > power and (order[3] == "==" or coupling == "QED")):
            own = " ".join(f"{name}={value}" for name, value in powers.items())
            raise ValueError(f"{order[0]} asks for other diagrams than those computed, of {own}")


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
            kinds = (kind for kind, known in _NOT_COMPUTED.items() if abs(code) in known)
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
