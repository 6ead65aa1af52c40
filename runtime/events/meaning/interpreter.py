"""The one way from any format's columns to particles, with a word on what was taken for what."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...shipped import columns
from ...shipped.columns import OWNER
from ...shipped.contract import FEWEST_GLUONS
from ..formats.blocks import Array, Block
from .arrays import Rows
from .flavours import Flavours, Hints
from .gathering import Gatherer
from .layout import Momenta, find_momenta, last_part
from .particles import UNITS, Particles
from .shaping import Shaper, with_constants
from .spare import Spare, letters_of, spares

_PER_GEV = {unit: count for count, unit in UNITS.items()}
_EVENT = [
    re.compile(f"{word}(id|no|nr|num|number|index|idx)?") for word in ("i?(event|evt|ev)", "entry")
]
_TAGS = {
    "colour": re.compile(f"{OWNER}(colou?r1?|col|icolup1)"),
    "anticolour": re.compile(f"{OWNER}(colou?r2|a(nti)?col(ou?r)?|icolup2)"),
}


class Interpreter:
    """Of one file. Its reader may leave out the columns that have come into `unneeded`."""

    def __init__(self, hints: Hints, notes: list[str]) -> None:
        self.unneeded: set[str] = set()
        self._notes, self._flavours, self._gatherer = notes, Flavours(hints), Gatherer(hints.n)
        self._shaper: Shaper | None = None
        self._label: str | None = None
        self._known: dict[str, Spare] = {}  # by quantity, where the momenta's columns lack it
        self._first: Block | None = None
        self._remarks: dict[str, str] = {}
        self._unit, self._is_settled = "GeV", False

    @staticmethod
    def numeric(names: list[str]) -> list[tuple[int, ...]]:
        """The columns of each parton, if these are the names of a table of momenta."""
        found = columns.from_names(names)
        return list(zip(*found.places.values(), strict=True)) if found else []

    @staticmethod
    def misfit(count: int) -> str:
        return (
            f"the row has {count} numbers, not E, px, py, pz for each of {FEWEST_GLUONS} or more "
            "partons: is it cut short, or without column names?"
        ) * (count % 4 != 0 or count < 4 * FEWEST_GLUONS)

    def of_arrays(self, arrays: Mapping[str, Array]) -> Iterator[Particles]:
        momenta = find_momenta(arrays)
        self._shaper = Shaper(momenta)
        return self.of_blocks(Rows(arrays, momenta, self.unneeded).blocks())

    def of_blocks(self, blocks: Iterable[Block]) -> Iterator[Particles]:
        for block in blocks:
            yield from self.of_block(block)
        yield from map(self._finished, self._gatherer.finish())

    def of_block(self, block: Block) -> Iterator[Particles]:
        """The events that are complete with it."""
        if self._shaper is None:
            is_bare = list(block.columns) == [""]
            self._shaper = Shaper(Momenta("") if is_bare else find_momenta(block.columns))
        particles, is_long = self._shaper.particles(block, self.unneeded)
        if self._first is None:
            self._begin(block, particles, is_long)
        self._remarks |= block.remarks
        if not is_long:
            yield self._finished(particles)
            return
        labels = particles.spare.pop(self._label) if self._label else None
        gathered = self._gatherer.add(self._with_known(particles), labels, block.gaps)
        yield from (self._finished(events) for events in gathered if len(events.counts))

    def _begin(self, block: Block, particles: Particles, is_long: bool) -> None:
        assert self._shaper
        self._first = replace(block, columns=dict.fromkeys(block.columns, np.empty(0)))
        units = set(block.units) | self._shaper.units
        if len(units) > 1:
            raise InputError(f"the columns mix the units {' and '.join(sorted(units))}")
        self._unit = next(iter(units), "GeV")
        labels = (n for word in _EVENT for n in particles.spare if word.fullmatch(letters_of(n)))
        self._label = next(labels, None) if is_long else None
        for name in particles.spare:
            word = re.sub("[^a-z0-9]", "", last_part(name).lower())
            for key in (key for key, pattern in _TAGS.items() if pattern.fullmatch(word)):
                self._known.setdefault(key, Spare((name,)))
            if block.is_standard and word == "spin":
                self._known["spin"] = Spare((name,))
            if block.is_standard and word == "id":
                self._flavours.take(name)
        if not _TAGS.keys() <= self._known.keys():  # one tag alone tells nothing
            self._known = {key: spare for key, spare in self._known.items() if key not in _TAGS}
        if missing := {"status", "mass"} - particles.values.keys():
            whole = particles if is_long else with_constants(particles, block.constants)
            for spare in spares(whole):
                for key in missing & columns.quantities(spare.letters).keys():
                    if np.isfinite(spare.numbers(whole)[whole.hard]).all():
                        self._known.setdefault(key, spare)

    def _with_known(self, particles: Particles) -> Particles:
        known = {key: s for key, s in self._known.items() if key not in particles.values}
        taken = {name for spare in known.values() for name in spare.names}
        return replace(
            particles,
            values=particles.values | {key: s.numbers(particles) for key, s in known.items()},
            spare={name: cells for name, cells in particles.spare.items() if name not in taken},
            about={name: cells for name, cells in particles.about.items() if name not in taken},
        )

    def _finished(self, particles: Particles) -> Particles:
        assert self._first
        constants = {k: v for k, v in self._first.constants.items() if k not in self.unneeded}
        particles = self._with_known(with_constants(particles, constants))
        # Events that are all empty or broken show nothing.
        if self._flavours.is_decided or particles.sizes.any():
            particles = self._flavours.with_codes(particles)
            if not self._is_settled:
                self._settle(self._first)
            self._flavours.check_remarks(self._remarks)
            self._remarks = {}
        return replace(particles, spare={}, about={}, gev=_PER_GEV[self._unit])

    def _settle(self, first: Block) -> None:
        assert self._shaper
        self._is_settled, chosen = True, self._flavours.chosen
        names = [name for name in (*first.columns, *first.constants) if name]
        taken = {*self._shaper.momenta.names, self._label, *(chosen.names if chosen else ())}
        taken.update(name for spare in self._known.values() for name in spare.names)
        self.unneeded.update(set(names) - taken - self._flavours.needed)
        used, ignored = ([n for n in names if (n in taken) == wanted] for wanted in (True, False))
        if (chosen or ignored or "status" in map(letters_of, used)) and not first.is_standard:
            said = f"took the columns {', '.join(used)}"
            said += f"; ignored {', '.join(ignored)}" * bool(ignored)
            self._notes.append(f"{said}; {self._flavours}")
        if self._unit != "GeV":
            self._notes.append(f"the momenta are in {self._unit}, and m2 has a power of that unit")
