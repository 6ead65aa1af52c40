"""The colour sum of two quark lines, through their strings of generators.

The order (q1, alpha, qbar2, beta, q2, gamma, qbar1) has the colour factor

    (alpha)_(q1 qbar2) (gamma)_(q2 qbar1), if beta is empty,
    - 1/Nc times the sum of (alpha beta1 gamma)_(q1 qbar1) (-beta2 reversed)_(q2 qbar2),

over the ways to deal beta into two words. These are fewer than the orders. Their overlaps do not
change if the gluons are relabelled or the antiquarks exchanged, so they fall into small blocks.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import compress, pairwise, permutations, product

import numpy as np

from ...colour.partons import Partons
from ..orders import full_orders
from ..program import Builder, Codelet, Term
from .forms import Floats, Form, factorise
from .fourier import offsets, plan_transform

Word = tuple[int, ...]
# Whether the strings run to the other line's antiquark; then that from each quark.
Strings = tuple[bool, Word, Word]

_FIRST_GLUON = 4


@dataclass(frozen=True)
class TwoStrings:
    """The codelet gives the part that is even in the antiquarks, and then the odd one."""

    codelet: Codelet
    form: Form

    @property
    def operations(self) -> int:
        return 2 * self.codelet.program.operations + self.form.operations


def plan_two_strings(partons: Partons, nc: int) -> TwoStrings:
    words, cuts = list(permutations(range(_FIRST_GLUON, partons.n))), range(partons.gluons + 1)
    transform, builder = plan_transform(partons.gluons), Builder(len(full_orders(partons)))
    [level], strings = transform.levels, _strings(partons, nc, builder)
    half = len(cuts) * len(words)
    # One cut is finished before the next, which keeps few values alive.
    outputs: dict[int, Term] = {}
    for cut, (start, parity) in product(cuts, ((0, 1), (half, -1))):
        pairs = ([strings[way, w[:cut], w[cut:]] for way in (False, True)] for w in words)
        sums = [builder.add([(1, same), (parity, crossed)]) for same, crossed in pairs]
        places = range(start + cut, start + half, len(cuts))
        outputs |= zip(places, builder.run(level.codelets[0].program, sums), strict=True)
    program = builder.finish(outputs.values())

    matrices = {}
    for start, parity in ((0, 1), (half, -1)):
        blocks = [
            transform.apply(_overlaps(words, *two, parity, nc)) for two in product(cuts, cuts)
        ]
        for diagram, offset in offsets(partons.gluons).items():
            rows = len(blocks[0][diagram])
            whole = np.reshape([each[diagram] for each in blocks], (len(cuts), -1, rows, rows))
            matrix = whole.transpose(2, 0, 3, 1).reshape(rows * len(cuts), -1)
            matrices[start + offset * len(cuts), rows] = matrix
    codelet = Codelet(program, range(program.inputs), list(outputs))
    return TwoStrings(codelet, factorise(matrices, math.factorial(partons.gluons)))


def _strings(partons: Partons, nc: int, builder: Builder) -> dict[Strings, Term]:
    """The coefficient of each, from the ordered amplitudes."""
    terms: dict[Strings, list[tuple[float, Term]]] = defaultdict(list)
    for order, amplitude in zip(
        map(tuple, full_orders(partons).tolist()), builder.inputs, strict=True
    ):
        opening, closing = order.index(3), order.index(2)
        alpha, beta, gamma = order[1:opening], order[opening + 1 : closing], order[closing + 1 : -1]
        if not beta:
            terms[True, alpha, gamma].append((1, amplitude))
        for stays in product((True, False), repeat=len(beta)):
            moved = tuple(gluon for gluon, kept in zip(beta, stays, strict=True) if not kept)
            key = False, (*alpha, *compress(beta, stays), *gamma), moved[::-1]
            terms[key].append((-((-1) ** len(moved)) / nc, amplitude))
    return {key: builder.add(own) for key, own in terms.items()}


def _overlaps(words: list[Word], cut: int, other_cut: int, parity: int, nc: int) -> Floats:
    """Of the first word with each, where each is cut into its two strings."""
    own = False, words[0][:cut], words[0][cut:]
    same, crossed = (
        np.array([_overlap(own, (way, w[:other_cut], w[other_cut:]), nc) for w in words])
        for way in (False, True)
    )
    overlaps: Floats = (same + parity * crossed) / 2
    return overlaps


def _overlap(one: Strings, other: Strings, nc: int) -> float:
    """In U(Nc) it is Nc for each closed line. A gluon's U(1) is taken out with -1/Nc."""
    gluons, total = one[1] + one[2], 0.0
    for is_kept in product((True, False), repeat=len(gluons)):
        kept = set(compress(gluons, is_kept))
        before = {after: place for place, after in _successors(one, kept).items()}
        line = {place: before[after] for place, after in _successors(other, kept).items()}
        loops = 0
        while line:
            place, loops = next(iter(line)), loops + 1
            while place in line:
                place = line.pop(place)
        total += float(nc) ** loops * (-1 / nc) ** (len(gluons) - len(kept))
    return total


def _successors(strings: Strings, kept: set[int]) -> dict[int, int]:
    """Each line's quark and antiquark count as one place, with the number of the line."""
    crossed, words = strings[0], strings[1:]
    paths = (
        [line, *(g for g in word if g in kept), line ^ crossed] for line, word in enumerate(words)
    )
    return {place: after for path in paths for place, after in pairwise(path)}
