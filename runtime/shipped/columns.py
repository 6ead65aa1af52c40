"""What named columns mean: in tables, structured arrays and files of arrays alike."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

# For each quantity its spellings, the surest first: Delphes has a vertex X beside Px.
_SPELLINGS = {
    "E": ("e|pe", "energy|ene", "t"),
    "px": ("px", "x"),
    "py": ("py", "y"),
    "pz": ("pz", "z"),
    "pt": ("pt|ptrans|pperp", "rho"),
    "eta": ("eta|pseudorapidity", "rapidity|rap", "y"),
    "phi": ("phi",),
    "beam": ("incomingpz",),  # NanoAOD's, since a parton along the beam has no eta
    "mass": ("mass", "m", "tau"),
    "status": ("status(code)?|istup",),
}
OWNER = "(?:gen|lhe|mc|hard)?(?:gluon|parton|part|particle|jet|leg|g|p|k)?s?"
_VECTOR = "(?:vector|momentum|momenta|mom|p|fcoordinates)?f?"
_PATTERNS = {
    quantity: [re.compile(f"{OWNER}{_VECTOR}(?:{spelling})") for spelling in spellings]
    for quantity, spellings in _SPELLINGS.items()
}
_UNIT = re.compile(r"(?<![a-z])([kmgt]ev)(?![a-z])|([kmgt]ev)$")
CARTESIAN, _POLAR = ("E", "px", "py", "pz"), ("pt", "eta", "phi")
NO_INDEX = -1

Places = tuple[int, ...]
Reader = Callable[[int], NDArray[Any]]


@dataclass(frozen=True)
class Columns:
    """`places` has the column of each quantity, for each parton of a row."""

    names: tuple[str, ...]
    places: dict[str, Places]
    numbers: Places = ()  # that the names give the partons

    @property
    def is_polar(self) -> bool:
        return "px" not in self.places

    @property
    def partons(self) -> int:
        return len(self.places["pt" if self.is_polar else "px"])

    @property
    def units(self) -> set[str]:
        dimensionful = (*CARTESIAN, "pt", "beam", "mass")
        names = [self.names[i] for key in dimensionful for i in self.places.get(key, ())]
        return {unit for name in names if (unit := unit_in(name))}

    def stacked(self, quantity: str, read: Reader) -> NDArray[np.float64] | None:
        """With a last axis for the partons of a row."""
        if quantity not in self.places:
            return None
        return np.stack([read(place) for place in self.places[quantity]], axis=-1, dtype=np.float64)

    def momenta(self, read: Reader) -> NDArray[np.float64]:
        """With last axes for the partons of a row, and for E, px, py, pz."""
        values: dict[str, Any] = {key: self.stacked(key, read) for key in self.places}
        if not self.is_polar:
            return np.stack([values[key] for key in CARTESIAN], axis=-1)
        pt, eta, phi = (values[key] for key in _POLAR)
        with np.errstate(all="ignore"):
            energy = values.get("E", np.hypot(pt * np.cosh(eta), values.get("mass", 0)))
            p = np.stack([energy, pt * np.cos(phi), pt * np.sin(phi), pt * np.sinh(eta)], -1)
        if "beam" in values:
            along = (pt == 0) & (np.abs(values["beam"]) > 0)
            p[along] = 0
            p[along, 0], p[along, 3] = np.abs(values["beam"][along]), values["beam"][along]
        return p


def unit_in(text: str) -> str | None:
    found = _UNIT.search(text.lower())
    return found and {"k": "keV", "m": "MeV", "g": "GeV", "t": "TeV"}[found[0][0]]


def is_unit(field: str) -> bool:
    return bool(re.fullmatch(r"[(\[]?[kmgt]ev(/c(\^?2|²)?)?[)\]]?", field.lower()))


def numbered(count: int) -> Columns:
    """Columns without names: E, px, py, pz of each parton in turn."""
    places = {key: tuple(range(mu, count - count % 4, 4)) for mu, key in enumerate(CARTESIAN)}
    return Columns(("",) * count, places)


def are_numbers(names: Sequence[str]) -> bool:
    """As pandas and R name the columns of an array."""
    counts = [re.sub("^(v|x|col(umn)?_?)", "", name.lower()) for name in names]
    return any(counts == [str(first + i) for i in range(len(names))] for first in (0, 1))


def parse_name(name: str) -> tuple[str, int] | None:
    """Its letters, and the number of its parton."""
    text = _UNIT.sub("", re.sub(r"/c(\^?2|²)?", "", name.lower()))
    text = re.sub(r"\bp4\.", "", text) if len(re.findall("[0-9]+", text)) > 1 else text
    digits = re.findall("[0-9]{1,9}", text)
    if len(digits) > 1:
        return None
    return re.sub("[^a-z]", "", text), int(digits[0]) if digits else NO_INDEX


def quantities(letters: str) -> dict[str, int]:
    """The quantities that a name may be, each with the rank of the spelling.

    The surest spelling of one is no other's: jet_pt is not the t of a jet's p.
    """
    ranks = {
        quantity: rank
        for quantity, patterns in _PATTERNS.items()
        for rank, pattern in reversed(list(enumerate(patterns)))
        if pattern.fullmatch(letters)
    }
    return {quantity: rank for quantity, rank in ranks.items() if rank == 0} or ranks


def from_names(names: Sequence[str]) -> Columns | None:
    """None unless these name momenta. Raises ValueError if they do so only in part."""
    parsed = {place: pair for place, name in enumerate(names) if (pair := parse_name(name))}
    # By quantity and parton, the columns of the surest spelling that there is.
    found: dict[str, dict[int, list[int]]] = {quantity: {} for quantity in _SPELLINGS}
    ranks: dict[tuple[str, int], int] = {}
    spellings = (
        (rank, quantity, parton, place)
        for place, (letters, parton) in parsed.items()
        for quantity, rank in quantities(letters).items()
    )
    for rank, quantity, parton, place in sorted(spellings):
        if ranks.setdefault((quantity, parton), rank) == rank:
            found[quantity].setdefault(parton, []).append(place)

    def having(keys: Sequence[str]) -> Counter[int]:
        return Counter(parton for key in keys for parton in found[key])

    cartesian, polar = (max(having(keys).values(), default=0) for keys in (CARTESIAN, _POLAR))
    if cartesian < 3 and polar < 3:
        return None
    needed = _POLAR if polar == 3 and cartesian < 4 else CARTESIAN
    # A stray energy, x1 or x2 is no parton's.
    partons = sorted(parton for parton, count in having(needed).items() if 2 * count > len(needed))
    for parton, key in ((parton, key) for parton in partons for key in needed):
        if parton not in found[key]:
            raise ValueError(f"no column is {key}{parton if parton != NO_INDEX else ''}")
    if needed is _POLAR and not ranks["pt", partons[0]]:  # beside pt, a t is a vertex's time
        found["E"] = {i: places for i, places in found["E"].items() if ranks["E", i] < 2}

    def own(quantity: str, parton: int) -> list[int]:
        """A row of one parton need not number all its columns."""
        lone = found[quantity].get(NO_INDEX, []) if len(partons) == 1 else []
        return found[quantity].get(parton) or lone

    places = {}
    for key in dict.fromkeys((*needed, "E", "mass", "status", *["beam"] * (needed is _POLAR))):
        if all(own(key, parton) for parton in partons):
            places[key] = tuple(own(key, parton)[0] for parton in partons)
            twice = [own(key, parton) for parton in partons if len(own(key, parton)) > 1]
            if twice and (
                key != "mass" or "E" not in places
            ):  # beside E, a wrong mass does not fit
                one, other, *_ = (names[place] for place in twice[0])
                raise ValueError(
                    f"two columns, {one!r} and {other!r}, are both {key}: drop one, or number the "
                    "partons, as in E1, E2"
                )
    return Columns(tuple(names), places, tuple(partons))


def from_fields(array: NDArray[Any]) -> NDArray[np.float64]:
    """The momenta in a structured array. It has a record for each parton, or for each point."""
    names = array.dtype.names or ()
    columns = from_names(names)
    if columns is None:
        raise ValueError(f"the fields {', '.join(names)} name no momenta: use E, px, py, pz")
    momenta = columns.momenta(lambda place: array[names[place]])
    return momenta[..., 0, :] if columns.partons == 1 else momenta
