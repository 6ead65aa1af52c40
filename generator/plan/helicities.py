"""Helicities, as the bits of the partons that are negative when all are outgoing."""

from itertools import product

from ..colour.primitives import Pairing

Helicity = tuple[int, ...]

MHV = 2


def physical_helicities(n: int) -> list[Helicity]:
    """+ before -. Read backward, the list is its own parity image."""
    return list(product((1, -1), repeat=n))


def as_negative(helicity: Helicity) -> int:
    return sum(1 << parton for parton, sign in enumerate(helicity) if (sign < 0) != (parton < 2))


def computed(negative: int, n: int) -> int:
    """Of a helicity and its parity image, the one with fewer negative; in a tie, not parton 0."""
    return negative ^ (2**n - 1) if 2 * negative.bit_count() + negative % 2 > n else negative


def is_conserved(negative: int, pairing: Pairing) -> bool:
    """Whether each line has one negative end."""
    return all(
        (negative >> 2 * line ^ negative >> 2 * other + 1) & 1
        for line, other in enumerate(pairing.partners)
    )
