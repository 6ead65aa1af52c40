"""Permutations in bulk. They are rows of an array, numbered in lexicographic order."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

Words = NDArray[np.int8]
Indices = NDArray[np.int64]


@cache
def all_orders(length: int) -> Words:
    if length == 0:
        return np.zeros((1, 0), np.int8)
    rest = all_orders(length - 1)
    blocks = [np.insert(rest + (rest >= first), 0, first, axis=1) for first in range(length)]
    return np.asfortranarray(np.concatenate(blocks), np.int8)


@cache
def full_orders(n: int) -> Words:
    """The gluons of each A(1, sigma, n), counted from 0."""
    return np.insert(all_orders(n - 2) + np.int8(1), [0, n - 2], [0, n - 1], axis=1)


def rank(words: Words) -> Indices:
    """The number of each word among the orders of its own letters."""
    length = words.shape[1]
    letters = np.ascontiguousarray(words.T)
    ranks = np.zeros(len(words), np.int64)
    for position in range(length):
        ranks *= length - position
        ranks += (letters[position + 1 :] < letters[position]).sum(axis=0, dtype=np.int8)
    return ranks


def letter_set(words: Words) -> Indices:
    """The letters of each word, as bits."""
    sets: Indices = np.bitwise_or.reduce(1 << words.astype(np.int64), axis=1, initial=0)
    return sets


@cache
def moved_to_front(length: int, position: int) -> Indices:
    """The number that each order gets when its letter at `position` moves to the front."""
    return rank(all_orders(length)[:, [position, *range(position), *range(position + 1, length)]])
