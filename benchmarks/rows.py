"""The channels that speed.py times, their crossings and their classes."""

from collections.abc import Sequence
from itertools import combinations

from gluonplet.runtime.shipped.channels import crossed, read_any_channel
from gluonplet.runtime.shipped.contract import GLUON, TOP

GLUONS = "g g > g g"
# For each kind of folder. Gluons are added to a row to fill the legs.
ROWS = {
    "gluons": (GLUONS,),
    "partons": ("u g > u g", "u d > u d", "u u > u u", "u d > u d s s~"),
    "leptons": ("u u~ > e+ e- g", "u d~ > e+ ve g", "u d > e+ e- u d", "u d > e+ ve d d"),
    "top": ("g g > t t~", "u u~ > t t~ g"),
}
SIZES = {"gluons": range(4, 13), "partons": range(4, 9), "leptons": range(5, 9), "top": range(4, 8)}
Z_OF_W = {"u d~ > e+ ve g": "u u~ > e+ e- g", "u d > e+ ve d d": "u d > e+ e- u d"}

Codes = tuple[int, ...]


def legs(row: str) -> int:
    return len(row.split()) - 1


def filled(kind: str, n: int) -> dict[str, str]:
    """The process of each row that fits into n legs."""
    return {row: row + " g" * (n - legs(row)) for row in ROWS[kind] if legs(row) <= n}


def crossings(process: str) -> list[Codes]:
    """One for each kind of initial state, incoming leptons too. A pair leads the outgoing legs."""

    def species(code: int) -> str:
        return "gluon" if code == GLUON else "quark" if abs(code) < TOP else "pair"

    outgoing = crossed(read_any_channel(process).pdg)
    found: dict[object, Codes] = {}
    for chosen in combinations([leg for leg, code in enumerate(outgoing) if abs(code) != TOP], 2):
        first, second = (outgoing[leg] for leg in chosen)
        rest = [code for leg, code in enumerate(outgoing) if leg not in chosen]
        rest.sort(key=lambda code: species(code) != "pair")
        state = frozenset(map(species, (first, second))), first == -second
        found.setdefault(state, crossed((first, second, *rest)))
    return list(found.values())


def class_of(process: str | Sequence[int]) -> str:
    """Channels of one class run the same kernel. This is its name in the manifest."""
    channel = read_any_channel(process)
    flavours, boson = channel.flavours, ""
    if channel.ckm:
        changes = [a != b for a, b in zip(flavours, channel.antiflavours, strict=True)]
        flavours, boson = [max(each - 1, 0) for each in flavours], f"W{changes.index(True)}"
    elif {12, 14, 16} & set(map(abs, channel.pdg)):
        boson = "Z"
    return " ".join([*map(str, flavours), boson]).strip()
