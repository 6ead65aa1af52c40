"""The one place that decides which column holds the flavours, or that none could."""

from dataclasses import dataclass, replace

import numpy as np

from ...errors import InputError
from ...shipped.channels import Codes
from ..formats.blocks import Floats
from . import evidence
from .evidence import Evidence
from .layout import last_part
from .particles import Particles
from .spare import Spare, is_same_within_events, spares

NO_COLUMN = "none"
_OR_PROCESS = (
    f"give the flavours of all events with --process, or --codes {NO_COLUMN} if all are gluons"
)


@dataclass(frozen=True)
class Hints:
    """What the user has said of a file."""

    n: int | None = None  # the rows of an event, if a table has one for each parton
    codes: str | None = None  # the column that has them
    process: Codes | None = None  # as the file's codes would be
    all_outgoing: bool = False


class Flavours:
    """The first events decide. Columns that were in doubt then are held to that in later ones."""

    def __init__(self, hints: Hints) -> None:
        self._hints, self.is_decided = hints, False
        self.chosen: Spare | None = None
        self._watched: list[Spare] = []

    @property
    def needed(self) -> set[str]:
        return {name for spare in (self.chosen, *self._watched) if spare for name in spare.names}

    def __str__(self) -> str:
        if self.chosen:
            return f"{self.chosen} {'have' if self.chosen.names[1:] else 'has'} the PDG codes"
        return "--process gives the flavours" if self._hints.process else "all are gluons"

    def take(self, name: str) -> None:
        """A format's own standard says that this column has the codes."""
        if self._hints.codes not in (None, name, last_part(name)):
            raise InputError(f"in this format {name!r} always has the PDG codes: drop --codes")
        self.chosen, self.is_decided = Spare((name,)), True

    def check_remarks(self, remarks: dict[str, str]) -> None:
        if not (self.chosen or self._hints.process or self._hints.codes):
            for place, remark in remarks.items():
                if evidence.names_quarks(remark):
                    raise InputError(f"{place} names a process with quarks: {_OR_PROCESS}")

    def with_codes(self, particles: Particles) -> Particles:
        if not self.is_decided:
            self._decide(particles)
            self.is_decided = True
        elif self._watched:
            self._watch(particles)
        if not self.chosen:
            return particles
        codes, faults = self._codes(self.chosen, particles), {}
        if np.isnan(codes).any():
            hard = particles.hard
            for event in np.unique(particles.event[hard[np.isnan(codes[hard])]]).tolist():
                place = "" if particles.lines is None else f"line {particles.lines[event]}: "
                faults[event] = (
                    f"{place}{self.chosen} does not give each parton a PDG code (see --codes)"
                )
        values = particles.values | {"code": codes}
        return replace(particles, values=values, faults=faults | particles.faults)

    def _codes(self, spare: Spare, particles: Particles) -> Floats:
        return spare.numbers(particles, self._hints.all_outgoing)

    def _agree(self, one: Spare, other: Spare, particles: Particles) -> bool:
        first, second = (self._codes(spare, particles)[particles.hard] for spare in (one, other))
        return np.array_equal(first, second, equal_nan=True)

    def _weigh(self, some: list[Spare], particles: Particles) -> dict[Spare, Evidence]:
        whole = {s: evidence.of_codes(s, self._codes(s, particles), particles) for s in some}
        fragments = [
            spare
            for spare, found in whole.items()
            if found is None
            or (not spare.of_events and is_same_within_events(spare.cells(particles)[0], particles))
        ]
        partial = evidence.of_fragments(fragments, particles)
        return {s: max(whole[s] or Evidence.NONE, partial.get(s, Evidence.NONE)) for s in some}

    def _decide(self, particles: Particles) -> None:
        some = list(spares(particles))
        if self._hints.codes is not None:
            self.chosen = _by_name(self._hints.codes, some)
            return
        weights = self._weigh(some, particles)
        best = max(weights.values(), default=Evidence.NONE)
        if best >= Evidence.WEAK:
            least = Evidence.POSSIBLE if best == Evidence.WEAK else best
            ranked = sorted(some, key=lambda spare: -weights[spare])
            self.chosen, *self._watched = (spare for spare in ranked if weights[spare] >= least)
            self._watch(particles)
        elif self._hints.process:
            # A column that has this very process is no accident, and has the other events' too.
            possible = (spare for spare in some if weights[spare] == Evidence.POSSIBLE)
            self.chosen = next((s for s in possible if self._has_process(s, particles)), None)
        else:
            self._watched = [spare for spare in some if weights[spare]]
            _refuse_any(weights)

    def _watch(self, particles: Particles) -> None:
        if not self.chosen:
            return _refuse_any(self._weigh(self._watched, particles))
        for other in self._watched:
            if not self._agree(self.chosen, other, particles):
                raise InputError(
                    f"both {str(self.chosen)!r} and {str(other)!r} may hold the PDG codes: name "
                    "the right column with --codes"
                )
        return None

    def _has_process(self, spare: Spare, particles: Particles) -> bool:
        process, sizes = self._hints.process or (), particles.sizes
        rows = particles.hard[np.repeat(sizes == len(process), sizes)].reshape(-1, len(process))
        return bool((self._codes(spare, particles)[rows] == process).all(axis=1).any())


def _refuse_any(weights: dict[Spare, Evidence]) -> None:
    if doubtful := [repr(str(s)) for s, found in weights.items() if found >= Evidence.POSSIBLE]:
        raise InputError(
            f"{' or '.join(doubtful[:4])} could hold flavours: name the column of PDG codes with "
            f"--codes, {_OR_PROCESS}"
        )


def _by_name(wanted: str, some: list[Spare]) -> Spare | None:
    """Numbered columns go by any of their names, or by what these have in common."""
    if wanted == NO_COLUMN:
        return None
    exact = [spare for spare in some if wanted in spare.names]
    close = [
        spare
        for spare in some
        if wanted in map(last_part, spare.names) or wanted.lower().strip("_") == spare.letters
    ]
    if len(exact or close) != 1:
        others = ", ".join(map(str, some[:20])) or "nothing"
        raise InputError(f"--codes {wanted!r} names no one column; beside the momenta is {others}")
    return (exact or close)[0]
