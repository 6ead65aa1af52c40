"""Print |M|^2 for the events of an LHE file, a table or a file of arrays, as CSV."""

import argparse
import sys
from contextlib import closing
from pathlib import Path

import numpy as np

from gluonplet.runtime.events import Scope, report
from gluonplet.runtime.events.evaluation import Events

from ..progress import Progress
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
    progress = Progress(options.file.name, shown=True)
    own = options.helicity, options.gs, options.average, options.incoming, options.n, options.codes
    batches, selector = event_options.job(options).evaluation(options.file, *own, progress.reach)
    has_processes = selector.scope > Scope.GLUONS
    classes, evaluated, bad = report.Classes(), 0, 0
    with closing(batches), progress:
        print("event,n,m2" + ",process" * has_processes)
        for events in batches:
            sys.stdout.write(_rows(events, has_processes))
            is_bad = np.isnan(events.m2)
            evaluated, bad = evaluated + len(events), bad + int(is_bad.sum())
            if has_processes:
                classes.add(events.pdg[~is_bad])
    sys.stdout.flush()
    kind = event_options.kind(selector)
    summary = [
        f"evaluated {evaluated} of {selector.events} events"
        if evaluated
        else f"no {kind} events found",
        f"skipped {report.skipped(selector)} that are not {kind}",
        *[f"{bad} are bad points and got NaN"] * bool(bad),
    ]
    event_options.tell(selector, summary, classes.lines())


def _rows(events: Events, has_processes: bool) -> str:
    cells = np.empty((len(events), 3 + has_processes), object)
    cells[:, 0], cells[:, 1], cells[:, 2] = events.event, events.n, events.m2
    if has_processes:
        cells[:, 3] = events.process
    row = "%d,%d,%.16e" + ",%s" * has_processes + "\n"
    return row * len(cells) % tuple(cells.ravel())
