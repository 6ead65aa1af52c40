"""What templates need to write out a codelet."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..plan.program import Codelet, Term

_TERMS_PER_LINE = 3


class Statement(NamedTuple):
    """A variable is read from memory, or set to `terms`; or `terms` are written to memory."""

    variable: int | None = None
    terms: Sequence[Term] = ()
    read: int | None = None
    write: int | None = None


def statements(codelet: Codelet) -> Iterator[Statement]:
    """Each value just before its first use, which keeps few of them alive at a time."""
    program = codelet.program
    defined: set[int] = set()

    def define(variable: int) -> Iterator[Statement]:
        if variable in defined:
            return
        defined.add(variable)
        if variable < program.inputs:
            yield Statement(variable, read=codelet.reads[variable])
            return
        terms = program.sums[variable - program.inputs]
        for term in terms:
            yield from define(term.source)
        yield Statement(variable, terms)

    for place, output in zip(codelet.writes, program.outputs, strict=True):
        yield from define(output.source)
        yield Statement(terms=[output], write=place)


def linear_combination(terms: Sequence[Term]) -> str:
    text = ""
    for index, (factor, source) in enumerate(terms):
        text += "\n       " if index and index % _TERMS_PER_LINE == 0 else ""
        product = f"x{source}" if abs(factor) == 1 else f"{abs(factor)!r} * x{source}"
        text += f" {'-' if factor < 0 else '+'} {product}"
    return text[3:] if text.startswith(" +") else "-" + text[3:]
