"""The names of particles, and processes as people and other programs write them."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .contract import ELECTRON, GLUON, LAST_NEUTRINO, TOP

_QUARKS = dict(enumerate("duscb", 1))
NAMES = {GLUON: "g"} | _QUARKS | {-code: f"{name}~" for code, name in _QUARKS.items()}  # partons
# Every name that a process may have, in lower case.
CODES = {
    **{name: code for code, name in NAMES.items()},
    **{"t": TOP, "t~": -TOP, "a": 22, "z": 23, "w+": 24, "w-": -24, "h": 25},
    **{"e-": 11, "e+": -11, "mu-": 13, "mu+": -13, "ta-": 15, "ta+": -15},
    **{"ve": 12, "ve~": -12, "vm": 14, "vm~": -14, "vt": 16, "vt~": -16},
}
_NAMES_OF_ALL = {code: name for name, code in CODES.items()}
_MANY = ("p", "j")

_NAME = "|".join(map(re.escape, sorted([*CODES, *_MANY], key=len, reverse=True)))
_TOKEN = re.compile(
    rf"(?P<count>[1-9][0-9]?)?(?P<name>{_NAME})|(?P<arrow>[-=]?>|\u2192)"
    r"|(?<![^>\u2192])(?P<code>[-+]?[0-9]{1,10})(?=$|[-=]?>|\u2192)",
    re.IGNORECASE,
)
# What MadGraph has around a process: its command, the orders of the couplings, and a number.
_COMMAND = re.compile(r"^\s*(generate|add\s+process)\s|@\s*[0-9]+", re.IGNORECASE)
_ORDER = re.compile(r"\b(QCD|QED)(\^2)?\s*(==|<=|=)\s*([0-9]{1,9})\b", re.IGNORECASE)


def is_lepton(code: int) -> bool:
    return ELECTRON <= abs(code) <= LAST_NEUTRINO


def name_of(pdg: Iterable[int]) -> str:
    names = [_NAMES_OF_ALL.get(code, str(code)) for code in pdg]
    return " ".join([*names[:2], ">", *names[2:]])


def read_text(text: str) -> list[int | None]:
    """The physical codes, with None for p and j, which are any parton."""
    codes = _read_particles(_ORDER.sub(" ", _COMMAND.sub(" ", text)), text)
    leptons = sum(is_lepton(code or GLUON) for code in codes)
    _check_orders(text, {"QCD": len(codes) - 2 - leptons, "QED": leptons})
    return codes


def _read_particles(particles: str, text: str) -> list[int | None]:
    """Names may be glued together, as in gg, and counted, as in 4g."""
    sides: list[list[str]] = [[]]
    for word in particles.replace(",", " ").split():
        spelled = re.sub("(?i)_?bar", "~", word)
        tokens = list(_TOKEN.finditer(spelled))
        if "".join(token[0] for token in tokens) != spelled:
            raise ValueError(
                f"{word!r} is none of the partons {' '.join(NAMES.values())}, nor a top or a "
                "lepton such as t~, mu+ or ve"
            )
        for token in tokens:
            if token["arrow"]:
                sides.append([])
            else:
                sides[-1] += [token["name"] or token["code"]] * int(token["count"] or 1)
    if len(sides) != 2 or len(sides[0]) != 2:
        raise ValueError(
            f"cannot read {text!r}: it needs two particles, a '>', and the outgoing ones"
        )
    names = sides[0] + sides[1]
    return [_code(name, any(map(str.islower, names))) for name in names]


def _code(word: str, among_small_letters: bool) -> int | None:
    name = word.lower()
    if name in _MANY:
        return None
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
