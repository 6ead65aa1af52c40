"""Print |M|^2 for the events of an LHE file, a table or a file of arrays, as CSV."""

import argparse
import math
import re
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from gluonplet.runtime.events import Hints, Selector, open_source, read_ahead, report
from gluonplet.runtime.events.meaning.batches import Batch, Group
from gluonplet.runtime.events.meaning.particles import MOST_PARTICLES
from gluonplet.runtime.shipped.channels import crossed, name_of

from ..errors import UsageError
from ..progress import Progress
from ..request import whole_number
from . import event_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="may be packed with gzip or xz")
    parser.add_argument("--helicity", help="such as ++-+-- (default: sum over helicities)")
    parser.add_argument("--gs", type=float, default=1.0, help="the strong coupling (default: 1)")
    parser.add_argument("--average", action="store_true", help="as for a module's m2")
    parser.add_argument(
        "--incoming", type=int, choices=(2, 0), default=2, help="0 for all-outgoing momenta"
    )
    parser.add_argument(
        "--n", type=int, help="rows of an event, if a table has one for each parton"
    )
    parser.add_argument(
        "--codes", metavar="COLUMN", help="the one that has the PDG codes, or 'none' if none has"
    )
    event_options.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    if options.helicity is not None and not re.fullmatch("[+-]+", options.helicity):
        raise UsageError(f"--helicity {options.helicity!r} must be one + or - for each parton")
    if not math.isfinite(options.gs):
        raise UsageError(f"--gs must be finite, not {options.gs}")
    if options.n is not None:
        whole_number("--n", options.n, 2, MOST_PARTICLES)
    process = event_options.read_process(options)
    kind = event_options.kind(process, options.quarks)
    if process and not options.incoming:
        process = crossed(process)
    hints = Hints(options.n, options.codes, process, all_outgoing=not options.incoming)
    evaluator = event_options.evaluator(
        options, gs=options.gs, average=options.average, incoming=options.incoming
    )
    selector = Selector(options.quarks, options.errors == "nan", hints)
    classes, evaluated, bad, done = report.Classes(), 0, 0, 0.0
    with (
        open_source(options.file) as source,
        closing(read_ahead(source, hints)) as everything,
        Progress(options.file.name, shown=True) as progress,
    ):
        print("event,n,m2" + ",process" * options.quarks)
        for batch in _batches(everything, selector, source.notes):
            for events, groups in evaluator.pieces(batch):
                squares = [evaluator.squares(batch, g, "m2", options.helicity) for g in groups]
                sys.stdout.write(_rows(batch, groups, squares, options))
                for group, values in zip(groups, squares, strict=True):
                    classes.add(group.codes[~np.isnan(values)])
                    evaluated, bad = evaluated + len(values), bad + int(np.isnan(values).sum())
                progress.reach(done + (batch.share - done) * events.stop / len(batch.skips))
            done = batch.share
    sys.stdout.flush()
    summary = [
        f"evaluated {evaluated} of {selector.events} events"
        if evaluated
        else f"no {kind} events found",
        f"skipped {report.skipped(selector)} that are not {kind}",
        *[f"{bad} are bad points and got NaN"] * bool(bad),
    ]
    event_options.tell(summary, report.remarks(selector) + classes.lines() * options.quarks)


def _batches(everything: Iterator[Any], selector: Selector, notes: list[str]) -> Iterator[Batch]:
    """Notes come at once, since they may explain an error."""
    for particles in everything:
        while notes:
            print(f"note: {notes.pop(0)}", file=sys.stderr)
        yield from selector.batches(particles)


def _rows(
    batch: Batch, groups: list[Group], squares: list[Any], options: argparse.Namespace
) -> str:
    cells = np.empty((sum(map(len, squares)), 3 + options.quarks), object)
    events = np.sort(np.concatenate([np.empty(0, int), *(group.events for group in groups)]))
    for group, values in zip(groups, squares, strict=True):
        rows = np.searchsorted(events, group.events)
        cells[rows, 0], cells[rows, 1], cells[rows, 2] = (
            batch.first + group.events,
            group.codes.shape[1],
            values,
        )
        if options.quarks:
            channels, which = report.distinct_rows(group.codes)
            names = [name_of(codes if options.incoming else crossed(codes)) for codes in channels]
            cells[rows, 3] = np.array(names, object)[which]
    row: str = "%d,%d,%.16e" + ",%s" * options.quarks + "\n"
    return row * len(cells) % tuple(cells.ravel())
