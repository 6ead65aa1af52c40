"""The masses, widths and couplings of a folder with a pair, and the values that they may have."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Mapping
from numbers import Number
from typing import Any

from .channels import Channel
from .contract import LEPTONS, PARAMETERS

_POSITIVE, _WIDTHS = ("alpha", "mz", "mw", "mt"), ("wz", "ww")
# In Python sin2w is one number, which may be complex.
_NAMES = [name for fields in PARAMETERS.values() for name in fields if name != "sin2w_imag"]


class Parameters(Mapping[str, Any]):
    """Read-only. Until sin2w is given, it follows the masses."""

    def __init__(self, pair: str | None, given: Mapping[str, Any]) -> None:
        """The names of the other pair are checked and dropped, so that one card serves both."""
        defaults = PARAMETERS[pair] if pair else {}
        values = {name: checked(name, value) for name, value in given.items()}
        self._given = {name: value for name, value in values.items() if name in defaults}
        self._pair = pair
        self._values = {name: defaults[name] for name in _NAMES if name in defaults} | self._given
        if pair == LEPTONS and "sin2w" not in self._given:
            mw, mz = self["mw"], self["mz"]
            self._values["sin2w"] = 1 - (mw / mz) * (mw / mz)
            if not 0 < self["sin2w"] < 1:
                raise ValueError(
                    f"sin2w = 1 - mw^2/mz^2 must lie between 0 and 1, but mw is {mw:.9g} and mz is "
                    f"{mz:.9g}: set sin2w too"
                )

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._values,)  # each folder has this class under a name of its own

    def given(self) -> dict[str, Any]:
        """Those that are not left to their defaults."""
        return dict(self._given)

    def check_coupling(self, channel: Channel) -> None:
        if channel.ckm and not self[channel.ckm]:
            raise ValueError(
                f"{str(channel)!r} has the CKM element {channel.ckm}, which is 0: set it with "
                f"with_parameters({channel.ckm}=...)"
            )

    def fields(self) -> dict[str, float]:
        """As the C structure has them."""
        if self._pair != LEPTONS:
            return dict(self._values)
        sin2w = self._given.get("sin2w", 0.0)
        return self._values | {"sin2w": sin2w.real, "sin2w_imag": sin2w.imag}


def checked(name: str, value: Any) -> Any:
    """As a float, or a complex sin2w."""
    if name not in _NAMES:
        raise ValueError(f"{name!r} is not a parameter: they are {', '.join(_NAMES)}")
    scalar: Any = value.item() if getattr(value, "ndim", None) == 0 else value
    try:
        number = complex(scalar)
    except (TypeError, ValueError, OverflowError):
        number = cmath.nan
    if isinstance(scalar, bool) or not isinstance(scalar, Number) or not cmath.isfinite(number):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    if name == "sin2w":
        holds, rule = 0 < number.real < 1, "have a real part between 0 and 1"
    elif number.imag:
        holds, rule = False, "be real"
    elif name in _POSITIVE:
        holds, rule = number.real > 0, "be positive"
    elif name in _WIDTHS:
        holds, rule = number.real >= 0, "not be negative"
    else:
        holds, rule = 0 <= number.real <= 1, "be a magnitude, from 0 to 1"
    if not holds:
        raise ValueError(f"{name} must {rule}, but is {scalar}")
    return number if number.imag else number.real
