"""Entry points. Exit status: 0 done, 2 bad usage or input, 1 any other failure."""

import argparse
import os
import re
import signal
import sys
from collections.abc import Sequence
from types import ModuleType

from gluonplet.runtime.errors import InputError
from gluonplet.runtime.shipped.contract import Status

from ..errors import BuildError, UsageError
from ..pipeline import version
from . import check, derive, evaluate, generate, info, reweight

_COMMANDS = (generate, derive, info, evaluate, reweight, check)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="gluonplet", description="Exact, fast QCD amplitudes in multiplet bases."
    )
    parser.add_argument("--version", action="version", version=f"gluonplet {version()}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in _COMMANDS:
        name = command.__name__.rpartition(".")[2]
        about = command.__doc__
        _prepare(commands.add_parser(name, help=about, description=about), command)
    return _run(parser, arguments)


def generate_main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="generate", description=generate.__doc__)
    _prepare(parser, generate)
    return _run(parser, arguments)


def _prepare(parser: argparse.ArgumentParser, command: ModuleType) -> None:
    parser.allow_abbrev = False  # an abbreviation would break when an option is added
    command.add_arguments(parser)
    parser.set_defaults(run=command.run)


def _join_helicity(words: Sequence[str]) -> list[str]:
    """argparse would take the value in `--helicity --++` for an option."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--helicity"] and re.fullmatch("[+-]{3,}", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _run(parser: argparse.ArgumentParser, words: Sequence[str] | None) -> int:
    options = parser.parse_args(_join_helicity(sys.argv[1:] if words is None else words))
    # A batch system's SIGTERM should clean up as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        status: int = options.run(options) or 0
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or exit would flush again
        return 1
    except (UsageError, InputError) as error:
        return _fail(parser, str(error), 2)
    except (BuildError, OSError) as error:
        return _fail(parser, str(error), 1)
    except RuntimeError as error:
        # Stored modules have no class for this. Any other is a bug, and keeps its traceback.
        if str(error) != Status.UNSUPPORTED_PROCESSOR.message:
            raise
        return _fail(parser, str(error), 1)
    except MemoryError:
        return _fail(parser, "out of memory", 1)
    except KeyboardInterrupt:
        return _fail(parser, "interrupted", 128 + signal.SIGINT)
    finally:
        signal.signal(signal.SIGTERM, previous)
    return status


def _fail(parser: argparse.ArgumentParser, message: str, status: int) -> int:
    print(f"{parser.prog}: error: {message}", file=sys.stderr)
    return status
