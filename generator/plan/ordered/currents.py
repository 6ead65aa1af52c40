"""Tables for off-shell currents that meet in the middle of each ordered amplitude.

With auxiliary fields every diagram is cubic, and has one vertex whose three branches each hold at
most about half of the partons. So only short currents are stored. At that vertex two branches are
joined, and then meet the third.

The unit of work is a set of partons. Sets that differ only in their gluons' labels share a pattern.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..helicities import Legs
from ..orders import Words, order_numbers
from .joins import Joins
from .words import Split, Vocabulary, Word, as_bits, up_to_reversal

Spread = list[tuple[int, list[int]]]

LOOK_AHEAD = 96  # spare entries at the end of the targets
MOST_HELICITIES = 32  # at once: they are the bits of one word
CACHE_BYTES = 2**21  # that those may fill
NO_END = 15  # in place of an open quark
_PARTONS_FOR_HEAVY_ENDS = (7, 9)
_MOST_SOURCES_TO_COMPARE = 7


class Run(NamedTuple):
    """`sets` sets of one pattern, each with `splits` splits and `words` currents of this `width`.

    `spread` is the size of the third branch if its words are sums of the stored ones, and else 0.
    """

    sets: int
    splits: int
    words: int
    width: int
    first_term: int
    spread: int


@dataclass(frozen=True)
class Currents:
    """Sets of partons are bits. Sizes are in complex numbers."""

    # For each set: where its currents begin, how many it has, their width, and its open quark.
    places: NDArray[np.uint16]
    stored: tuple[Run, ...]
    central: tuple[Run, ...]
    splits: NDArray[np.uint16]  # each set in turn, followed by the left part of each of its splits
    terms: NDArray[np.uint16]  # for each word: a count, then its terms
    targets: NDArray[np.uint32]  # for each word and order of the third branch, its amplitude
    spreads: dict[int, Spread]  # by size: the words, up to reversal, from the stored ones
    kinds: dict[Run, list[str]]  # of the join of each split
    joins_size: int
    set_operations: dict[int, int]  # of the joins and words of each set
    meeting_operations: int

    def operations(self, helicities: Sequence[int]) -> int:
        """For helicities that are taken together, and so share what they can."""
        return self.meeting_operations * len(helicities) + sum(
            count * len({negative & partons for negative in helicities})
            for partons, count in self.set_operations.items()
        )

    @property
    def size(self) -> int:
        return int(self.places[:, 1].astype(int) @ self.places[:, 2])


class _Tables:
    def __init__(self) -> None:
        self.splits: list[int] = []
        self.terms: list[int] = []
        self.set_operations: Counter[int] = Counter()
        self.kinds: dict[Run, list[str]] = {}
        self.joins_size = 0

    def add(self, joins: Joins, labellings: Words, spread: int = 0) -> Run:
        sizes = len(labellings), len(joins.first_join), len(joins.words)
        run = Run(*sizes, joins.width, len(self.terms), spread)
        self.kinds[run] = joins.kinds
        for labels, part in product(labellings.tolist(), (joins.partons, *joins.first_join)):
            self.splits.append(as_bits(tuple(labels[parton] for parton in part)))
        for terms in joins.words:
            self.terms += [len(terms), *terms]
        self.joins_size = max(self.joins_size, joins.count * joins.width)
        for members in labellings[:, joins.partons].tolist():
            self.set_operations[as_bits(members)] += joins.operations
        return run


class _Centre(NamedTuple):
    """Any weights of the partons give each diagram one centre, and any branch can be the third."""

    weight_of_ends: float
    avoids_ends: bool = True

    def as_third(self, arc: Word) -> tuple[int, ...]:
        """A large third branch leaves few joins; one that holds both ends leaves many words.

        It is never a single parton, which might be the gauge vector's.
        """
        ends = (0 in arc) + (1 in arc)
        return self.avoids_ends and ends < 2, len(arc), -ends


def plan_currents(legs: Legs, emitter: int = 0, pinned: bool = False) -> Currents:
    """Of a few ways to find the centre, the least work: for one helicity, or if the process is
    small and has several quark lines or relations, for its sum."""
    vocabulary, (n, lines) = Vocabulary(legs, emitter, pinned), legs.partons
    weights = (0.6, 1) if pinned else (1, 2) if n in _PARTONS_FOR_HEAVY_ENDS else (1,)
    centres, helicities = [_Centre(weight) for weight in weights], [0]
    if pinned or (lines > 1 and legs.sources <= _MOST_SOURCES_TO_COMPARE):
        centres.append(_Centre(1, avoids_ends=False))
        helicities = legs.beyond_mhv()
    plans = (_plan(vocabulary, centre) for centre in centres)
    return min(plans, key=lambda currents: currents.operations(helicities))


def _plan(vocabulary: Vocabulary, centre: _Centre) -> Currents:
    sources, tables = vocabulary.legs.sources, _Tables()
    joined_words = _central_words(vocabulary, centre)
    # The meeting of two quark currents is antisymmetric, like a vertex: the quark goes first.
    meetings = {
        third: Joins(
            vocabulary,
            list(joined.values()),
            negated=any(end % 2 == 0 for end in vocabulary.open_ends(third)),
        )
        for third, joined in joined_words.items()
    }

    places = np.zeros((2**sources, 4), np.uint16)
    size = 0

    def place(members: Word, count: int) -> None:
        nonlocal size
        width, ends = vocabulary.width(members), vocabulary.open_ends(members)
        places[as_bits(members)] = size, count, width, ends[0] if ends else NO_END
        size += count * width

    for parton in range(sources):
        place((parton,), 1)
    stored = []
    branches = [*meetings, *(part for joins in meetings.values() for part in joins.parts)]
    for joins in _needed_patterns(vocabulary, branches):
        labellings = joins.labellings()
        stored.append(tables.add(joins, labellings))
        for members in labellings[:, joins.partons].tolist():
            place(members, len(joins.words))

    central, targets, spreads, operations = [], [], {}, 0
    for third, joins in meetings.items():
        orders, labellings = list(vocabulary.stored(third)), joins.labellings()
        each = 4 * joins.width * len(orders)
        partons, boson = vocabulary.parted(third)
        if spread := len(partons) * (len(partons) > 1 and vocabulary.is_permuted(third)):
            words = up_to_reversal(partons)
            spreads[spread] = [vocabulary.expand(word + boson) for word in words]
            each += 2 * sum(len(terms) - 1 for _, terms in spreads[spread])
            orders = [order for word in words for order in (word, word[::-1])]
        central.append(tables.add(joins, labellings, spread))
        targets.append(_amplitudes(vocabulary, labellings, product(joined_words[third], orders)))
        operations += len(labellings) * len(joins.words) * each + 2 * len(targets[-1])
    return Currents(
        places,
        tuple(stored),
        tuple(central),
        np.array(tables.splits, np.uint16),
        np.array(tables.terms, np.uint16),
        np.concatenate([*targets, np.zeros(LOOK_AHEAD, np.uint32)]),
        spreads,
        tables.kinds,
        tables.joins_size,
        tables.set_operations,
        operations,
    )


def _needed_patterns(vocabulary: Vocabulary, branches: list[Word]) -> list[Joins]:
    """The joins for these branches and all their parts, small sets first."""
    found: dict[Word, Joins] = {}
    while branches:
        pattern = vocabulary.pattern(branches.pop())
        if len(pattern) > 1 and pattern not in found:
            words = [vocabulary.splits(word) for word in vocabulary.stored(pattern)]
            found[pattern] = Joins(vocabulary, words)
            branches += found[pattern].parts
    return [found[pattern] for pattern in sorted(found, key=lambda word: (len(word), word))]


def _vertices(vocabulary: Vocabulary, order: Word) -> Iterator[list[Word]]:
    """The three branches of each vertex that a diagram of this order could have."""
    boson = (vocabulary.boson,) * vocabulary.legs.leptons
    for i, j, k in combinations(range(len(order)), 3):
        arcs = [order[i:j], order[j:k], order[k:] + order[:i]]
        for holder in range(3 if boson else 1):
            yield [arc + boson * (index == holder) for index, arc in enumerate(arcs)]
    for i, j in combinations(range(len(order) if boson else 0), 2):
        for one, other in permutations((order[i:j], order[j:] + order[:i])):
            if vocabulary.open_ends(other) == (2 * vocabulary.emitter,):
                yield [one, boson, other]


def _central_words(vocabulary: Vocabulary, centre: _Centre) -> dict[Word, dict[Word, list[Split]]]:
    """For a third branch of each pattern: the words that complete it, and how they split."""
    n, fixed = vocabulary.partons.n, vocabulary.fixed
    found: dict[Word, dict[Word, list[Split]]] = defaultdict(lambda: defaultdict(list))

    def weight(word: Word) -> float:
        """Parton 0 weighs a little more, which breaks ties."""
        return sum(centre.weight_of_ends if parton < 2 else 1 for parton in word) + (0 in word) / 2

    half = weight(tuple(range(vocabulary.legs.sources))) / 2
    for arcs in (arcs for order in vocabulary.skeletons for arcs in _vertices(vocabulary, order)):
        if not all(weight(arc) < half and vocabulary.has_current(arc) for arc in arcs):
            continue
        chosen = max(range(3), key=lambda index: centre.as_third(arcs[index]))
        left, right = arcs[chosen - 2], arcs[chosen - 1]
        gluons = range(fixed, fixed + sum(map(vocabulary.is_free, left + right)))
        third = vocabulary.filled(tuple(sorted(arcs[chosen])), range(gluons.stop, n))
        for letters in permutations(gluons):
            word = vocabulary.filled(left + right, letters)
            splits = found[third][sum(vocabulary.parted(word), ())]
            if (split := (word[: len(left)], word[len(left) :])) not in splits:
                splits.append(split)
    return found


def _amplitudes(
    vocabulary: Vocabulary, labellings: Words, halves: Iterable[tuple[Word, Word]]
) -> NDArray[np.uint32]:
    """The number of the amplitude that each pair of words closes to, under each labelling."""
    cycles = [vocabulary.parted(one + other)[0] for one, other in halves]
    inner = np.array([(*c[c.index(0) :], *c[: c.index(0)])[1:-1] for c in cycles], np.int8)
    numbers = [order_numbers(vocabulary.partons, labels[inner]) for labels in labellings]
    return np.concatenate(numbers).astype(np.uint32)
