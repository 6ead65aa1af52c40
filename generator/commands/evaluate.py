"""Print |M|^2 for the all-gluon events of an LHE file, a .npy array or a table, as CSV."""

import argparse
import math
import re
import sys
from pathlib import Path

from gluonplet.runtime.events import read_events
from gluonplet.runtime.shipped.contract import FEWEST_GLUONS, MOST_GLUONS

from ..errors import UsageError
from ..progress import Progress
from ..request import whole_number
from . import event_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="may be gzipped")
    parser.add_argument("--helicity", help="such as ++-+-- (default: sum over helicities)")
    parser.add_argument("--gs", type=float, default=1.0, help="the strong coupling (default: 1)")
    parser.add_argument("--average", action="store_true", help="divide by 4 (Nc^2-1)^2 (n-2)!")
    parser.add_argument(
        "--incoming", type=int, choices=(2, 0), default=2, help="0 for all-outgoing momenta"
    )
    parser.add_argument("--n", type=int, help="gluons in an event, if a table has a row for each")
    event_options.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    if options.helicity is not None and not re.fullmatch("[+-]+", options.helicity):
        raise UsageError(f"--helicity {options.helicity!r} must be one + or - for each gluon")
    if not math.isfinite(options.gs):
        raise UsageError(f"--gs must be finite, not {options.gs}")
    if options.n is not None:
        whole_number("--n", options.n, FEWEST_GLUONS, MOST_GLUONS)
    evaluator = event_options.evaluator(
        options, gs=options.gs, average=options.average, incoming=options.incoming
    )
    evaluated = total = bad = 0
    with (
        read_events(options.file, options.n) as events,
        Progress(options.file.name, shown=True, unit="events") as progress,
    ):
        print("event,n,m2")
        for batch in evaluator.batches(events):
            squares = evaluator.squares(batch, "m2", options.helicity)
            rows = [(event, m2) for event, m2 in zip(batch, squares, strict=True) if event.gluons]
            sys.stdout.write("".join(f"{e.number},{e.gluons},{m2:.16e}\n" for e, m2 in rows))
            evaluated, total = evaluated + len(rows), total + len(batch)
            bad += sum(math.isnan(m2) for _, m2 in rows)
            progress.advance(len(batch))
    sys.stdout.flush()
    done = f"evaluated {evaluated} of {total} events" if evaluated else "no all-gluon events found"
    report = f"{done}; skipped {total - evaluated} that are not all-gluon"
    print(report + f"; {bad} are bad points and got NaN" * bool(bad), file=sys.stderr)
