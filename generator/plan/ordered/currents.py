"""Tables for off-shell currents that meet in the middle of each ordered amplitude.

With auxiliary fields every diagram is cubic, and has one vertex whose three branches each hold at
most half of the gluons. So only short currents are stored. At that vertex two branches are joined,
and then meet the third.

The unit of work is a set of gluons. The currents of its parts are joined once, and each of its
words is a signed sum of those joins. Sets that differ only in their labels share one pattern.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..orders import Words, rank
from .words import Word, as_bits, expand, independent, is_permuted, up_to_reversal

Split = tuple[Word, Word]
Spread = list[tuple[int, list[int]]]

# Multiply-adds of a join, for its two sets and for each pair of currents: with the first gluon,
# with another single gluon, and in general.
_FIRST_JOIN, _SINGLE_JOIN, _JOIN = (16, 24), (28, 32), (8, 72)
_TERM_OPERATIONS = 8
_MEETING_OPERATIONS = 16
_LOOK_AHEAD = 96


class Run(NamedTuple):
    """`sets` sets of one pattern, each with `splits` splits and `words` words.

    `spread` is the size of the third branch if all its gluons are permuted, and else 0.
    """

    sets: int
    splits: int
    words: int
    first_term: int
    spread: int


@dataclass(frozen=True)
class Currents:
    """Sets of gluons are bits. Single gluons have the first currents."""

    places: NDArray[np.uint16]  # for each set: its first current, and how many it has
    stored: tuple[Run, ...]
    central: tuple[Run, ...]
    splits: NDArray[np.uint16]  # each set in turn, followed by the left part of each of its splits
    terms: NDArray[np.uint16]  # for each word: a count, then 2 x join, + 1 if it is subtracted
    targets: NDArray[np.uint32]  # for each word and order of the third branch, its amplitude
    spreads: dict[int, Spread]  # by size: the words, up to reversal, from the independent ones
    most_joins: int
    operations: int
    look_ahead: int = _LOOK_AHEAD  # spare entries at the end of `targets`

    @property
    def count(self) -> int:
        return int(self.places[:, 1].sum())


class _Pattern:
    """The words of one set, from the splits of each."""

    def __init__(self, n: int, words: Sequence[Sequence[Split]]) -> None:
        self.n = n
        self.gluons = tuple(sorted(sum(words[0][0], ())))
        self.first_join: dict[Word, int] = {}  # by the left part
        self.joins = self.operations = 0
        self.words = [
            [term for split in splits for term in self._terms(*split)] for splits in words
        ]
        self.operations += _TERM_OPERATIONS * sum(map(len, self.words))

    def _terms(self, left: Word, right: Word) -> list[int]:
        swapped = (len(right), min(right)) < (len(left), min(left))
        if swapped:
            left, right = right, left
        lefts, rights = math.factorial(len(left) - 1), math.factorial(len(right) - 1)
        part = tuple(sorted(left))
        if part not in self.first_join:
            self.first_join[part] = self.joins
            self.joins += lefts * rights
            setup, each = _FIRST_JOIN if left == (0,) else _SINGLE_JOIN if len(left) == 1 else _JOIN
            self.operations += setup + each * lefts * rights
        (left_sign, ones), (right_sign, others) = expand(left, self.n), expand(right, self.n)
        subtracted = swapped != (left_sign != right_sign)
        return [
            2 * (self.first_join[part] + one * rights + other) + subtracted
            for one, other in product(ones, others)
        ]

    def labellings(self) -> Words:
        """For each set of this pattern, what each gluon becomes. Order within the set is kept."""
        letters = range(1, self.n - 1)
        inside = [gluon for gluon in letters if gluon in self.gluons]
        old = inside + [gluon for gluon in letters if gluon not in inside]
        new = [
            (*chosen, *(gluon for gluon in letters if gluon not in chosen))
            for chosen in combinations(letters, len(inside))
        ]
        labels = np.tile(np.arange(self.n, dtype=np.int8), (len(new), 1))
        labels[:, old] = new
        return labels


class _Tables:
    def __init__(self) -> None:
        self.splits: list[int] = []
        self.terms: list[int] = []
        self.most_joins = self.operations = 0

    def add(self, pattern: _Pattern, spread: int = 0) -> Run:
        labellings = pattern.labellings().tolist()
        run = Run(
            len(labellings), len(pattern.first_join), len(pattern.words), len(self.terms), spread
        )
        for labels, part in product(labellings, (pattern.gluons, *pattern.first_join)):
            self.splits.append(as_bits(tuple(labels[gluon] for gluon in part)))
        for terms in pattern.words:
            self.terms += [len(terms), *terms]
        self.most_joins = max(self.most_joins, pattern.joins)
        self.operations += run.sets * pattern.operations
        return run


def plan_currents(n: int) -> Currents:
    tables = _Tables()
    places = np.zeros((2**n, 2), np.uint16)
    places[1 << np.arange(n)] = [(gluon, 1) for gluon in range(n)]
    stored, count = [], n
    for gluons in _short_sets(n):
        pattern = _Pattern(n, [_all_splits(word) for word in independent(gluons, n)])
        stored.append(tables.add(pattern))
        for labels in pattern.labellings()[:, gluons].tolist():
            places[as_bits(labels)] = count, len(pattern.words)
            count += len(pattern.words)

    central, targets, spreads = [], [], {}
    for third, joined in _central_words(n).items():
        pattern = _Pattern(n, list(joined.values()))
        orders = list(independent(third, n))
        each = _MEETING_OPERATIONS * len(orders)
        if spread := len(third) * is_permuted(third, n):
            spreads[spread] = [expand(word, n) for word in up_to_reversal(third)]
            each += 2 * sum(len(sources) - 1 for _, sources in spreads[spread])
            orders = [order for word in up_to_reversal(third) for order in (word, word[::-1])]
        central.append(tables.add(pattern, spread))
        targets.append(_amplitudes(pattern.labellings(), product(joined, orders)))
        tables.operations += central[-1].sets * len(joined) * each + 2 * len(targets[-1])
    return Currents(
        places,
        tuple(stored),
        tuple(central),
        np.array(tables.splits, np.uint16),
        np.array(tables.terms, np.uint16),
        np.concatenate([*targets, np.zeros(_LOOK_AHEAD, np.uint32)]),
        spreads,
        tables.most_joins,
        tables.operations,
    )


def _is_short(gluons: Word, n: int) -> bool:
    """Gluon 0 weighs a little more, which breaks ties."""
    return 2 * len(gluons) + (0 in gluons) <= n


def _short_sets(n: int) -> list[Word]:
    """One of each pattern, small ones first."""
    sets = [
        tuple(sorted((*ends, *range(1, size - len(ends) + 1))))
        for size in range(2, n)
        for ends in ((), (0,), (n - 1,), (0, n - 1))
    ]
    return [gluons for gluons in sets if _is_short(gluons, n)]


def _all_splits(word: Word) -> list[Split]:
    return [(word[:cut], word[cut:]) for cut in range(1, len(word))]


def _central_words(n: int) -> dict[Word, dict[Word, list[Split]]]:
    """For a third branch of each pattern: the words that complete it, and how they split."""
    found: dict[Word, dict[Word, list[Split]]] = defaultdict(lambda: defaultdict(list))
    for i, j, k in combinations(range(n), 3):
        arcs = [tuple(range(i, j)), tuple(range(j, k)), (*range(k, n), *range(i))]
        if not all(_is_short(arc, n) for arc in arcs):
            continue
        chosen = max(range(3), key=lambda index: _as_third(arcs[index], n))
        left, right, third = arcs[chosen - 2], arcs[chosen - 1], arcs[chosen]
        places = [place for place in left + right if 0 < place < n - 1]
        ends = [place for place in third if place in (0, n - 1)]
        gluons = tuple(sorted((*ends, *range(len(places) + 1, n - 1))))
        for letters in permutations(range(1, len(places) + 1)):
            gluon_at = dict(zip(places, letters, strict=True))
            word = tuple(gluon_at.get(place, place) for place in left + right)
            found[gluons][word].append((word[: len(left)], word[len(left) :]))
    return found


def _as_third(arc: Word, n: int) -> tuple[int, ...]:
    """A large third branch leaves few joins; one that holds both ends leaves many words."""
    ends = (0 in arc) + (n - 1 in arc)
    return ends < 2, len(arc), -ends


def _amplitudes(labellings: Words, halves: Iterable[tuple[Word, Word]]) -> NDArray[np.uint32]:
    """The number of the amplitude that each pair of words closes to, under each labelling."""
    cycles = [one + other for one, other in halves]
    orders = np.array([(*c[c.index(0) :], *c[: c.index(0)])[1:-1] for c in cycles], np.int8)
    return np.concatenate([rank(labels[orders]).astype(np.uint32) for labels in labellings])
