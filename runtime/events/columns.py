"""What the columns of a table mean, from their names."""

import re
from dataclasses import dataclass

_COMPONENTS = {"e": 0, "energy": 0, "x": 1, "y": 2, "z": 3}
_COMPONENT_NAMES = ("E", "px", "py", "pz")
_MOMENTUM = re.compile(r"(?:gluon|g|p|k)?p?(e|energy|x|y|z)")
_UNIT = re.compile(r"[kmgt]ev\b")
_EVENT = re.compile(r"(event|evt)(id|no|nr|num|number|index)?")
_PARTICLE = re.compile(r"pid|pdg(id|code)?|idup")


@dataclass(frozen=True)
class Columns:
    """`momenta` has the places of E, px, py, pz for each gluon in a row. Others are ignored."""

    count: int
    momenta: tuple[int, ...]
    event: int | None = None
    particles: tuple[int, ...] = ()


def is_unit(field: str) -> bool:
    return bool(re.fullmatch(r"[(\[]?[kmgt]ev(/c)?[)\]]?", field.lower()))


def from_names(names: list[str]) -> Columns | None:
    """None unless these name momenta. Raises ValueError if they do so only in part."""
    found: dict[tuple[int, int], int] = {}
    repeated, event, particles = [], None, []
    for place, name in enumerate(names):
        text = _UNIT.sub("", name.lower().replace("/c", ""))
        letters, digits = re.sub("[^a-z]", "", text), re.findall("[0-9]{1,9}", text)
        if (match := _MOMENTUM.fullmatch(letters)) and len(digits) <= 1:
            key = int(digits[0]) if digits else -1, _COMPONENTS[match[1]]
            if found.setdefault(key, place) != place:
                repeated.append(name)
        elif _EVENT.fullmatch(letters):
            event = place
        elif _PARTICLE.fullmatch(letters):
            particles.append(place)
    if len({component for _, component in found}) < 3:
        return None
    if repeated:
        raise ValueError(f"two columns are both {repeated[0]!r}: number the gluons, as in E1, E2")
    wanted = [(gluon, mu) for gluon in sorted({gluon for gluon, _ in found}) for mu in range(4)]
    for gluon, mu in wanted:
        if (gluon, mu) not in found:
            raise ValueError(f"no column is {_COMPONENT_NAMES[mu]}{gluon if gluon >= 0 else ''}")
    return Columns(len(names), tuple(found[key] for key in wanted), event, tuple(particles))
