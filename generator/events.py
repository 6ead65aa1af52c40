"""Squares for the events of a file, with modules that are generated on demand."""

import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from gluonplet.runtime import load
from gluonplet.runtime.events import Hints, Scope, Selector
from gluonplet.runtime.events.evaluation import Evaluation
from gluonplet.runtime.events.meaning.particles import MOST_PARTICLES
from gluonplet.runtime.events.meaning.settings import Settings
from gluonplet.runtime.events.squares import Evaluator
from gluonplet.runtime.shipped.arguments import check_options
from gluonplet.runtime.shipped.channels import crossed, read_any_channel
from gluonplet.runtime.shipped.contract import FEWEST_GLUONS, LEPTONS, MOST_LINES_WITH, TOPS
from gluonplet.runtime.shipped.parameters import checked

from .errors import UsageError
from .pipeline import make_module
from .request import Request, colours, whole_number

FilePath = str | os.PathLike[str]

_MOST_THREADS = 2**16


def evaluate(
    file: FilePath,
    *,
    process: str | Sequence[int] | None = None,
    parameters: Mapping[str, Any] | None = None,
    card: FilePath | None = None,
    helicity: str | None = None,
    gs: float = 1.0,
    average: bool = False,
    incoming: int = 2,
    n: int | None = None,
    codes: str | None = None,
    nc: int = 3,
    threads: int = 1,
    errors: str = "raise",
    cache: FilePath | None = None,
    arch: str = "native",
) -> Evaluation:
    """`gluonplet evaluate FILE --all` as an iterator of batches, with `parameters` for `--set`.

    A batch has the arrays `event`, `n`, `process`, `m2`, `pdg` and `momenta`. The iterator has
    `skipped`, `notes` and `close()`. Bad options and files raise a `ValueError` with the cause.
    """
    job = Job(Scope.ALL, process, parameters or {}, card, nc, threads, errors, cache, arch)
    return job.evaluation(file, helicity, gs, average, incoming, n, codes)[0]


@dataclass(frozen=True)
class Job:
    """The options that evaluating and reweighting share. A process may widen the scope."""

    scope: Scope
    process: str | Sequence[int] | None
    parameters: Mapping[str, Any]
    card: FilePath | None
    nc: int
    threads: int
    errors: str
    cache: FilePath | None
    arch: str
    tell: Callable[[str], None] | None = None  # takes the notes; with it, builds show progress

    def selector(
        self, n: int | None = None, codes: str | None = None, incoming: int = 2
    ) -> Selector:
        scope, pdg = self.scope, None
        if self.process is not None:
            try:
                channel = read_any_channel(self.process)
            except ValueError as error:
                raise UsageError(f"--process: {error}") from None
            if len(channel.pdg) < FEWEST_GLUONS:
                raise UsageError(f"--process needs at least {FEWEST_GLUONS} partons")
            scope = max(scope, Scope.ALL if channel.pair else Scope(channel.lines > 0))
            pdg = channel.pdg if incoming else crossed(channel.pdg)
        if scope != Scope.ALL and (self.parameters or self.card is not None):
            raise UsageError("--set and --card are for leptons and tops, which need --all")
        given = checked_parameters("--set", self.parameters)
        hints = Hints(n, codes, pdg, all_outgoing=not incoming)
        return Selector(scope, self.errors == "nan", hints, Settings(given, self.card, self.tell))

    def evaluator(self, scope: Scope, **keywords: object) -> Evaluator:
        nc, folder = colours(self.nc), self.cache or _default_cache()

        @cache
        def module_for(n: int, quarks: bool, pair: str | None) -> ModuleType:
            lines = MOST_LINES_WITH[pair][n] if quarks else None
            request = Request.checked(
                n, nc, False, self.arch, quarks, lines, leptons=pair == LEPTONS, top=pair == TOPS
            )
            return load(make_module(request, folder, False, bool(self.tell), cached=True)[0])

        threads = whole_number("threads", self.threads, 1, _MOST_THREADS)
        check_options(threads, self.errors)
        return Evaluator(module_for, scope > Scope.GLUONS, threads, self.errors == "nan", keywords)

    def evaluation(
        self,
        file: FilePath,
        helicity: str | None,
        gs: float,
        average: bool,
        incoming: int,
        n: int | None,
        codes: str | None,
        reach: Callable[[float], None] = lambda _: None,
    ) -> tuple[Evaluation, Selector]:
        if helicity is not None and not re.fullmatch("[+-]+", str(helicity)):
            raise UsageError(f"--helicity {helicity!r} must be one + or - for each parton")
        if not math.isfinite(gs):
            raise UsageError(f"--gs must be finite, not {gs}")
        if incoming not in (2, 0):
            raise UsageError(f"incoming must be 2 or 0, not {incoming!r}")
        if n is not None:
            whole_number("--n", n, 2, MOST_PARTICLES)
        selector = self.selector(n, codes, incoming)
        evaluator = self.evaluator(selector.scope, gs=gs, average=average, incoming=incoming)
        return Evaluation(Path(file).expanduser(), selector, evaluator, helicity, reach), selector


def checked_parameters(option: str, values: Mapping[str, Any]) -> dict[str, Any]:
    try:
        return {name: checked(name, value) for name, value in values.items()}
    except ValueError as error:
        raise UsageError(f"{option}: {error}") from None


def _default_cache() -> Path:
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache")
    return Path(os.environ.get("GLUONPLET_CACHE") or user_cache / "gluonplet")
