"""Add an LHE weight that takes events from leading colour to full colour."""

import argparse
import sys
from pathlib import Path

from gluonplet.runtime.events.reweighting import reweight

from ..progress import Progress
from . import event_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN", help="an LHE file, which may be gzipped")
    parser.add_argument("target", type=Path, metavar="OUT", help="gzipped if it ends in .gz")
    parser.add_argument(
        "--name", default="full_colour", help="the weight's id (default: full_colour)"
    )
    event_options.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    evaluator = event_options.evaluator(options)
    with Progress(options.source.name, shown=True, unit="events") as progress:
        tally = reweight(options.source, options.target, options.name, evaluator, progress.advance)
    report = [
        f"wrote {options.target} with the weight {options.name!r}",
        f"reweighted {tally['reweighted']} of {tally.total()} events",
        f"{tally['other']} are not all-gluon and keep their weight",
    ]
    if tally["vanishing"]:
        report.append(f"{tally['vanishing']} have helicities that vanish and keep their weight")
    if tally["bad"]:
        report.append(f"{tally['bad']} are bad points and got NaN")
    print("; ".join(report), file=sys.stderr)
