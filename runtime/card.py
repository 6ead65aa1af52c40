"""Parameters from an SLHA card. The UMAMI adapter's card.c has the same rules."""

import math
import os
import re
from pathlib import Path

from .errors import InputError
from .shipped.parameters import checked

_LONGEST = 2**24  # bytes; of an event file, the card must end within these
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([ed][-+]?[0-9]+)?")
_ENTRIES = {
    "mass": {6: "mt", 23: "mz", 24: "mw"},
    "decay": {23: "wz", 24: "ww"},
    "sminputs": {1: "1/alpha", 2: "Gf", 3: "aS", 4: "input mz", 6: "input mt"},
    "wolfenstein": {1: "lambda", 2: "A", 3: "rho", 4: "eta"},
    "ckmblock": {1: "Cabibbo angle"},
}


def read_card(path: str | os.PathLike[str]) -> dict[str, float]:
    """The parameters that an SLHA card, or an LHE header with one, states. It may be compressed.

    They are ready for `with_parameters` of either kind of folder. As in MadGraph's model sm, mw
    follows from alpha, Gf and mz where the card has those. Raises a `ValueError` with the cause.
    """
    from .events import open_source  # which most users of `load` never need

    with open_source(Path(path).expanduser()) as source:
        start = b""
        for block in source.blocks():
            start += block.text.lower()
            if b"</slha>" in start or b"<event" in start or len(start) >= _LONGEST:
                break
        if found := _parameters(start):
            return found
        raise InputError("the card states no mass, width or coupling that is used here")


def card_of_header(header: bytes) -> dict[str, float]:
    """The same for the text of an LHE header, which may have no card or an empty one."""
    text = header.lower()
    return _parameters(text) if b"<slha>" in text else {}


def _parameters(start: bytes) -> dict[str, float]:
    try:
        stated = _stated(_card_in(start))
        found = _masses_and_couplings(stated) | _ckm(stated)
        return {name: checked(name, value) for name, value in found.items()}
    except ValueError as error:
        raise InputError(str(error)) from None


def _card_in(start: bytes) -> list[str]:
    """Its lines, at the places that they have in the file."""
    text = re.sub("\r\n?", "\n", start.decode(errors="replace").removeprefix("\ufeff"))
    if text.lstrip().startswith("<"):
        before, opened, rest = text.partition("<slha>")
        card, closed, _ = rest.partition("</slha>")
        if not closed:
            raise ValueError(
                "<slha> is never closed" if opened else "the header has no <slha> card"
            )
        text = "\n" * before.count("\n") + re.sub(r"<!\[cdata\[|\]\]>", " ", card)
    elif len(start) >= _LONGEST:
        raise ValueError(f"a card may have at most {_LONGEST:,} bytes")
    return text.split("\n")


def _stated(lines: list[str]) -> dict[str, float]:
    stated: dict[str, float] = {}
    block = None
    for number, line in enumerate(lines, 1):
        words = line.partition("#")[0].split()
        try:
            if not words:
                continue
            if words[0] == "block" and words[1:]:
                block = words[1]
                if "ckm" in block and block not in _ENTRIES:
                    raise ValueError(f"block {block.upper()} is a CKM matrix of an unknown form")
            elif words[0] in ("decay", "decay1l", "xsection"):
                block = ""  # its branching ratios follow
                _note(stated, words[0], words[1:])
            elif block is not None and words[0][0] in "0123456789+-.":
                _note(stated, block, words)
            else:
                raise ValueError(f"{words[0][:40]!r} is not SLHA: BLOCK or DECAY was expected")
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    return stated


def _note(stated: dict[str, float], block: str, words: list[str]) -> None:
    if block not in _ENTRIES:
        return
    if not (words and re.fullmatch("[-+]?[0-9]{1,9}", words[0])):
        raise ValueError(f"an entry of {block.upper()} must begin with a whole number")
    name = _ENTRIES[block].get(abs(int(words[0])))
    if not name:
        if block == "ckmblock":
            raise ValueError("CKMBLOCK has more than the Cabibbo angle, so its form is unknown")
        return
    text = " ".join(words[1:])
    if not (_NUMBER.fullmatch(text) and math.isfinite(value := float(text.replace("d", "e")))):
        raise ValueError(f"{name} must be one finite number, not {text[:40]!r}")
    if stated.setdefault(name, value) != value:
        raise ValueError(f"{name} is stated twice, as {stated[name]} and as {value}")


def _masses_and_couplings(stated: dict[str, float]) -> dict[str, float]:
    found = {name: stated[f"input {name}"] for name in ("mz", "mt") if f"input {name}" in stated}
    found |= {name: stated[name] for name in ("mt", "mz", "mw", "wz", "ww") if name in stated}
    for name in ("1/alpha", "Gf", "mz", "mw"):
        if (value := (stated | found).get(name, 1)) <= 0:
            raise ValueError(f"{name} must be positive, but is {value}")
    if "1/alpha" in stated:
        found["alpha"] = 1 / stated["1/alpha"]
    if "Gf" not in stated:
        return found
    if "mz" not in found or not found.keys() & {"alpha", "mw"}:
        raise ValueError("Gf is of use only together with mz, and with 1/alpha or mw")
    # The tree-level relation is alpha = scale sin2w cos2w.
    mz = found["mz"]
    scale = math.sqrt(2) * stated["Gf"] * mz * mz / math.pi
    if "alpha" not in found:
        cos2w = (found["mw"] / mz) * (found["mw"] / mz)
        return found | {"alpha": scale * cos2w * (1 - cos2w)}
    if not scale >= 4 * found["alpha"]:
        raise ValueError("no real mw follows from 1/alpha and Gf in SMINPUTS, and mz")
    return found | {"mw": mz * math.sqrt(0.5 + math.sqrt(0.25 - found["alpha"] / scale))}


def _ckm(stated: dict[str, float]) -> dict[str, float]:
    """Magnitudes, to the order in lambda that MadGraph's model sm has."""
    wolfenstein = [stated[name] for name in _ENTRIES["wolfenstein"].values() if name in stated]
    if "Cabibbo angle" in stated:
        if wolfenstein:
            raise ValueError("the card has two CKM matrices, in WOLFENSTEIN and in CKMBLOCK")
        angle = stated["Cabibbo angle"]
        row = math.cos(angle), math.sin(angle), 0.0, 0.0
    elif len(wolfenstein) == len(_ENTRIES["wolfenstein"]):
        sine, a, rho, eta = wolfenstein
        square = sine * sine
        row = 1 - square / 2, sine, a * square * sine * math.hypot(rho, eta), a * square
    elif wolfenstein:
        raise ValueError("WOLFENSTEIN needs all of lambda, A, rho and eta")
    else:
        return {}
    vud, vus, vub, vcb = map(abs, row)
    return {"vud": vud, "vus": vus, "vub": vub, "vcd": vus, "vcs": vud, "vcb": vcb}
