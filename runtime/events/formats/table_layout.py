"""How a text table is laid out: its separator, its header, and the way it writes numbers."""

import csv
import re
from collections.abc import Container
from dataclasses import dataclass, replace
from typing import Protocol

from ...shipped.columns import are_numbers, is_unit, unit_in
from .blocks import unused
from .source import WHAT_IS_READ, at, number

MOST_TITLE_LINES = 100

# A spreadsheet's error, such as #DIV/0!, is a damaged value and no comment.
COMMENT = re.compile(r"(^\s*[%!]|(?<!#)#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])).*")
RULE = re.compile(r"[\s|+:]*[-=_*~\u2500-\u257f]{3}[-=_*~\u2500-\u257f\s|+:]*")
_SEPARATORS = (";", "\t", "|", ",", " ")
_LIKE_A_NUMBER = re.compile(r"[-+(]?\.?\d[\d.,\s]*([deDE][-+]?\d+)?[-)]?")


class Guide(Protocol):
    """What a reader of text must ask of those who know what columns mean."""

    @property
    def unneeded(self) -> Container[str]: ...

    def numeric(self, names: list[str]) -> list[tuple[int, ...]]:
        """The places that must hold numbers, in groups of which a row may lack the last. Empty if
        these names are no header, and a ValueError if they are a faulty one."""

    def misfit(self, count: int) -> str:
        """Why a row without names cannot have so many numbers, if it cannot."""


def split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        fields = line.split(None if separator == " " else separator)
    else:
        try:
            fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        except csv.Error:
            fields = [line]
    fields = [field.strip() for field in fields]
    while fields and not fields[-1]:
        fields.pop()
    return fields


def value(field: str) -> float:
    """A comma in a field is a decimal one. Were it not, the parton would be far off shell."""
    return number(field if "." in field else field.replace(",", "."))


def is_number(field: str) -> bool:
    try:
        value(field)
    except ValueError:
        return False
    return True


@dataclass(frozen=True)
class Layout:
    """Without `names`, a row is nothing but numbers, after `skipped` columns."""

    separator: str
    width: int
    names: tuple[str, ...] = ()
    numeric: tuple[tuple[int, ...], ...] = ()
    heading: tuple[str, ...] = ()
    units: frozenset[str] = frozenset()
    skipped: int = 0


class LayoutFinder:
    """Is given the first lines, one by one. It skips titles, comments and rules."""

    def __init__(self, guide: Guide) -> None:
        self._guide = guide
        self._titles: list[tuple[int, str]] = []
        self._described: Layout | None = None

    def look_at(self, line_number: int, line: str) -> tuple[Layout, bool] | None:
        """The layout, once it is known, and whether this line is its first row."""
        if "\0" in line:
            raise at(line_number, f"this is a binary file of an unknown format. {WHAT_IS_READ}")
        is_comment = bool(COMMENT.match(line.lstrip()))
        if named := self._header(line_number, line.lstrip("#%! "), is_comment):
            if not is_comment:
                return named, False
            self._described = named  # numpy.savetxt writes the header as a comment
        elif is_comment or not line.strip() or RULE.fullmatch(line):
            return None
        elif first := _first_row(COMMENT.sub("", line)):
            return self._for_first_row(*first), True
        else:
            self._titles.append((line_number, line))
            if len(self._titles) > MOST_TITLE_LINES:
                raise self.failure(line_number)
        return None

    @staticmethod
    def failure(line_number: int) -> Exception:
        return at(line_number, f"no momenta found so far. {WHAT_IS_READ}")

    def _header(self, line_number: int, line: str, is_comment: bool) -> Layout | None:
        for separator in _SEPARATORS:
            fields = split(line, separator)
            names = [name for name in fields if not is_unit(name)]
            units = frozenset(filter(None, map(unit_in, filter(is_unit, fields))))
            index = int(names[:1] == [""])  # pandas writes its index under no name
            if len(names) >= 4 and are_numbers(names[index:]):
                return Layout(separator, len(names) - index, heading=tuple(names), skipped=index)
            try:
                numeric = tuple(self._guide.numeric(names))
            except ValueError as error:
                if is_comment:
                    return None
                raise at(line_number, str(error)) from None
            if numeric:
                distinct: dict[str, None] = {}
                for name in names:
                    distinct[unused(name, distinct)] = None
                return Layout(separator, len(names), tuple(distinct), numeric, tuple(fields), units)
        return None

    def _for_first_row(self, separator: str, fields: list[str]) -> Layout:
        if (described := self._described) and described.width == len(fields):
            return replace(described, separator=separator, skipped=0)
        for line_number, title in self._titles[-1:]:
            if len(split(title, separator)) == len(fields):
                raise at(
                    line_number,
                    "these column names are not understood: use E, px, py, pz, or E1, px1, ..., or "
                    "pt, eta, phi; begin a title with #",
                )
        return Layout(separator, len(fields))


def _first_row(line: str) -> tuple[str, list[str]] | None:
    """A line of mostly numbers is data, so that a damaged first row is not a title."""
    splits = {separator: split(line, separator) for separator in _SEPARATORS}
    whole = [mark for mark, row in splits.items() if len(row) >= 4 and all(map(is_number, row))]
    mostly = [
        mark
        for mark, row in splits.items()
        if sum(bool(_LIKE_A_NUMBER.fullmatch(field)) for field in row) > max(2, len(row) / 2)
    ]
    return next(((mark, splits[mark]) for mark in whole + mostly), None)
