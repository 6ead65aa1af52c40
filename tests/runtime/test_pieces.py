import threading

import pytest

from gluonplet.runtime.shipped.pieces import run_pieces


@pytest.mark.parametrize("threads", [1, 2, 3, 64])
@pytest.mark.parametrize("largest", [8, 1000])
def test_each_point_is_in_one_piece(threads, largest):
    for count in [*range(70), 1023, 20_001]:
        pieces = []
        run_pieces(pieces.append, count, largest, threads)
        parts = [range(count)[piece] for piece in sorted(pieces, key=lambda piece: piece.start)]
        assert [point for part in parts for point in part] == list(range(count))
        assert max(map(len, parts)) <= largest
        assert len(parts) >= min(threads, count) // 2


def test_the_earliest_failure_is_raised_even_if_it_comes_last():
    later_has_failed = threading.Event()

    def run(piece):
        if piece.start == 0:
            assert later_has_failed.wait(10)
        later_has_failed.set()
        raise ValueError(f"piece at {piece.start}")

    with pytest.raises(ValueError, match=r"piece at 0$"):
        run_pieces(run, 1000, 8, threads=2)


def test_an_interrupt_leaves_no_thread_at_work():
    before, caller, interrupted = threading.enumerate(), threading.get_ident(), threading.Event()

    def run(piece):
        if threading.get_ident() == caller:
            interrupted.set()
            raise KeyboardInterrupt
        interrupted.wait(10)

    with pytest.raises(KeyboardInterrupt):
        run_pieces(run, 1000, 8, threads=3)
    assert set(threading.enumerate()) <= set(before)
