"""What is asked for: a channel, the colours and the basis. Legs count from 1 here."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gluonplet.runtime.shipped.channels import Channel, read_any_channel, read_channel
from gluonplet.runtime.shipped.contract import GLUON, LEPTONS, MOST_MHV_GLUONS

from ..colour.counting import basis_size
from ..colour.partons import Partons
from ..colour.primitives import Order, Pairing, primitive_orders, public_orders
from ..errors import UsageError
from ..request import colours, whole_number

FEWEST_PARTONS = 3
MOST_PARTONS = MOST_MHV_GLUONS

# A number of gluons, a text such as "u u~ > g g", or PDG codes.
Process = int | str | Sequence[int]


@dataclass(frozen=True)
class Problem:
    channel: Channel
    nc: int | None
    even: bool

    @classmethod
    def checked(cls, process: object, nc: object, full: bool = False) -> "Problem":
        channel = _channel(process)
        return cls(channel, None if nc is None else colours(nc), not (full or channel.lines))

    @property
    def partons(self) -> Partons:
        return Partons(self.channel.partons, self.channel.lines)

    @property
    def name(self) -> str:
        return str(self.channel) if self.channel.lines else f"{self.partons.n} gluons"

    @property
    def group(self) -> str:
        return "symbolic Nc" if self.nc is None else f"Nc = {self.nc}"

    @property
    def size(self) -> int:
        return basis_size(self.partons, self.nc, self.even)

    @property
    def primitives(self) -> int:
        """How many orders each pairing has."""
        return math.factorial(self.partons.n - 2) // math.factorial(self.partons.lines)

    @property
    def pairings(self) -> int:
        """How many ways to pair quarks with antiquarks the flavours allow."""
        return len(self.channel.pairings)

    @property
    def orders(self) -> list[Order]:
        """The columns of the kinematic factors, as partons of the standard order."""
        if not self.channel.lines:
            return public_orders(self.partons, ())
        first = primitive_orders(self.partons)
        return [Pairing(each).relabel(order) for each in self.channel.pairings for order in first]

    def leg(self, parton: int) -> int:
        """Where a particle of the standard order stands in the process."""
        return self.channel.legs[parton - 1] + 1


def _channel(process: object) -> Channel:
    # An array without axes claims to be iterable, but is a number.
    if not isinstance(process, Iterable) or getattr(process, "ndim", None) == 0:
        return read_channel([GLUON] * whole_number("n", process, FEWEST_PARTONS, MOST_PARTONS))
    try:
        channel = read_any_channel(process)
    except ValueError as error:
        raise UsageError(str(error)) from None
    fewest = FEWEST_PARTONS - (channel.pair == LEPTONS)
    whole_number("the number of partons", channel.partons, fewest, MOST_PARTONS)
    return channel
