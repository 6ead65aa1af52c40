"""Momenta in a text or CSV table: a row for each event, or a row for each gluon."""

import csv
import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ..shipped.contract import FEWEST_GLUONS, MOST_GLUONS
from . import columns
from .columns import Columns
from .event import GLUON, Event
from .source import Source, number

MOST_TITLE_LINES = 100

_SEPARATORS = (";", "\t", "|", ",", " ")
# A spreadsheet's error, such as #DIV/0!, is a damaged value and no comment.
_COMMENT = re.compile(r"(^\s*[%!]|(?<!#)#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])).*")
_LIKE_A_NUMBER = re.compile(r"[-+(]?\.?\d[\d.,\s]*([deDE][-+]?\d+)?[-)]?")


class _Row(NamedTuple):
    line: int
    momenta: list[float]
    event: str | None
    only_gluons: bool
    after_gap: bool


def read(source: Source, n: int | None) -> Iterator[Event]:
    table = _Table(source)
    if len(table.columns.momenta) == 4:
        return _gather(source, table.rows(), n)
    return _one_each(source, table.rows())


def _split(line: str, separator: str) -> list[str]:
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


def _value(field: str) -> float:
    """A comma in a field is a decimal one. Were it not, the gluon would be far off shell."""
    return number(field if "." in field else field.replace(",", "."))


def _is_number(field: str) -> bool:
    try:
        _value(field)
    except ValueError:
        return False
    return True


class _Table:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._lines = (line.lstrip("\ufeff").rstrip("\r\n\x1a") for line in source.lines())
        self._pending: list[str] = []
        self._names: list[str] = []
        self._separator = " "
        self.columns = self._find_columns()

    def _find_columns(self) -> Columns:
        """Skips titles and comments, up to a header or the first row of numbers."""
        titles: list[tuple[int, str]] = []
        described: Columns | None = None
        for line in self._lines:
            if "\0" in line:
                raise self._source.error("this is a binary file, not LHE, .npy or a text table")
            is_comment = bool(_COMMENT.match(line.lstrip()))
            if named := self._read_header(line.lstrip("#%! "), is_comment):
                if not is_comment:
                    return named
                described = named  # numpy.savetxt writes the header as a comment
            elif is_comment or not line.strip():
                continue
            elif fields := self._first_row(_COMMENT.sub("", line)):
                self._pending.append(line)
                if described and described.count == len(fields):
                    return described
                self._names = []
                return self._unnamed(fields, titles)
            else:
                titles.append((self._source.line_number, line))
                if len(titles) > MOST_TITLE_LINES:
                    break
        raise self._source.error(
            "no momenta found so far: this is not LHE, .npy or a table of them"
        )

    def _read_header(self, line: str, is_comment: bool) -> Columns | None:
        for separator in _SEPARATORS:
            names = [name for name in _split(line, separator) if not columns.is_unit(name)]
            try:
                found = columns.from_names(names)
            except ValueError as error:
                if is_comment:
                    return None
                raise self._source.error(str(error)) from None
            if found:
                self._separator, self._names = separator, names
                return found
        return None

    def _first_row(self, line: str) -> list[str] | None:
        """A line of mostly numbers is data, so that a damaged first row is not a title."""
        splits = {separator: _split(line, separator) for separator in _SEPARATORS}
        whole = [
            mark for mark, row in splits.items() if len(row) >= 4 and all(map(_is_number, row))
        ]
        mostly = [
            mark
            for mark, row in splits.items()
            if sum(bool(_LIKE_A_NUMBER.fullmatch(field)) for field in row) > max(2, len(row) / 2)
        ]
        if not whole + mostly:
            return None
        self._separator = (whole + mostly)[0]
        return splits[self._separator]

    def _unnamed(self, fields: list[str], titles: list[tuple[int, str]]) -> Columns:
        for line, title in titles[-1:]:
            if len(_split(title, self._separator)) == len(fields):
                raise self._source.error(
                    "these column names are not understood: use E, px, py, pz, or E1, px1, ...; "
                    "begin a title with #",
                    line,
                )
        return Columns(len(fields), tuple(range(len(fields))))

    def rows(self) -> Iterator[_Row]:
        after_gap = False
        for line in chain(self._pending, self._lines):
            fields = _split(_COMMENT.sub("", line), self._separator)
            if not fields:
                after_gap = after_gap or not _COMMENT.search(line)
            elif not self._is_heading(fields):
                yield self._row(fields, after_gap)
                after_gap = False

    def _is_heading(self, fields: list[str]) -> bool:
        """A row of units, or the header again, as in joined files."""
        return fields == self._names or all(
            field in ("", "-") or columns.is_unit(field) for field in fields
        )

    def _row(self, fields: list[str], after_gap: bool) -> _Row:
        layout, wide = self.columns, len(self.columns.momenta) > 4
        if wide and not self._names:
            cells = fields
        else:
            if len(fields) > layout.count:
                raise self._source.error(f"the row has {len(fields)} columns, not {layout.count}")
            fields += [""] * (layout.count - len(fields))
            cells = [fields[place] for place in layout.momenta]
            while wide and cells and not any(cells[-4:]):  # an event with fewer gluons
                del cells[-4:]
        try:
            momenta = list(map(_value, cells))
            codes = [_value(fields[place]) for place in layout.particles if fields[place]]
        except ValueError:
            given = cells + [fields[place] for place in layout.particles]
            wrong = next(cell for cell in given if not _is_number(cell))
            cause = f"{wrong!r} is not a number" if wrong else "a value is missing or cut off"
            raise self._source.error(cause) from None
        event = None if layout.event is None else fields[layout.event]
        only_gluons = all(code == GLUON for code in codes)
        return _Row(self._source.line_number, momenta, event, only_gluons, after_gap)


def _one_each(source: Source, rows: Iterator[_Row]) -> Iterator[Event]:
    for count, row in enumerate(rows, 1):
        if len(row.momenta) % 4 or len(row.momenta) < 4 * FEWEST_GLUONS:
            raise source.error(
                f"the row has {len(row.momenta)} numbers, not E, px, py, pz for each of "
                f"{FEWEST_GLUONS} or more gluons: is it cut short, or does it need column names?"
            )
        yield Event(count, row.line, row.momenta if row.only_gluons else ())


def _gather(source: Source, rows: Iterator[_Row], n: int | None) -> Iterator[Event]:
    """An event ends where the event column changes, else after n rows, else at a blank line."""

    def finished(count: int, group: list[_Row]) -> Event:
        if not all(row.only_gluons for row in group):
            return Event(count, group[0].line, ())
        if len(group) < (n or FEWEST_GLUONS):
            raise source.error(
                f"event {count} has only {len(group)} gluons: is it cut short?", group[0].line
            )
        return Event(count, group[0].line, [value for row in group for value in row.momenta])

    count = 1
    group: list[_Row] = []
    for row in rows:
        if row.event is not None:
            begins = bool(group and row.event and row.event != group[0].event)
        else:
            begins = len(group) == n if n else row.after_gap
        if begins and group:
            yield finished(count, group)
            count, group = count + 1, []
        group.append(row)
        if len(group) > MOST_GLUONS:
            raise source.error(
                f"event {count} has more rows than the limit, {MOST_GLUONS}: to tell events apart, "
                "give --n, an event column, or blank lines"
            )
    if group:
        yield finished(count, group)
