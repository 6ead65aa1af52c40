"""Checks what users pass, and brings it to one row per point without copying it."""

from __future__ import annotations

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import contract
from .channels import crossed, read_channel, valid_form
from .columns import from_fields

Shape = tuple[int, ...]
COMPLEX = ("weights", "amplitudes")
_SIGNS = {"+": 1, "-": -1}


def numbers(value: ArrayLike | None, name: str) -> NDArray[Any]:
    """Real ones, unless the input of this name is complex."""
    is_complex = name in COMPLEX
    what = "numbers" if is_complex else "real numbers"
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O" and value is not None:
            array = array.astype(complex if is_complex else float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a regular array of {what}: {error}") from None
    if array.dtype.kind not in "iuf" + "c" * is_complex:
        raise ValueError(f"{name} must hold {what}, not {array.dtype}")
    return array


def items(value: ArrayLike, name: str, item: Shape) -> NDArray[Any]:
    array = numbers(value, name)
    if array.shape[-len(item) :] != item:
        axes = ", ".join(map(str, item))
        raise ValueError(f"{name} must have shape (..., {axes}), but have shape {array.shape}")
    return array


def momenta(p: ArrayLike, n: int, noun: str) -> NDArray[Any]:
    is_structured = isinstance(p, np.ndarray) and p.dtype.names
    array = numbers(from_fields(np.asarray(p)) if is_structured else p, "momenta")
    if array.shape == (0,):
        return array.reshape(0, n, 4)
    if array.shape[-2:] != (n, 4):
        hint = ": the last two axes look swapped" if array.shape[-2:] == (4, n) else ""
        raise ValueError(
            f"momenta must have shape ({n}, 4) or (..., {n}, 4), one (E, px, py, pz) for each "
            f"of {n} {noun}s, but have shape {array.shape}{hint}"
        )
    return array


def helicities(helicity: ArrayLike, n: int) -> NDArray[Any]:
    if isinstance(helicity, str):
        return np.array(_parse(helicity, n, ""), np.int8)
    try:
        array = np.asarray(helicity)
    except ValueError:
        raise ValueError(f"helicity must have {n} entries in every row") from None
    if array.dtype.kind == "U":
        rows = [_parse(text, n, f" of point {i}") for i, text in enumerate(array.ravel().tolist())]
        return np.array(rows, np.int8).reshape(*array.shape, n)
    if array.shape == (0,):
        array = array.reshape(0, n)
    if array.dtype.kind not in "iuf" or array.shape[-1:] != (n,):
        raise ValueError(
            f"helicity must be {n} values +1 or -1, a string such as {'+' * n!r}, or one such row "
            f"for each point, but is {array.dtype} of shape {array.shape}"
        )
    return array


def _parse(text: str, n: int, where: str) -> list[int]:
    if len(text) != n or not set(text) <= _SIGNS.keys():
        raise ValueError(f"helicity {text!r}{where} must be {n} characters, each + or -")
    return [_SIGNS[character] for character in text]


def as_signs(helicity: NDArray[Any]) -> NDArray[np.int8]:
    """For C. Any value but +1 and -1 stays wrong, and is reported there with its point."""
    if helicity.dtype == np.int8:
        return np.ascontiguousarray(helicity)
    signs: NDArray[np.int8] = (helicity == 1).view(np.int8) - (helicity == -1).view(np.int8)
    return np.ascontiguousarray(signs)


def codes(
    pdg: ArrayLike | None, n: int, lines: int, pair: str | None, all_outgoing: bool
) -> NDArray[Any]:
    """Text is a process, which is physical whatever the momenta are."""
    if pdg is None:
        raise ValueError(
            f"this module has many channels, so pass pdg= or call process() first; "
            f"{valid_form(n, lines, pair)}"
        )
    if isinstance(pdg, str):
        physical = read_channel(pdg, n, lines, pair).pdg
        return np.array(crossed(physical) if all_outgoing else physical, np.intc)
    array = numbers(pdg, "pdg")
    if array.shape == (0,):
        array = array.reshape(0, n)
    if array.shape[-1:] != (n,):
        raise ValueError(
            f"pdg must be {n} codes, or one such row for each point, but has shape {array.shape}; "
            f"{valid_form(n, lines, pair)}"
        )
    return array


def channel_rows(pdg: ArrayLike, n: int) -> NDArray[Any]:
    if isinstance(pdg, str):
        raise ValueError(f"pdg must be rows of codes here, such as channels_of({pdg!r}) gives")
    array = numbers(pdg, "pdg")
    if array.shape != (0,) and array.shape[1:] != (n,):
        raise ValueError(
            f"pdg must have shape (k, {n}), a row for each channel, but has shape {array.shape}"
        )
    return array.reshape(-1, n)


def crossed_rows(pdg: NDArray[Any]) -> NDArray[Any]:
    return np.where((np.arange(pdg.shape[1]) < 2) & (pdg != contract.GLUON), -pdg, pdg)


def as_codes(pdg: NDArray[Any]) -> NDArray[np.intc]:
    """For C. A value that the conversion changes becomes 0, which is reported with its point."""
    if pdg.dtype == np.intc:
        return np.require(pdg, requirements=["C", "A"])
    with np.errstate(invalid="ignore"):
        narrow: NDArray[np.intc] = pdg.astype(np.intc, order="C")
    narrow *= narrow == pdg
    return narrow


def per_point(array: NDArray[Any], name: str, batch: Shape, item: Shape) -> NDArray[Any]:
    """`array` with one `item` for each point of the batch, along its first axis."""
    if array.shape != batch + item:
        try:
            array = np.broadcast_to(array, batch + item)
        except ValueError:
            raise ValueError(
                f"{name} has shape {array.shape}, but these points need {batch + item}"
            ) from None
    return array.reshape(math.prod(batch), *item)


def flags(average: bool, incoming: int) -> int:
    if incoming not in (0, 2):
        raise ValueError(f"incoming must be 2, or 0 for all-outgoing momenta, not {incoming!r}")
    return (contract.AVERAGE if average else 0) | (0 if incoming else contract.ALL_OUTGOING)


def check_options(threads: int, errors: str) -> None:
    if not hasattr(threads, "__index__") or operator.index(threads) < 1:
        raise ValueError(f"threads must be a positive integer, not {threads!r}")
    if errors not in ("raise", "nan"):
        raise ValueError(f"errors must be 'raise' or 'nan', not {errors!r}")
