"""What `evaluate` and `reweight` share: options, and modules generated on demand."""

import argparse
import os
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

from gluonplet.runtime import load
from gluonplet.runtime.events.squares import Evaluator
from gluonplet.runtime.shipped.channels import Codes, name_of, read_channel
from gluonplet.runtime.shipped.contract import FEWEST_GLUONS, MOST_LINES

from ..errors import UsageError
from ..pipeline import make_module
from ..request import Request, colours


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--quarks", action="store_true", help="take events with quarks too")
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


def _default_cache() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache")
    return Path(os.environ.get("GLUONPLET_CACHE") or user_cache / "gluonplet")


def read_process(options: argparse.Namespace) -> Codes | None:
    """A process with quarks stands for --quarks too."""
    if options.process is None:
        return None
    try:
        channel = read_channel(options.process)
    except ValueError as error:
        raise UsageError(f"--process: {error}") from None
    if len(channel.pdg) < FEWEST_GLUONS:
        raise UsageError(f"--process needs at least {FEWEST_GLUONS} partons")
    options.quarks |= channel.lines > 0
    return channel.pdg


def kind(process: Codes | None, quarks: bool) -> str:
    """Of the events that are computed."""
    if process:
        return f"massless {name_of(process)}"
    return "massless QCD" if quarks else "all-gluon"


def evaluator(options: argparse.Namespace, **keywords: object) -> Evaluator:
    nc, folder = colours(options.nc), options.cache or _default_cache()

    @cache
    def module_for(n: int, quarks: bool) -> ModuleType:
        request = Request.checked(
            n, nc, False, options.arch, quarks, MOST_LINES[n] if quarks else None
        )
        return load(make_module(request, folder, force=False, progress=True, cached=True)[0])

    return Evaluator(module_for, options.quarks, options.threads, options.errors == "nan", keywords)


def tell(summary: list[str], details: list[str]) -> None:
    print("; ".join(summary), *(f"  {line}" for line in details), sep="\n", file=sys.stderr)
