"""Cuts a batch into pieces, and shares them among threads."""

import math
import threading
from collections.abc import Callable, Iterator

LANES = 8  # the widest vector
_MOST_PIECES_PER_THREAD = 64  # unless they would be too large


def _cut(count: int, largest: int, threads: int) -> Iterator[slice]:
    """Pieces shrink toward the end, so that a slower core holds nobody up."""
    whole_rounds = count - count % (LANES * threads)
    smallest = max(LANES, count // (_MOST_PIECES_PER_THREAD * threads))
    start = 0
    while start < count:
        if start < whole_rounds:
            share = max(smallest, (count - start) // (2 * threads)) // LANES * LANES
            stop = min(start + min(largest, share), whole_rounds)
        else:
            stop = start + math.ceil((count - whole_rounds) / threads)
        yield slice(start, stop)
        start = stop


def run_pieces(run: Callable[[slice], None], count: int, largest: int, threads: int) -> None:
    """Raises what the earliest piece that failed raised.

    The caller works too. Were it to wait for each result instead, it would take the interpreter's
    lock, and a core, from those that compute.
    """
    if threads == 1 or count <= 1:
        # An empty batch makes one call too, which may find the function missing.
        for start in range(0, count or 1, largest):
            run(slice(start, start + largest))
        return
    waiting = list(_cut(count, largest, threads))[::-1]
    failures: dict[int, Exception] = {}

    def work() -> None:
        while not failures:
            try:
                piece = waiting.pop()
            except IndexError:
                return
            try:
                run(piece)
            except Exception as error:
                failures[piece.start] = error

    helpers = []
    try:
        for _ in range(min(threads, len(waiting)) - 1):
            helper = threading.Thread(target=work)
            helper.start()
            helpers.append(helper)
        work()
    finally:
        waiting.clear()  # after Ctrl-C, helpers finish only what they have begun
        for helper in helpers:
            helper.join()
    if failures:
        raise failures[min(failures)]
