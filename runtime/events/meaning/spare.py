"""The columns beside the momenta, read as if they held a code for each particle."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...shipped.channels import crossed, read_codes
from ...shipped.columns import NO_INDEX, parse_name
from ...shipped.contract import GLUON
from ...shipped.spelling import CODES
from ..formats.blocks import Floats
from .layout import last_part
from .particles import Particles

LONGEST_ROW = 64  # of cells about an event; of a longer one the beginning is looked at

_NAMED = CODES | {"gluon": GLUON}


def letters_of(name: str) -> str:
    return re.sub("[^a-z]", "", last_part(name).lower())


def texts(cells: NDArray[Any]) -> tuple[list[str], NDArray[np.intp]]:
    """The distinct cells as text, and the place of each cell among those."""
    places: dict[Any, int] = {}
    plain = (c if isinstance(c, str | bytes | float) else str(c) for c in cells.ravel().tolist())
    which = np.array([places.setdefault(cell, len(places)) for cell in plain], np.intp)
    found = [c.decode(errors="replace") if isinstance(c, bytes) else str(c) for c in places]
    return [text.strip() for text in found], which.reshape(cells.shape)


def is_text(cells: NDArray[Any]) -> bool:
    return cells.dtype.kind in "SUOT"


def _codes_of_words(words: list[str]) -> list[float]:
    """Among small letters, a capital may mean an antiquark."""
    mixed, codes = any(map(str.islower, words)), []
    for word in words:
        name = re.sub("_?bar$", "~", word.lower())
        codes.append(np.nan if mixed and word.isupper() and f"{name}~" in CODES else _number(name))
    return codes


def _number(word: str) -> float:
    with suppress(ValueError):
        return _NAMED.get(word) or float(word)
    return np.nan


def as_numbers(cells: NDArray[Any]) -> Floats:
    """A particle's name gives its code, and any other cell NaN."""
    if is_text(cells):
        words, which = texts(cells)
        return np.array(_codes_of_words(words))[which]
    with np.errstate(invalid="ignore"):
        return (
            np.asarray(cells, float) if cells.dtype.kind in "iuf" else np.full(cells.shape, np.nan)
        )


def _process(text: str, all_outgoing: bool) -> list[float]:
    """Empty unless it is a process, or a list of particles, whose codes are then as they stand."""
    with suppress(ValueError):
        physical = read_codes(text)
        return list(crossed(physical) if all_outgoing else physical)
    codes = _codes_of_words(re.findall(r"[^][\s,;()'\"]+", text))
    return codes if len(codes) >= 4 and all(abs(code) in CODES.values() for code in codes) else []


@dataclass(frozen=True)
class Spare:
    """A column of particles; or `of_events`, one that may have several cells or numbered ones."""

    names: tuple[str, ...]
    of_events: bool = False
    is_process: bool = False

    def __str__(self) -> str:
        return self.names[0] + f" to {self.names[-1]}" * (len(self.names) > 1)

    @property
    def letters(self) -> str:
        return letters_of(self.names[0])

    def cells(self, particles: Particles) -> list[NDArray[Any]]:
        if not self.of_events:
            return [particles.spare[self.names[0]]]
        return [
            particles.about[name]
            if name in particles.about
            else particles.spare[name].take(particles.starts, mode="clip")[:, None]
            for name in self.names
        ]

    def numbers(self, particles: Particles, all_outgoing: bool = False) -> Floats:
        """One for each particle. An event that has too few or too many gets NaN."""
        cells = self.cells(particles)
        if self.is_process:
            return _for_hard_process(cells[0][:, 0], particles, all_outgoing)
        if not self.of_events:
            return as_numbers(cells[0])
        rows = np.concatenate(list(map(as_numbers, cells)), axis=1)
        if rows.shape[1] > 1 and (particles.counts == rows.shape[1]).all():
            return rows.ravel()
        inside = np.arange(rows.shape[1]) < particles.counts[:, None]
        fits = (particles.counts <= rows.shape[1]) & ~((np.abs(rows) > 0) & ~inside).any(axis=1)
        numbers = np.full(len(particles.event), np.nan)
        numbers[fits[particles.event]] = rows[inside & fits[:, None]]
        return numbers


def _for_hard_process(cells: NDArray[Any], particles: Particles, all_outgoing: bool) -> Floats:
    distinct, which = texts(cells)
    processes = [_process(text, all_outgoing)[:LONGEST_ROW] for text in distinct]
    table = np.array([codes + [0] * (LONGEST_ROW - len(codes)) for codes in processes])
    fits = np.array(list(map(len, processes)))[which] == particles.sizes
    event = particles.event[particles.hard]
    leg = np.arange(len(event)) - (np.cumsum(particles.sizes) - particles.sizes)[event]
    numbers, kept = np.full(len(particles.event), np.nan), fits[event]
    numbers[particles.hard[kept]] = table[which[event[kept]], leg[kept]]
    return numbers


def _families(names: Iterable[str]) -> list[tuple[str, ...]]:
    """Columns whose names differ only in a number belong together, in its order."""
    found = defaultdict(list)
    for name in names:
        letters, number = parse_name(name) or parse_name(last_part(name)) or (name, NO_INDEX)
        found[name if number == NO_INDEX else (letters,)].append((number, name))
    return [tuple(name for _, name in sorted(family)) for family in found.values()]


def _holds_processes(cells: NDArray[Any]) -> bool:
    return is_text(cells) and any(_process(text, False) for text in texts(cells[:LONGEST_ROW])[0])


def is_same_within_events(cells: NDArray[Any], particles: Particles) -> bool:
    values = texts(cells)[1] if is_text(cells) else np.nan_to_num(as_numbers(cells))
    return bool((values == values[particles.starts[particles.event]]).all())


def spares(particles: Particles) -> Iterator[Spare]:
    """A table with a row for each particle repeats in them what it says of the event."""
    repeated = [
        name for name, cells in particles.spare.items() if is_same_within_events(cells, particles)
    ]
    taken: set[str] = set()
    for names in _families(repeated) + _families(particles.about):
        whole = Spare(names, of_events=True)
        first = whole.cells(particles)[0]
        is_process = len(names) == first.shape[1] == 1 and _holds_processes(first)
        if is_process or len(names) > 1 or names[0] in particles.about:
            taken.update(names)
            yield Spare(names, True, is_process)
    yield from (Spare((name,)) for name in particles.spare if name not in taken)
