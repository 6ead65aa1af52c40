"""Copies an LHE file with one more weight: the event's, times full over leading colour."""

import gzip
import math
import re
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO
from xml.sax.saxutils import escape

from ..errors import InputError
from ..files import written_whole
from .lhe import LheEvent, LheFile, Text, is_lhe
from .source import open_source
from .squares import Evaluator

_DESCRIPTION = "the event's weight times full colour over leading colour"


def reweight(
    source_path: Path, target: Path, name: str, evaluator: Evaluator, advance: Callable[[int], None]
) -> Counter[str]:
    """Returns how many events were "reweighted", "other", "vanishing" or "bad"."""
    if not (name.strip() and name.isprintable()):
        raise InputError(f"the weight's name must be printable text, not {name!r}")
    if target.exists() and source_path.exists() and target.samefile(source_path):
        raise InputError(f"{target} is the input, which is never overwritten")
    if target.is_dir() or not target.parent.is_dir():
        raise InputError(f"cannot write {target}: it must be a file in a folder that exists")
    identifier = escape(name, {'"': "&quot;", "'": "&apos;"})
    tally: Counter[str] = Counter()

    with open_source(source_path) as source, ExitStack() as stack:
        if not is_lhe(source):
            raise InputError("only LHE files can be reweighted, and this is not one")
        file = LheFile(source)
        line_end = next(iter(re.findall("\r\n|\r|\n", source.start_text)), "\n")
        _declare(file.header, identifier, line_end)
        output: BinaryIO | gzip.GzipFile = stack.enter_context(written_whole(target))
        if target.suffix.lower() == ".gz":
            output = stack.enter_context(gzip.GzipFile("", "wb", 6, output, mtime=0))

        def write(text: Text) -> None:
            output.write("".join(text.pieces).encode(source.encoding, "surrogateescape"))

        write(file.header)
        for batch in evaluator.batches(file.events()):
            full = evaluator.squares(batch, "m2", own=True)
            leading = evaluator.squares(batch, "m2_leading_colour", own=True)
            for event, *squares in zip(batch, full, leading, strict=True):
                kind, factor = _factor(event, *squares)
                tally[kind] += 1
                _add_weight(event.text, identifier, event.weight * factor, line_end)
                write(event.text)
            advance(len(batch))
        write(file.footer)
    return tally


def _factor(event: LheEvent, full: float, leading: float) -> tuple[str, float]:
    if not event.gluons:
        return "other", 1.0
    if leading == 0:
        return "vanishing", 1.0
    return "bad" if math.isnan(full) else "reweighted", full / leading


def _insert_before(text: Text, tag: str, lines: list[str], line_end: str) -> None:
    """Whole new lines, above the tag's own indentation, so that no old line changes."""
    place = text.tags[tag]
    before = text.pieces[place - 1] if place else ""
    if before and not before.strip(" \t"):
        place -= 1
    text.pieces.insert(place, "".join(line + line_end for line in lines))


def _declare(header: Text, identifier: str, line_end: str) -> None:
    taken = rf"""<weight\s[^>]*\bid\s*=\s*["']{re.escape(identifier)}["']"""
    if re.search(taken, "".join(header.pieces)):
        raise InputError(f"the file already has a weight {identifier!r}: choose another --name")
    lines = [
        '<weightgroup name="gluonplet_' + identifier + '" combine="none">',
        f'<weight id="{identifier}">{_DESCRIPTION}</weight>',
        "</weightgroup>",
    ]
    if "/initrwgt" in header.tags:
        _insert_before(header, "/initrwgt", lines, line_end)
    elif "/header" in header.tags:
        _insert_before(header, "/header", ["<initrwgt>", *lines, "</initrwgt>"], line_end)
    else:
        lines = ["<header>", "<initrwgt>", *lines, "</initrwgt>", "</header>"]
        _insert_before(header, "init", lines, line_end)


def _add_weight(event: Text, identifier: str, weight: float, line_end: str) -> None:
    named = f'<wgt id="{identifier}"> {weight:+.16e} </wgt>'
    if "/rwgt" in event.tags:
        _insert_before(event, "/rwgt", [named], line_end)
    elif "/weights" in event.tags:  # bare numbers, in the order of their declaration
        _insert_before(event, "/weights", [f" {weight:+.16e}"], line_end)
    else:
        _insert_before(event, "/event", ["<rwgt>", named, "</rwgt>"], line_end)
