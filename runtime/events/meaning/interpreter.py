"""From the values of named columns to particles, with a word on what was taken for what."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...shipped.columns import Columns, Reader
from ...shipped.contract import GLUON, TOP
from .particles import Floats, Particles

_PER_GEV = {"keV": 1e6, "MeV": 1e3, "GeV": 1.0, "TeV": 1e-3}


def _is_counter(values: Floats) -> bool:
    """Of particles, which may start again in each event, or of events."""
    steps, again = np.diff(values), values[1:] == values[0]
    of_particles = ((steps == 1) | again).all() and (steps == 1).sum() >= 3
    of_events = (
        np.isin(steps, (0, 1)).all() and values[0] in (0, 1) and (steps.any() or not values[0])
    )
    return bool(of_particles or of_events)


def _are_codes(name: str, values: Floats) -> bool:
    """An `id` may also be a counter, or any other number."""
    if not name.lower().rstrip("0123456789_ []").endswith("id") or "pdg" in name.lower():
        return True
    is_plain = name.lower().strip("0123456789_ ").rpartition(".")[2] == "pid"
    has_partons = ((values == GLUON) | ((np.abs(values) <= TOP) & (values != 0))).any()
    return is_plain or (bool(has_partons) and not _is_counter(values))


class Meaning:
    """Which column holds the codes is decided once, from the first values."""

    def __init__(self, columns: Columns, notes: list[str], units: set[str] | None = None) -> None:
        self.columns, self._notes = columns, notes
        self._codes: tuple[int | None, ...] | None = None
        units = columns.units | (units or set())
        if len(units) > 1:
            raise InputError(f"the columns mix the units {' and '.join(sorted(units))}")
        self._unit = next(iter(units), "GeV")

    @property
    def numeric(self) -> list[int]:
        """The columns that must hold numbers."""
        return [
            place
            for key, places in self.columns.places.items()
            if key != "spin"
            for place in places
        ]

    @property
    def candidates(self) -> list[int]:
        return [place for places in self.columns.codes for place in places if place is not None]

    def _read_codes(self, places: tuple[int | None, ...], read: Reader) -> Floats:
        """Where only some partons have a code, the others are gluons if those all are."""
        given = np.stack(
            [read(place) for place in places if place is not None], -1, dtype=np.float64
        )
        codes = np.empty((*given.shape[:-1], len(places)))
        codes[...] = np.where((given == GLUON).all(axis=-1, keepdims=True), GLUON, 0)
        codes[..., [place is not None for place in places]] = given
        return codes

    def _decide(self, read: Reader) -> tuple[int | None, ...]:
        names, found = self.columns.names, {}
        for places in self.columns.codes:
            given = [place for place in places if place is not None]
            values = np.stack([read(place) for place in given], axis=-1, dtype=np.float64).ravel()
            if _are_codes(names[given[0]], values):
                found[places] = names[given[0]], values
        # pylhe calls the process `pid`, beside the particles' `id`.
        found = {
            key: both
            for key, both in found.items()
            if np.isin(both[1], GLUON).any() or both[1].std()
        } or found
        (chosen, (name, values)), *others = found.items() or [((), ("", np.empty(0)))]
        for _, (other, its) in others:
            if not np.array_equal(values, its):
                raise InputError(f"both {name!r} and {other!r} may hold the PDG codes: drop one")
        return chosen

    def _tell(self, codes: tuple[int | None, ...]) -> None:
        columns = self.columns
        taken = {*self.numeric, *codes, columns.event if columns.partons == 1 else None}
        used, ignored = (
            [name for i, name in enumerate(columns.names) if name and (i in taken) == wanted]
            for wanted in (True, False)
        )
        if codes or ignored or "status" in columns.places:
            said = f"took the columns {', '.join(used)}" + f"; ignored {', '.join(ignored)}" * bool(
                ignored
            )
            code = next((columns.names[place] for place in codes if place is not None), None)
            self._notes.append(
                f"{said}; " + (f"{code} has the PDG codes" if code else "all are gluons")
            )
        if self._unit != "GeV":
            self._notes.append(f"the momenta are in {self._unit}, and m2 has a power of that unit")

    def particles(
        self, read: Reader, counts: NDArray[Any] | None = None, **facts: Any
    ) -> Particles:
        """Each row of what `read` gives is an event, unless `counts` says otherwise."""
        columns = self.columns
        momenta = columns.momenta(read)
        if self._codes is None and momenta.size:
            self._codes = self._decide(read)
            self._tell(self._codes)
        values: dict[str, Floats] = {"momenta": momenta.reshape(-1, 4)}
        for key in ("status", "mass"):
            if (found := columns.stacked(key, read)) is not None:
                values[key] = found.ravel()
        if self._codes:
            values["code"] = self._read_codes(self._codes, read).ravel()
        if counts is None:
            counts = np.full(len(momenta), np.prod(momenta.shape[1:-1], dtype=int))
        return replace(Particles(counts, values, gev=_PER_GEV[self._unit]), **facts)
