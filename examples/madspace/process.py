"""The channels that are generated, with their phase space and cuts."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import product
from types import ModuleType

import madspace as ms
from integrate import GLUON, jet_cuts

TOP, Z, W = 6, 23, 24
COLOURS = {GLUON: 8} | {sign * code: sign * 3 for code in range(1, TOP + 1) for sign in (1, -1)}
SMALLEST_PT, SMALLEST_PT_WITH_PAIR = 100.0, 30.0  # of jets
SMALLEST_MASS = 50.0  # of the leptons, away from the photon's pole


@dataclass
class Process:
    channels: list[list[int]]  # a pair is on legs 3 and 4, and the same in all
    flavours: list[int]  # the adapter's index for each channel
    helicities: list[tuple[int, ...]]  # by the adapter's index
    parameters: dict[str, float]  # none without a pair

    @property
    def n(self) -> int:
        return len(self.channels[0])

    def by_colours(self) -> list[list[int]]:
        """The rows of each subprocess: channels whose legs have the same representations."""
        groups = defaultdict(list)
        for row, codes in enumerate(self.channels):
            groups[tuple(COLOURS.get(code, 1) for code in codes)].append(row)
        return list(groups.values())

    def parent(self) -> ms.Propagator:
        """What decays to the pair. madspace maps a boson's peak, and lists it in events near it."""
        first, second = self.channels[0][2:4]
        if first == TOP:
            return ms.Propagator(pdg_id=GLUON)
        charge = first + second  # e+ ve is -11 and 12
        mass, width = (self.parameters[name] for name in (("mw", "ww") if charge else ("mz", "wz")))
        if not width:
            raise ValueError("the boson has no width, so the cross section is not finite")
        return ms.Propagator(mass, width, e_min=SMALLEST_MASS, pdg_id=charge * W or Z)

    def topology(self) -> ms.Topology:
        """madspace needs one diagram: a t-channel ladder, on which a pair recoils from the jets."""
        masses = [self.parameters["mt"] if abs(code) == TOP else 0.0 for code in self.channels[0]]
        rungs, propagators, vertices = [f"o{leg}" for leg in range(self.n - 2)], [], []
        if self.parameters:
            rungs, propagators, vertices = [*rungs[2:], "p0"], [self.parent()], [["p0", "o0", "o1"]]
        rails = [f"p{len(propagators) + rail}" for rail in range(len(rungs) - 1)]
        propagators += [ms.Propagator(pdg_id=GLUON)] * len(rails)
        vertices += map(list, zip(["i0", *rails], rungs, [*rails, "i1"], strict=True))
        return ms.Topology(ms.Diagram(masses[:2], masses[2:], propagators, vertices))

    def cuts(self) -> ms.Cuts:
        codes = [code if TOP <= abs(code) < GLUON else GLUON for code in self.channels[0]]
        return jet_cuts(codes, SMALLEST_PT_WITH_PAIR if self.parameters else SMALLEST_PT)


def choose(module: ModuleType, text: str | None) -> Process:
    """The channels of text such as "p p > e+ ve j". By default, leptons are e+ e-."""
    if not hasattr(module, "channels"):
        if text:
            raise ValueError("a folder of gluons has only one process")
        return Process([[GLUON] * module.n], [0], module.helicities.tolist(), {})
    parameters = dict(getattr(module, "parameters", {}))
    pair = "t t~" if "mt" in parameters else "e+ e-" if parameters else "j j"
    rows = flavours_of(module, text or f"p p > {pair}" + " j" * (module.n - 4))
    helicities = list(product((1, -1), repeat=module.n))
    return Process(module.channels[rows].tolist(), rows, helicities, parameters)


def flavours_of(module: ModuleType, text: str) -> list[int]:
    """Rows of `channels`. To leave out one that the adapter lacks would falsify the sum."""

    def unordered(codes: list[int]) -> tuple[int, ...]:
        return *codes[:2], *sorted(codes[2:])

    rows = {unordered(codes): row for row, codes in enumerate(module.channels.tolist())}
    wanted = module.channels_of(text).tolist()
    for codes in wanted:
        if unordered(codes) not in rows:
            raise ValueError(
                f"the adapter has no flavour for the channel {codes}: its leptons are outgoing and "
                "of the electron's family, and its W keeps to the diagonal of the CKM matrix"
            )
    return sorted({rows[unordered(codes)] for codes in wanted})
