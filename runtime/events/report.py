"""What the commands say on standard error of the events that they have seen."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..shipped.contract import FLAVOURS, TOP
from ..shipped.spelling import NAMES
from .formats.blocks import Floats
from .meaning.batches import distinct_rows
from .meaning.causes import Skip, is_lepton
from .meaning.selector import Selector

# The braces take a cause's details.
_CAUSES = {
    Skip.QUARKS: "have quarks, and --quarks would take them in",
    Skip.TOP: "have a top",
    Skip.MANY_TOPS: "have three or four tops",
    Skip.SINGLE_TOP: "have a single top, or an incoming one",
    Skip.LOST_DECAY: "have a decayed top whose products are not there",
    Skip.TOPS_AND_BOSON: "have tops together with a boson or leptons",
    Skip.HIGGS: "have a Higgs",
    Skip.PHOTON: "have a photon",
    Skip.TWO_BOSONS: "have two bosons or more, or more than two leptons",
    Skip.BOSON: "have a Z or a W that does not decay to leptons",
    Skip.RESONANCE: "have a resonance (PDG code {})",
    Skip.COLOURLESS: "have a colourless or unknown particle (PDG code {})",
    Skip.SHAPE: "have no two partons going to two or more",
    Skip.MASSIVE: "are massive: the mass of a quark or a lepton is not small beside their scales",
    Skip.ELECTROWEAK: "are electroweak: their flavours or colour tags are those of no QCD flow",
    Skip.NO_CHANNEL: "are of no channel that is computed ({})",
    Skip.NO_COUPLING: "have a W whose CKM element is 0: give {} with --set",
    Skip.TOO_LARGE: "have more legs or quark lines than the limit",
    Skip.OTHER_PROCESS: "are of another process than --process",
    Skip.EMPTY: "are empty",
    Skip.BROKEN: "are broken, and were not evaluated",
}
_REPAIRS = {
    "massless": "declare masses of light partons or leptons, and were made massless",
    "rounded": "are off by their few digits, and were made exact",
    "off shell": "have tops of unequal masses, which were put on one mass shell",
    "beams": "have only outgoing partons, and got gluon beams along z",
}


def by_cause(selector: Selector) -> dict[str, int]:
    return {
        text.format(", ".join(selector.details[cause])): selector.tally[cause]
        for cause, text in _CAUSES.items()
        if selector.tally[cause]
    }


def skipped(selector: Selector) -> int:
    return sum(selector.tally[cause] for cause in _CAUSES if cause != Skip.BROKEN)


def repairs(selector: Selector) -> list[str]:
    tally = selector.tally
    return [f"{tally[name]} {text}" for name, text in _REPAIRS.items() if tally[name]]


def remarks(selector: Selector) -> list[str]:
    lines = [f"{count} {text}" for text, count in by_cause(selector).items()]
    if more := selector.tally["--all"]:
        lines.append(f"--all would take in {more} of those")
    return lines + repairs(selector)


def notes(selector: Selector) -> list[str]:
    """Those that only the whole file shows."""
    found = []
    for flavour, span in selector.masses.own.items():
        masses = " to ".join(dict.fromkeys(f"{mass:.6g}" for mass in span))
        use = "" if flavour == TOP else f", for {NAMES[flavour]} pairs computed as top pairs"
        found.append(f"mt = {masses} from the events, each with its own{use}")
    if decayed := selector.tally["decayed"]:
        found.append(
            f"{decayed} events have decayed tops, and got the value of a top pair on one mass "
            "shell: the decays and their spin correlations are not included"
        )
    return found + [f"{option} concerns no event" for option in selector.settings.unused()]


@dataclass
class _Factors:
    count: int = 0
    total: float = 0.0
    lowest: float = np.inf
    highest: float = -np.inf


@dataclass
class Classes:
    """Events by class of channel: their legs, and their pair or the lines of each flavour."""

    _found: dict[tuple[int, ...], _Factors] = field(default_factory=dict)

    def add(self, codes: NDArray[np.intc], factors: Floats | None = None) -> None:
        """Rows may be padded with zeros."""
        if not len(codes):
            return
        rows, channel = distinct_rows(codes)
        size = np.abs(rows)
        pair = is_lepton(size).any(axis=1) + 2 * (size == TOP).any(axis=1)
        lines = (size[..., None] == np.arange(1, FLAVOURS + 1)).sum(axis=1) // 2
        pattern = np.sort(lines, axis=1)[:, ::-1] * (pair == 0)[:, None]
        classes, which = distinct_rows(np.c_[pair, np.count_nonzero(size, axis=1), pattern])
        which = which[channel]
        for number, key in enumerate(classes):
            found = self._found.setdefault(tuple(key), _Factors())
            found.count += int((which == number).sum())
            if factors is not None:
                own = factors[which == number]
                found.total += own.sum()
                found.lowest, found.highest = (
                    min(found.lowest, own.min()),
                    max(found.highest, own.max()),
                )

    def lines(self) -> list[str]:
        described = []
        for (pair, n, *pattern), found in sorted(self._found.items()):
            quarks = [f"q{i} q{i}~" for i, count in enumerate(pattern, 1) for _ in range(count)]
            text = " ".join(quarks + ["g"] * (n - 2 * len(quarks)))
            if pair:
                text = f"a {'lepton' if pair == 1 else 'top'} pair and {n - 2} partons"
            text += f": {found.count} events"
            if found.lowest <= found.highest:
                mean = found.total / found.count
                text += (
                    f", factor {mean:.4f} on average, from {found.lowest:.4f} to "
                    f"{found.highest:.4f}"
                )
            described.append(text)
        return described
