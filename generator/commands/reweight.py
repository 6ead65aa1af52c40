"""Add an LHE weight that takes events from leading colour to full colour."""

import argparse
import sys
from pathlib import Path

from gluonplet.runtime.events import Hints, Selector, report
from gluonplet.runtime.events.reweighting import Reweighter

from ..progress import Progress
from . import event_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN", help="an LHE file; may be packed")
    parser.add_argument("target", type=Path, metavar="OUT", help="packed if it ends in .gz or .xz")
    parser.add_argument(
        "--name", default="full_colour", help="the weight's id (default: full_colour)"
    )
    parser.add_argument(
        "--sum-helicities", action="store_true", help="even where the file gives helicities"
    )
    event_options.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    hints = Hints(process=event_options.read_process(options))
    selector = Selector(options.quarks, options.errors == "nan", hints)
    reweighter = Reweighter(selector, event_options.evaluator(options), options.sum_helicities)
    with Progress(options.source.name, shown=True) as progress:
        reweighter.copy(options.source, options.target, options.name, progress.reach)
    tally, kind = reweighter.tally, event_options.kind(hints.process, options.quarks)
    summary = [
        f"wrote {options.target} with the weight {options.name!r}",
        f"reweighted {tally['polarised'] + tally['summed']} of {selector.events} events",
        f"{report.skipped(selector)} are not {kind} and keep their weight",
    ]
    if tally["vanishing"]:
        summary.append(f"{tally['vanishing']} have helicities that vanish and keep their weight")
    if tally["bad"]:
        summary.append(f"{tally['bad']} are bad points and got NaN")
    used = f"{tally['polarised']} used their own helicities, and {tally['summed']} the helicity sum"
    event_options.tell(summary, [*report.remarks(selector), used, *reweighter.classes.lines()])
    for warning in reweighter.warnings:
        print(f"warning: {warning}", file=sys.stderr)
