"""What `evaluate` and `reweight` share: their options, and their report."""

import argparse
import os
import re
import sys
from pathlib import Path
from typing import Any

from gluonplet.runtime.events import Scope, Selector, report
from gluonplet.runtime.events.formats.source import number
from gluonplet.runtime.shipped.spelling import name_of

from ..errors import UsageError
from ..events import Job


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--quarks", action="store_true", help="take events with quarks too")
    parser.add_argument(
        "--all", action="store_true", help="take events with quarks, leptons and tops too"
    )
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter, such as mt=172.5; may be repeated",
    )
    parser.add_argument(
        "--card", type=Path, metavar="FILE", help="SLHA parameters, before those of the header"
    )
    parser.add_argument(
        "--process",
        metavar="TEXT",
        help="such as 'u g > u g': the flavours of a file that has none, or the events to keep",
    )
    parser.add_argument("--nc", type=int, default=3, help="colours (default: 3)")
    parser.add_argument(
        "--threads", type=_threads, default=1, help="a number, or 'all' cores (default: 1)"
    )
    parser.add_argument(
        "--errors",
        choices=("raise", "nan"),
        default="raise",
        help="stop at a bad point or a broken event (default), or go on",
    )
    parser.add_argument(
        "--cache",
        type=Path,
        metavar="FOLDER",
        help="where modules are kept (default: $GLUONPLET_CACHE, or ~/.cache/gluonplet)",
    )
    parser.add_argument("--arch", default="native", help="as for generate (default: native)")


def _threads(text: str) -> int:
    if text == "all":
        has_affinity = hasattr(os, "sched_getaffinity")
        return len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"must be a positive integer or 'all', not {text!r}")
    return int(text)


def assignments(option: str, words: list[str]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for word in words:
        name, _, text = (part.strip() for part in word.lower().partition("="))
        try:
            value = _value(text)
        except (ValueError, ZeroDivisionError):
            raise UsageError(
                f"{option} {word!r} must be one NAME=VALUE, such as mz=91.19, alpha=1/137 or "
                "sin2w=0.22-0.001i"
            ) from None
        if found.setdefault(name, value) is not value and found[name] != value:
            raise UsageError(f"{option} gives {name} twice, as {found[name]} and as {value}")
    return found


def _value(text: str) -> complex:
    if text.endswith(("i", "j")):
        return complex(re.sub(r"\s", "", text[:-1]) + "j")
    above, slash, below = text.partition("/")
    return number(above) / number(below) if slash else number(above)


def job(options: argparse.Namespace) -> Job:
    return Job(
        Scope.ALL if options.all else Scope(options.quarks),
        options.process,
        assignments("--set", options.set),
        options.card,
        options.nc,
        options.threads,
        options.errors,
        options.cache,
        options.arch,
        _note,
    )


def kind(selector: Selector) -> str:
    """Of the events that are computed."""
    if selector.scope == Scope.ALL:
        return name_of(selector.hints.process) if selector.hints.process else "computable"
    if selector.hints.process:
        return f"massless {name_of(selector.hints.process)}"
    return "massless QCD" if selector.scope == Scope.PARTONS else "all-gluon"


def _note(text: str) -> None:
    print(f"note: {text}", file=sys.stderr)


def tell(selector: Selector, summary: list[str], more: list[str]) -> None:
    for text in report.notes(selector):
        _note(text)
    details = (f"  {line}" for line in report.remarks(selector) + more)
    print("; ".join(summary), *details, sep="\n", file=sys.stderr)
