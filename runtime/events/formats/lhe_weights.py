"""Adds a weight to each event of a chunk of LHE text, in new lines, and changes nothing else."""

import numpy as np

from .blocks import Floats, Positions
from .lhe import Chunk
from .lhe_header import Header
from .lhe_tags import Tag, Tags
from .lines import runs


def _last_before(chunk: Chunk, events: Positions, kind: Tag) -> Positions:
    """The last tag of this kind in each event, or -1."""
    tags, closings = chunk.tags, chunk.closings[events]
    found = np.flatnonzero(tags.kinds == kind)
    found = np.append(-1, found[~tags.is_commented(found)])
    last = found[np.searchsorted(found, closings) - 1]
    return np.where(last > tags.frame[np.searchsorted(tags.frame, closings) - 1], last, -1)


def _place_before(tags: Tags, chosen: Positions) -> Positions:
    """Above the tag's own line, unless text other than a comment stands before it there."""
    starts = tags.starts[chosen]
    line_starts = tags.original.start_of(starts)
    is_alone = tags.original.skip_blanks(line_starts) == starts
    return np.where(is_alone | tags.is_commented(chosen), line_starts, starts)


def with_weights(
    chunk: Chunk, header: Header, events: Positions, weights: Floats, identifier: str, line_end: str
) -> bytes:
    """The weight joins an event's <rwgt>, or its bare <weights> if those are all that the header
    declares. Where that leaves readers without its name, it gets a <rwgt> of its own."""
    tags = chunk.tags
    named, bare = (
        _last_before(chunk, events, kind) for kind in (Tag.NAMED_WEIGHTS_END, Tag.WEIGHTS_END)
    )
    by_info = "weightinfo" in header.tags or "weightinfo/" in header.tags
    appended = (bare >= 0) & ((named < 0) | by_info)
    ends = bare[appended]
    appended[appended] = (
        tags.lines.count_words(tags.stops[ends - 1], tags.starts[ends]) == header.weights
    )
    new_block = (named < 0) & (~appended | by_info)

    wgt = f'<wgt id="{identifier.replace("%", "%%")}"> %+.16e </wgt>{line_end}'
    places, texts = [], []
    for chosen, where, form in (
        (appended, bare, f" %+.16e{line_end}"),
        (named >= 0, named, wgt),
        (new_block, chunk.closings[events], f"<rwgt>{line_end}{wgt}</rwgt>{line_end}"),
    ):
        places.append(_place_before(tags, where[chosen]))
        texts.append(f"{form}\0" * int(chosen.sum()) % tuple(weights[chosen].tolist()))
    return _inserted(chunk.text, np.concatenate(places), "".join(texts).encode())


def _inserted(text: bytes, places: Positions, pieces: bytes) -> bytes:
    """Each piece ends in a zero, and goes before its place."""
    new = np.frombuffer(pieces, np.uint8)
    ends = np.flatnonzero(new == 0)
    order = np.argsort(places, kind="stable")
    sizes = (np.diff(ends, prepend=-1) - 1)[order]
    sources = np.arange(sizes.sum()) + np.repeat(ends[order] - np.cumsum(sizes), sizes)
    old_sizes = np.diff(places[order], prepend=0, append=len(text))
    is_new = runs(np.stack([old_sizes, np.append(sizes, 0)], axis=1).ravel())
    merged = np.empty(len(is_new), np.uint8)
    merged[is_new], merged[~is_new] = new[sources], np.frombuffer(text, np.uint8)
    return merged.tobytes()
