"""How coarsely a file's numbers were rounded, told from the numbers themselves."""

from dataclasses import dataclass

import numpy as np

from ..formats.blocks import Floats

_SAMPLE = 3000
_MOST_DECIMALS = 7  # with more, the modules' own tolerance is enough


def _last_place(values: Floats) -> float:
    """The unit of the last decimal, or 0. A few odd values among round ones are no rounding."""
    for decimals in range(_MOST_DECIMALS + 1):
        units = values * 10.0**decimals
        if (np.abs(units - np.rint(units)) <= 1e-14 * units).all():
            in_use = np.count_nonzero(np.rint(units) % 10)
            return 10.0**-decimals if 3 * in_use > len(values) else 0.0
    return 0.0


def _magnitude(values: Floats) -> Floats:
    with np.errstate(all="ignore"):
        powers: Floats = 10 ** np.floor(np.log10(np.abs(values)))
    return powers


@dataclass(frozen=True)
class Digits:
    """The last place of numbers written as %.3f, and of the mantissas of those written as %.4e."""

    fixed: float
    floating: float

    @classmethod
    def of(cls, values: Floats) -> "Digits":
        sample = np.abs(values[:_SAMPLE]).ravel()
        sample = sample[(sample > 1e-100) & (sample < 1e100)]
        return cls(_last_place(sample), _last_place(sample / _magnitude(sample)))

    def __bool__(self) -> bool:
        return bool(self.fixed or self.floating)

    def error(self, values: Floats) -> Floats:
        return np.fmax(self.fixed, self.floating * _magnitude(np.nan_to_num(values))) / 2
