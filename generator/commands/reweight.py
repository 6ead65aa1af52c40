"""Add an LHE weight that takes events from leading to full colour, or to other parameters."""

import argparse
import sys
from pathlib import Path

from gluonplet.runtime.events import Scope, report
from gluonplet.runtime.events.reweighting import Reweighter

from ..errors import UsageError
from ..events import checked_parameters
from ..progress import Progress
from . import event_options

_EXCEPTIONS = {
    "unaffected": "have no leptons and keep their weight",
    "vanishing": "have helicities that vanish and keep their weight",
    "bad": "are bad points and got NaN",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", type=Path, metavar="IN", help="an LHE file; may be packed")
    parser.add_argument("target", type=Path, metavar="OUT", help="packed if it ends in .gz or .xz")
    parser.add_argument(
        "--to",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="reweight to this parameter, and not to full colour; may be repeated",
    )
    parser.add_argument("--name", help="the weight's id (default: full_colour, or what --to says)")
    parser.add_argument(
        "--sum-helicities", action="store_true", help="even where the file gives helicities"
    )
    event_options.add_arguments(parser)


def run(options: argparse.Namespace) -> None:
    job = event_options.job(options)
    to = checked_parameters("--to", event_options.assignments("--to", options.to))
    if "mt" in to:
        raise UsageError(
            "--to mt: a top's mass cannot be changed at fixed momenta, as it would leave its shell"
        )
    selector = job.selector()
    if to and selector.scope != Scope.ALL:
        raise UsageError("--to is for events with leptons, which need --all")
    name = options.name
    if name is None:
        name = "_".join("".join(word.split()) for word in options.to) or "full_colour"
    reweighter = Reweighter(selector, job.evaluator(selector.scope), options.sum_helicities, to)
    with Progress(options.source.name, shown=True) as progress:
        reweighter.copy(options.source, options.target, name, progress.reach)
    tally = reweighter.tally
    summary = [
        f"wrote {options.target} with the weight {name!r}",
        f"reweighted {tally['polarised'] + tally['summed']} of {selector.events} events",
        f"{report.skipped(selector)} are not {event_options.kind(selector)} and keep their weight",
        *(f"{tally[key]} {text}" for key, text in _EXCEPTIONS.items() if tally[key]),
    ]
    used = f"{tally['polarised']} used their own helicities, and {tally['summed']} the helicity sum"
    event_options.tell(selector, summary, [used, *reweighter.classes.lines()])
    for warning in reweighter.warnings:
        print(f"warning: {warning}", file=sys.stderr)
