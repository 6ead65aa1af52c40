"""Copies an LHE file with one more weight: the event's, times a ratio of two squares."""

import gzip
import lzma
import re
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import written_whole
from ..shipped.channels import crossed
from ..shipped.contract import LEPTONS, TOPS
from ..shipped.parameters import Parameters
from .formats.blocks import Floats
from .formats.lhe import LheFile, is_lhe
from .formats.lhe_header import identifier_of, with_weight
from .formats.lhe_weights import with_weights
from .formats.source import open_source
from .meaning.batches import Batch, Group, distinct_rows
from .meaning.causes import Skip, of_channel
from .meaning.flavours import Hints
from .meaning.interpreter import Interpreter
from .meaning.selector import Selector
from .meaning.settings import spelled
from .report import Classes
from .squares import Evaluator


class Reweighter:
    """To full colour, or `to` other parameters.

    `tally` counts the events that are "polarised", "summed", "vanishing", "unaffected" or "bad".
    """

    def __init__(
        self, selector: Selector, evaluator: Evaluator, sum_helicities: bool, to: Mapping[str, Any]
    ) -> None:
        self._selector, self._evaluator, self._sum_helicities = selector, evaluator, sum_helicities
        self._to = dict(to)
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
            ratio = "full colour over leading colour"
            if self._to:
                ratio = f"the square with {spelled(self._to)} over that with the sample's values"
            header = with_weight(file.header, name, f"the event's weight times {ratio}", line_end)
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
        if (generator := file.header.writer) and not self._to:  # all known ones have full colour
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
        if self._to and group.pair != LEPTONS:
            self.tally["unaffected"] += len(group.events)
            return np.ones(len(group.events))
        spins = group.declared["spin"]
        # Files do not say in which frame a top has its helicity.
        is_summed = self._sum_helicities or group.pair == TOPS
        polarised = (np.abs(spins) == 1).all(axis=1) & (not is_summed)
        self._spins.update(np.unique(spins[polarised]).tolist())
        new, old = np.empty((2, len(polarised)))
        for kind, chosen in (("polarised", polarised), ("summed", ~polarised)):
            if chosen.any():
                helicity = spins[chosen] if kind == "polarised" else None
                new[chosen], old[chosen] = self._squares(batch, group.part(chosen), helicity)
                self.tally[kind] += int((old[chosen] > 0).sum())
        factors: Floats = np.divide(new, old, out=np.ones(len(new)), where=old != 0)
        self.tally.update(vanishing=int((old == 0).sum()), bad=int(np.isnan(factors).sum()))
        self.classes.add(group.pdg[old > 0], factors[old > 0])
        return factors

    def _squares(
        self, batch: Batch, group: Group, helicity: Floats | None
    ) -> tuple[Floats, Floats]:
        """The new and the old."""
        in_use = self._evaluator.squares(batch, group, "m2", helicity)
        if not self._to:
            return in_use, self._evaluator.squares(batch, group, "m2_leading_colour", helicity)
        try:
            target = Parameters(LEPTONS, group.parameters | self._to)
        except ValueError as error:
            raise InputError(f"--to: {error}") from None
        # Modules refuse a channel whose CKM element is 0.
        channels, which = distinct_rows(group.codes)
        elements = [of_channel(tuple(sorted(crossed(codes))))[1] for codes in channels]
        kept = np.array([target.get(element, 1) != 0 for element in elements])[which]
        new, part = np.zeros(len(kept)), replace(group.part(kept), parameters=target.given())
        helicity = None if helicity is None else helicity[kept]
        new[kept] = self._evaluator.squares(batch, part, "m2", helicity)
        return new, in_use


def _check_arguments(path: Path, target: Path, name: str) -> None:
    if not (name.strip() and name.isprintable()):
        raise InputError(f"the weight's name must be printable text, not {name!r}")
    if target.exists() and path.exists() and target.samefile(path):
        raise InputError(f"{target} is the input, which is never overwritten")
    if target.is_dir() or not target.parent.is_dir():
        raise InputError(f"cannot write {target}: it must be a file in a folder that exists")
