"""What the commands say on standard error of the events that they have seen."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..shipped.contract import FLAVOURS
from .formats.blocks import Floats
from .meaning.batches import Selector
from .meaning.causes import Skip

_CAUSES = {
    Skip.QUARKS: "have quarks, and --quarks would take them in",
    Skip.TOP: "have a top",
    Skip.RESONANCE: "have a resonance",
    Skip.COLOURLESS: "have a colourless or unknown particle",
    Skip.SHAPE: "have no two partons going to two or more",
    Skip.MASSIVE: "are massive: a quark's mass is not small beside their scales",
    Skip.ELECTROWEAK: "are electroweak: their flavours or colour tags are those of no QCD flow",
    Skip.OTHER_PROCESS: "are of another process than --process",
    Skip.EMPTY: "are empty",
}


def skipped(selector: Selector) -> int:
    return sum(selector.tally[cause] for cause in _CAUSES)


def remarks(selector: Selector) -> list[str]:
    tally = selector.tally
    codes = ", ".join(f"{code:.10g}" for code in selector.unknown)
    texts = _CAUSES | {Skip.COLOURLESS: f"{_CAUSES[Skip.COLOURLESS]} (PDG code {codes})"}
    lines = [f"{tally[cause]} {text}" for cause, text in texts.items() if tally[cause]]
    if tally[Skip.BROKEN]:
        lines.append(f"{tally[Skip.BROKEN]} are broken, and were not evaluated")
    if tally["massless"]:
        lines.append(f"{tally['massless']} declare masses of light partons, and were made massless")
    if tally["rounded"]:
        lines.append(f"{tally['rounded']} are off by their few digits, and were made exact")
    if tally["beams"]:
        lines.append(f"{tally['beams']} have only outgoing partons, and got gluon beams along z")
    return lines


def distinct_rows(rows: NDArray[np.intc]) -> tuple[list[list[int]], NDArray[np.intp]]:
    """For small numbers, in rows of up to twelve; and the place of each row among those."""
    keys = (rows + FLAVOURS).astype(np.int64) @ 32 ** np.arange(rows.shape[1])
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    return rows[first].tolist(), inverse


@dataclass
class _Factors:
    count: int = 0
    total: float = 0.0
    lowest: float = np.inf
    highest: float = -np.inf


@dataclass
class Classes:
    """Events by class of channel: their partons, and how many lines each flavour has."""

    _found: dict[tuple[int, ...], _Factors] = field(default_factory=dict)

    def add(self, codes: NDArray[np.intc], factors: Floats | None = None) -> None:
        if not len(codes):
            return
        channels, channel = distinct_rows(codes)
        quarks = (np.abs(channels)[..., None] == np.arange(1, FLAVOURS + 1)).sum(axis=1)
        patterns, which = distinct_rows(np.sort(quarks // 2, axis=1)[:, ::-1])
        which = which[channel]
        for number, pattern in enumerate(patterns):
            found = self._found.setdefault((codes.shape[1], *pattern), _Factors())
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
        for (n, *pattern), found in sorted(self._found.items()):
            quarks = [f"q{i} q{i}~" for i, count in enumerate(pattern, 1) for _ in range(count)]
            text = f"{' '.join(quarks + ['g'] * (n - 2 * len(quarks)))}: {found.count} events"
            if found.lowest <= found.highest:
                mean = found.total / found.count
                text += (
                    f", factor {mean:.4f} on average, from {found.lowest:.4f} to "
                    f"{found.highest:.4f}"
                )
            described.append(text)
        return described
