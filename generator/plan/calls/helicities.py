"""The helicities that do not vanish, and their sectors."""

from itertools import product

Helicity = tuple[int, ...]

MHV = 2


def negative_gluons(helicity: Helicity) -> int:
    """As bits, the gluons of the rarer all-outgoing helicity; in a tie, not gluon 1's.

    Parity makes the two choices equivalent, and the kernels compute this one.
    """
    outgoing = (-helicity[0], -helicity[1], *helicity[2:])
    rarer = -outgoing[0] if sum(outgoing) == 0 else -1 if sum(outgoing) > 0 else 1
    return sum(1 << gluon for gluon, sign in enumerate(outgoing) if sign == rarer)


def sector(helicity: Helicity) -> int:
    """2 for MHV and anti-MHV, 3 for next-to-MHV, and so on."""
    return negative_gluons(helicity).bit_count()


def nonvanishing(n: int, only_mhv: bool) -> tuple[Helicity, ...]:
    """Physical helicities, + before -. Read backward, the list is its own parity image."""
    highest = MHV if only_mhv else n
    return tuple(row for row in product((1, -1), repeat=n) if MHV <= sector(row) <= highest)
