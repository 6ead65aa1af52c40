"""The card's strong coupling, and the card that an event file states."""

import ctypes
from pathlib import Path

from integrate import adapter_of

ENTRIES = {
    "BLOCK MASS": {"mt": 6, "mz": 23, "mw": 24},
    "BLOCK SMINPUTS": {"1/alpha": 1, "aS": 3},
}
WIDTHS = {"wz": 23, "ww": 24}


def alpha_s_of(folder: Path, card: Path | None) -> float:
    """As the adapter reads it. madspace passes each call its own, which must run from this."""
    adapter = ctypes.CDLL(str(adapter_of(folder)))
    handle, value = ctypes.c_void_p(), ctypes.c_double()
    if adapter.umami_initialize(ctypes.byref(handle), bytes(card) if card else b""):
        raise ValueError("the adapter refuses the card")
    adapter.umami_get_parameter(handle, b"aS", ctypes.byref(value), None)
    adapter.umami_free(handle)
    return value.value


def slha(parameters: dict[str, float], alpha_s: float) -> str:
    """The values in use, defaults too. There is no Gf, from which a reader would derive mw anew."""
    values, lines = parameters | {"aS": alpha_s}, []
    if "alpha" in values:
        values["1/alpha"] = 1 / values["alpha"]
    for block, keys in ENTRIES.items():
        entries = [
            f" {key} {values[name]} # {name}" for name, key in keys.items() if name in values
        ]
        lines += [block, *entries] if entries else []
    lines += [
        f"DECAY {key} {values[name]} # {name}" for name, key in WIDTHS.items() if name in values
    ]
    return "\n".join(lines)
