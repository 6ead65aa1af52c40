"""Copies an LHE file with one more weight: the event's, times full over leading colour."""

import gzip
import lzma
import re
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import written_whole
from .formats.blocks import Floats
from .formats.lhe import LheFile, is_lhe
from .formats.lhe_header import identifier_of, with_weight
from .formats.lhe_weights import with_weights
from .formats.source import open_source
from .meaning.batches import Batch, Group, Selector
from .meaning.causes import Skip
from .meaning.flavours import Hints
from .meaning.interpreter import Interpreter
from .report import Classes
from .squares import Evaluator


class Reweighter:
    """`tally` counts the events that are "polarised", "summed", "vanishing" or "bad"."""

    def __init__(self, selector: Selector, evaluator: Evaluator, sum_helicities: bool) -> None:
        self._selector, self._evaluator, self._sum_helicities = selector, evaluator, sum_helicities
        self.tally: Counter[str] = Counter()
        self.classes = Classes()
        self.warnings: list[str] = []
        self._spins: set[float] = set()

    def copy(self, path: Path, target: Path, name: str, reach: Callable[[float], None]) -> None:
        """`reach` is told the share of the file that is done."""
        _check_arguments(path, target, name)
        with open_source(path) as source, ExitStack() as stack:
            if not is_lhe(source):
                raise InputError("only LHE files can be reweighted, and this is not one")
            file, interpreter, done = LheFile(source), Interpreter(Hints(), source.notes), 0.0
            line_end = next(iter(re.findall("\r\n|\r|\n", source.start_text)), "\n")
            header = with_weight(file.header, name, line_end)
            output: Any = stack.enter_context(written_whole(target))
            if target.suffix.lower() == ".gz":
                output = stack.enter_context(gzip.GzipFile("", "wb", 6, output, mtime=0))
            elif target.suffix.lower() == ".xz":
                output = stack.enter_context(lzma.LZMAFile(output, "wb", preset=1))
            output.write(source.encoded(header))
            for chunk in file.chunks():
                [particles] = interpreter.of_block(chunk.block)
                for batch in self._selector.batches(particles):
                    factors = np.ones(len(batch.skips))
                    for events, groups in self._evaluator.pieces(batch):
                        for group in groups:
                            factors[group.events] = self._factors(batch, group)
                        reach(done + (batch.share - done) * events.stop / len(factors))
                    done, sound = batch.share, np.flatnonzero(batch.skips != Skip.BROKEN)
                    weights = chunk.weights[sound] * factors[sound]
                    text = with_weights(
                        chunk, file.header, sound, weights, identifier_of(name), line_end
                    )
                    output.write(source.encoded(text))
        if generator := file.header.writer:  # all that are known have full colour
            self.warnings.append(
                f"this file is from {generator}, whose events have full colour already; the new "
                "weight is meant for events that were made at leading colour"
            )
        if len(self._spins) == 1:
            self.warnings.append(
                f"every spin is {min(self._spins):+.0f}, which looks like a placeholder but was "
                "taken as a helicity: --sum-helicities sums instead"
            )

    def _factors(self, batch: Batch, group: Group) -> Floats:
        spins = group.declared["spin"]
        polarised = (np.abs(spins) == 1).all(axis=1) & (not self._sum_helicities)
        self._spins.update(np.unique(spins[polarised]).tolist())
        full, leading = squares = np.empty((2, len(polarised)))
        for kind, chosen in (("polarised", polarised), ("summed", ~polarised)):
            if chosen.any():
                part = group.part(chosen)
                helicity = spins[chosen] if kind == "polarised" else None
                for square, function in zip(squares, ("m2", "m2_leading_colour"), strict=True):
                    square[chosen] = self._evaluator.squares(batch, part, function, helicity)
                self.tally[kind] += int((leading[chosen] > 0).sum())
        factors: Floats = np.divide(full, leading, out=np.ones(len(full)), where=leading != 0)
        self.tally.update(vanishing=int((leading == 0).sum()), bad=int(np.isnan(factors).sum()))
        self.classes.add(group.codes[leading > 0], factors[leading > 0])
        return factors


def _check_arguments(path: Path, target: Path, name: str) -> None:
    if not (name.strip() and name.isprintable()):
        raise InputError(f"the weight's name must be printable text, not {name!r}")
    if target.exists() and path.exists() and target.samefile(path):
        raise InputError(f"{target} is the input, which is never overwritten")
    if target.is_dir() or not target.parent.is_dir():
        raise InputError(f"cannot write {target}: it must be a file in a folder that exists")
