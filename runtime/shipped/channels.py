"""Channels: which exist, and the standard order of their legs. Legs count from 0 here."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Iterable
from itertools import permutations
from typing import Any, NamedTuple

from .contract import FLAVOURS, GLUON, LEPTONS, TOP, TOPS
from .spelling import CODES, NAMES, is_lepton, name_of, read_text

Codes = tuple[int, ...]

_BOSONS = {22: "a photon", **dict.fromkeys((23, 24, 25), "an electroweak boson")}
_MEMBERS = {TOPS: "the top quark, which is massive", LEPTONS: "a lepton"}
_COMPUTED = {
    None: "only massless partons are computed",
    LEPTONS: "only massless partons and one lepton pair are computed",
    TOPS: "only massless partons and one top pair are computed",
}


class Channel(NamedTuple):
    """The standard order is q1, qbar1, q2, qbar2, ..., the gluons, and the lepton and antilepton,
    all seen as outgoing.

    Flavours come as they first appear among the legs; equal partons keep the order of their legs.
    But the top comes first, and so do the flavours of a W's quark and antiquark.
    """

    pdg: Codes  # physical, the first two incoming
    legs: tuple[int, ...]  # the leg of each particle of the standard order
    flavours: tuple[int, ...]  # of each line's quark, numbered from 0
    antiflavours: tuple[int, ...]  # of its antiquark, which differs on one line if there is a W
    pair: str | None = None
    ckm: str | None = None  # the parameter that a W's coupling has

    @property
    def lines(self) -> int:
        return len(self.flavours)

    @property
    def partons(self) -> int:
        return len(self.pdg) - 2 * (self.pair == LEPTONS)

    @property
    def pairings(self) -> list[tuple[int, ...]]:
        """For each quark, the line whose antiquark it takes. Only a W changes a flavour."""
        return [
            partners
            for partners in permutations(range(self.lines))
            if sum(f != self.antiflavours[line] for f, line in zip(self.flavours, partners))
            == bool(self.ckm)
        ]

    def __str__(self) -> str:
        return name_of(self.pdg)


def crossed(pdg: Iterable[int]) -> Codes:
    """Physical codes as all-outgoing ones, or the other way."""
    return tuple(-code if leg < 2 and code != GLUON else code for leg, code in enumerate(pdg))


def pair_of(codes: Iterable[int | None]) -> str | None:
    """The kind of folder that these particles need."""
    kinds = {_pair_with(code) for code in codes if code} - {None}
    if len(kinds) > 1:
        raise ValueError("leptons together with tops are not computed")
    return kinds.pop() if kinds else None


def _pair_with(code: int) -> str | None:
    return LEPTONS if is_lepton(code) else TOPS if abs(code) == TOP else None


def charge(codes: Iterable[int]) -> int:
    """Of these leptons together."""
    return sum(code % 2 * (-1 if code > 0 else 1) for code in codes)


def read_channel(
    process: Any, n: int | None = None, most_lines: int | None = None, pair: str | None = None
) -> Channel:
    """From text or PDG codes. The ValueError names the cause, and shows a valid form."""
    try:
        return _channel(read_codes(process), n, most_lines, pair)
    except ValueError as error:
        raise ValueError(f"{error}; {valid_form(n, most_lines, pair)}") from None


def read_any_channel(process: Any) -> Channel:
    """Of whichever kind its particles are."""
    try:
        pdg = read_codes(process)
        pair = pair_of(pdg)
    except ValueError as error:
        raise ValueError(f"{error}; {valid_form(None, None, None)}") from None
    return read_channel(pdg, pair=pair)


def valid_form(n: int | None, most_lines: int | None, pair: str | None) -> str:
    start = {None: "u g u" * (most_lines != 0), LEPTONS: "u u~ e+ e-", TOPS: "g g t t~"}[pair]
    valid = [CODES[name] for name in start.split()]
    valid += [GLUON] * ((n or 4) - len(valid))
    return f"a valid process is {name_of(valid)!r}, or {valid}"


def read_codes(process: Any) -> Codes:
    if isinstance(process, str):
        process = read_text(process)
        if None in process:
            raise ValueError("p or j stands for many partons, but a process is one channel")
    try:
        return tuple(map(_as_integer, process.tolist() if hasattr(process, "tolist") else process))
    except TypeError:
        raise ValueError(f"a process is text or a list of PDG codes, not {process!r}") from None


def _as_integer(code: Any) -> int:
    if isinstance(code, bool):
        raise TypeError
    return int(code) if isinstance(code, float) and code.is_integer() else operator.index(code)


def check_particles(pdg: Codes, pair: str | None) -> None:
    """All that can be told without knowing the flavours of the massless partons."""
    for leg, code in enumerate(pdg):
        kind = _pair_with(code)
        if code in NAMES or (kind and kind == pair):
            continue
        what = _MEMBERS[kind] if kind else _BOSONS.get(abs(code), f"the particle {code}")
        if kind:
            pair_of(pdg)
        advice = f" here: generate --n {len(pdg)} --{kind} makes its folder" if kind else ""
        advice += ": for a Z or a W, name its leptons" * (abs(code) in (23, 24))
        raise ValueError(f"leg {leg + 1} is {what}, and {_COMPUTED[pair]}{advice}")
    members = sorted(code for code in crossed(pdg) if code not in NAMES)
    noun = "lepton" if pair == LEPTONS else "top"
    if pair and len(members) != 2:
        advice = f": generate --n {len(pdg)} --quarks makes its folder" * (not members)
        raise ValueError(f"the process has {len(members)} {noun}s, but needs one pair{advice}")
    if pair and not members[0] < 0 < members[1]:
        raise ValueError(f"the process breaks {noun} number")
    if pair == LEPTONS and (1 - members[0]) // 2 != (1 + members[1]) // 2:
        raise ValueError("the process breaks lepton flavour: its leptons are of two generations")


def _channel(pdg: Codes, n: int | None, most_lines: int | None, pair: str | None) -> Channel:
    check_particles(pdg, pair)
    if n is not None and len(pdg) != n:
        noun = "legs" if pair else "partons"
        raise ValueError(f"the process has {len(pdg)} {noun}, but this module is for {n}")
    outgoing = crossed(pdg)
    changed = _flavours_of_w(pdg)
    first = changed or (TOP,) * (pair == TOPS)
    order = list(dict.fromkeys([*first, *(abs(code) for code in outgoing if abs(code) <= TOP)]))

    def legs_of(codes: Iterable[int]) -> list[int]:
        return [leg for code in codes for leg, found in enumerate(outgoing) if found == code]

    quarks, antiquarks = legs_of(order), legs_of(-flavour for flavour in order)
    if pair and not quarks:
        raise ValueError(f"{name_of(pdg)!r} has no quark line for its leptons to couple to")
    if most_lines is not None and len(quarks) > most_lines:
        raise ValueError(
            f"{name_of(pdg)!r} has too many quark lines: {len(quarks)}, where this module was "
            f"generated with --lines {most_lines}"
        )
    if TOP in map(abs, pdg[:2]):
        raise ValueError(f"{name_of(pdg)!r} has an incoming top, but tops must be outgoing")
    others = legs_of([GLUON, *sorted(filter(is_lepton, outgoing), reverse=True)])
    return Channel(
        pdg,
        (*(leg for line in zip(quarks, antiquarks) for leg in line), *others),
        tuple(order.index(outgoing[leg]) for leg in quarks),
        tuple(order.index(-outgoing[leg]) for leg in antiquarks),
        pair,
        "v" + "".join(NAMES[f] for f in sorted(changed, key=lambda f: f % 2)) if changed else None,
    )


def quark_numbers(outgoing: Iterable[int]) -> Counter[int]:
    """The quarks less the antiquarks of each massless flavour."""
    numbers: Counter[int] = Counter()
    for code in outgoing:
        if abs(code) <= FLAVOURS:
            numbers[abs(code)] += 1 if code > 0 else -1
    return numbers


def _flavours_of_w(pdg: Codes) -> tuple[int, ...]:
    """Those of the quark and the antiquark that are left over, which only a W may leave."""
    outgoing = crossed(pdg)
    excess = {flavour: number for flavour, number in quark_numbers(outgoing).items() if number}
    leptons = charge(filter(is_lepton, outgoing))
    if not leptons:
        for flavour, number in excess.items():
            raise ValueError(
                f"{name_of(pdg)!r} breaks flavour: the number of {NAMES[flavour]} quarks changes "
                f"by {number:+d}"
            )
        return ()
    thirds = sum(number * (-1 if flavour % 2 else 2) for flavour, number in excess.items())
    if thirds + 3 * leptons:
        raise ValueError(f"{name_of(pdg)!r} does not conserve charge")
    if sorted(excess.values()) != [-1, 1]:
        raise ValueError(f"{name_of(pdg)!r} breaks flavour: a W changes that of one quark only")
    return tuple(sorted(excess, key=lambda flavour: -excess[flavour]))
