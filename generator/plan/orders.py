"""Permutations in bulk. They are rows of an array, numbered in lexicographic order."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..colour.partons import Partons
from ..colour.primitives import primitive_orders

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
def full_orders(partons: Partons) -> Words:
    """The partons of each primitive amplitude, counted from 0: they run from 0 to 1."""
    if partons.lines > 1:
        return np.array(primitive_orders(partons), np.int8) - np.int8(1)
    return np.insert(all_orders(partons.n - 2) + np.int8(2), [0, partons.n - 2], [0, 1], axis=1)


def order_numbers(partons: Partons, inner: Words) -> Indices:
    """Where orders without their two ends stand in `full_orders`; at (n-2)! if nowhere."""
    ranks = rank(inner)
    if partons.lines <= 1:
        return ranks
    known, nowhere = rank(full_orders(partons)[:, 1:-1]), math.factorial(partons.n - 2)
    return np.where(np.isin(ranks, known), np.searchsorted(known, ranks), nowhere)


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
