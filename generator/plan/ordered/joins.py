"""The words of one set of partons, as signed sums of the joins of its parts."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

from ..orders import Words
from .words import Split, Vocabulary, Word

# Multiply-adds of each kind of join: for its two sets, for each left current, and for each pair.
_JOIN_OPERATIONS = {
    "single_gluon": (15, 0, 20),
    "gluons": (8, 16, 56),
    "single_gluon_to_quark": (11, 0, 8),
    "gluon_to_quark": (8, 10, 12),
    "quarks": (10, 0, 20),
    "single_gluon_to_top": (11, 4, 16),
    "gluon_to_top": (8, 20, 24),
    "top_pair": (10, 0, 36),
}


class Joins:
    """Each split joins all currents of its left part with all of its right part, once.

    `words` has the terms of each word: 2 x join, + 1 if it is subtracted. With `negated`, all signs
    are the other way.
    """

    def __init__(
        self, vocabulary: Vocabulary, words: Sequence[Sequence[Split]], negated: bool = False
    ) -> None:
        self._vocabulary = vocabulary
        self.partons = tuple(sorted(sum(words[0][0], ())))
        self.first_join: dict[Word, int] = {}  # by the left part
        self.kinds: list[str] = []  # of each split
        self.count = self.operations = 0
        self.words = [
            [term ^ negated for split in splits for term in self._terms(*split)] for splits in words
        ]
        self.width = vocabulary.width(self.partons)
        self.operations += 2 * self.width * sum(map(len, self.words))

    @property
    def parts(self) -> list[Word]:
        """The left and right part of each split."""
        rights = [tuple(p for p in self.partons if p not in left) for left in self.first_join]
        return [*self.first_join, *rights]

    def _side(self, word: Word) -> tuple[int, ...]:
        """Gluons stand left of quarks, and those of antiquarks; then small sets go first."""
        ends = self._vocabulary.open_ends(word)
        return 1 + ends[0] % 2 if ends else 0, len(word), min(word)

    def _kind(self, left: Word, right: Word) -> str:
        one, other = map(self._vocabulary.field, (left, right))
        if one == "gluon" and len(left) == 1 and left[0] != self._vocabulary.boson:
            return "single_gluon" if one == other else f"single_gluon_to_{other}"
        return f"gluon_to_{other}" if one != other else "top_pair" if one == "top" else f"{one}s"

    def _terms(self, left: Word, right: Word) -> list[int]:
        vocabulary = self._vocabulary
        swapped = self._side(right) < self._side(left)
        if swapped:
            left, right = right, left
        part = tuple(sorted(left))
        lefts, rights = len(vocabulary.stored(part)), len(vocabulary.stored(tuple(sorted(right))))
        if part not in self.first_join:
            self.first_join[part] = self.count
            self.count += lefts * rights
            self.kinds.append(self._kind(left, right))
            setup, each_left, each = _JOIN_OPERATIONS[self.kinds[-1]]
            self.operations += setup + lefts * (each_left + each * rights)
        (left_sign, ones), (right_sign, others) = vocabulary.expand(left), vocabulary.expand(right)
        subtracted = swapped != (left_sign != right_sign)
        return [
            2 * (self.first_join[part] + one * rights + other) + subtracted
            for one, other in product(ones, others)
        ]

    def labellings(self) -> Words:
        """For each set of this pattern, what each parton becomes. Order within the set is kept."""
        n = self._vocabulary.partons.n
        letters = range(self._vocabulary.fixed, n)
        inside = [gluon for gluon in letters if gluon in self.partons]
        old = inside + [gluon for gluon in letters if gluon not in inside]
        new = [
            (*chosen, *(gluon for gluon in letters if gluon not in chosen))
            for chosen in combinations(letters, len(inside))
        ]
        labels = np.tile(np.arange(n + 1, dtype=np.int8), (len(new), 1))
        labels[:, old] = new
        return labels
