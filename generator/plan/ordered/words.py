"""The currents of a set of gluons: which words are independent, and how the others follow.

Gluons count from 0. In A(1, sigma, n) the last one always stands just before the first, and the
others are permuted. Cubic vertices are antisymmetric, so k gluons have (k-1)! independent currents.
"""

from collections.abc import Iterator
from functools import cache
from itertools import permutations

Word = tuple[int, ...]


def as_bits(word: Word) -> int:
    return sum(1 << gluon for gluon in word)


def is_permuted(word: Word, n: int) -> bool:
    return 0 not in word and n - 1 not in word


@cache
def independent(gluons: Word, n: int) -> dict[Word, int]:
    """Numbers the words of these sorted gluons whose currents are stored."""
    letters = tuple(gluon for gluon in gluons if 0 < gluon < n - 1)
    if letters == gluons:
        words = [(letters[0], *rest) for rest in permutations(letters[1:])]
    elif n - 1 not in gluons:
        words = [(0, *rest) for rest in permutations(letters)]
    elif 0 not in gluons:
        words = [(*rest, n - 1) for rest in permutations(letters)]
    else:
        words = [
            (*rest[:place], n - 1, 0, *rest[place:])
            for place in range(len(letters) + 1)
            for rest in permutations(letters)
        ]
    return {word: number for number, word in enumerate(words)}


def expand(word: Word, n: int) -> tuple[int, list[int]]:
    """The current of `word` as a sign times a sum of independent ones (Kleiss and Kuijf)."""
    numbers = independent(tuple(sorted(word)), n)
    if word in numbers:
        return 1, [numbers[word]]
    place = word.index(min(word))
    shuffles = _shuffles(word[:place][::-1], word[place + 1 :])
    return (-1) ** place, [numbers[word[place], *rest] for rest in shuffles]


def _shuffles(one: Word, other: Word) -> Iterator[Word]:
    if not (one and other):
        yield one + other
        return
    yield from ((one[0], *rest) for rest in _shuffles(one[1:], other))
    yield from ((other[0], *rest) for rest in _shuffles(one, other[1:]))


def up_to_reversal(gluons: Word) -> list[Word]:
    """Of each word and its reverse, the one with its lowest gluon nearer the front."""
    lowest = min(gluons)
    return [
        word
        for word in permutations(gluons)
        if (word.index(lowest), word) < (word[::-1].index(lowest), word[::-1])
    ]
