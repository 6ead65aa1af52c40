"""Les Houches event files, read so that they can be written back to the letter.

pylhe does not serve here: it needs valid XML, which real headers often are not, knows no line
numbers and no Fortran exponents, and keeps neither comments nor digits.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from .blocks import Block, Column, Floats, Lists, Positions
from .lhe_header import read_header
from .lhe_tags import Tag, Tags
from .lines import Lines, count_lines
from .parsing import parse
from .source import Source, at, number

LARGEST_EVENT = 4 * 2**20  # characters, with the text before it

PARTICLE_COLUMNS = (
    *("id", "status", "mother1", "mother2", "color1", "color2"),
    *("px", "py", "pz", "e", "m", "lifetime", "spin"),
)

_FIRST_LINE_FIELDS, _PARTICLE_FIELDS = 6, len(PARTICLE_COLUMNS)
_COUNT, _WEIGHT = 0, 2
_HASH = ord("#")


@dataclass(frozen=True)
class Chunk:
    """Some events with all the text up to their end; the last chunk has the rest of the file.

    `closings` has the place of each </event> among the tags.
    """

    block: Block
    weights: Floats
    text: bytes
    tags: Tags
    closings: Positions


def is_lhe(source: Source) -> bool:
    start = source.start_text.lower()
    return start.lstrip().startswith("<") or bool(
        re.search(r"<leshouchesevents|^\s*<event", start, re.M)
    )


class LheFile:
    def __init__(self, source: Source) -> None:
        self._source, blocks = source, source.blocks()
        self.header, rest = read_header(blocks)
        self._blocks, self._line, self._events = chain([rest], blocks), rest.first, 0

    def chunks(self) -> Iterator[Chunk]:
        pending = b""
        for block in chain(self._blocks, [None]):
            pending += block.text if block else b""
            tags = Tags(Lines(pending, self._line), is_last=block is None)
            kinds = tags.kinds[tags.frame]
            wrong = (kinds == Tag.RESTART) | (
                (kinds == Tag.OPEN) & (np.cumsum(kinds == Tag.END) > 0)
            )
            count = int(np.argmax(wrong)) if wrong.any() else len(kinds)
            # An event is left for later until it is clear how it ends.
            done = count - (count > 0 and kinds[count - 1] == Tag.OPEN)
            if block:
                done = int(np.flatnonzero(kinds[:done] == Tag.CLOSE).max(initial=-1)) + 1
            end = (
                len(pending)
                if block is None
                else int(tags.stops[tags.frame[done - 1]])
                if done
                else 0
            )
            if end:
                yield self._chunk(
                    tags, tags.frame[: done + (block is None and done < count)], done, pending[:end]
                )
            if count < len(kinds):
                line = tags.lines.number(tags.starts[tags.frame[count]])
                raise at(line, "a second file begins here: give joined files one by one")
            if block is None:
                self._check_end(tags)
            self._line, pending = int(tags.lines.number(end)), pending[end:]
            if len(pending) > LARGEST_EVENT:
                cause = f"event {self._events + 1} is above the limit, {LARGEST_EVENT:,} characters"
                raise at(self._line + count_lines(pending), cause)

    def _check_end(self, tags: Tags) -> None:
        lines, kinds = tags.lines, tags.kinds[tags.frame].tolist()
        last = lines.number(max(0, len(lines.text) - 1))
        if tags.open_comment is not None:
            raise at(
                last,
                f"the file ends inside the comment from line {lines.number(tags.open_comment)}",
            )
        if kinds[-1:] == [Tag.OPEN]:
            opened = lines.number(tags.starts[tags.frame[-1]])
            raise at(last, f"the file is cut short, in the event from line {opened}")
        if Tag.END not in kinds and {"leshouchesevents", "init"} & self.header.tags.keys():
            raise at(last, "the file is cut short: </LesHouchesEvents> is missing")

    def _chunk(self, tags: Tags, frame: Positions, count: int, text: bytes) -> Chunk:
        """The events among the first `count` tags of `frame`."""
        lines, kinds = tags.lines, tags.kinds[frame]
        opens = kinds == Tag.OPEN
        stray = (kinds == Tag.CLOSE) & ~np.append(False, opens)[:-1]
        places = np.flatnonzero((opens | stray)[:count])
        following = np.minimum(places + 1, len(frame) - 1)
        first_lines, last_lines = (
            lines.number(tags.starts[frame[each]]) for each in (places, following)
        )
        faults = {}
        for i in np.flatnonzero(stray[places] | (kinds[following] != Tag.CLOSE)).tolist():
            unclosed = at(last_lines[i], f"the event from line {first_lines[i]} has no </event>")
            faults[i] = str(
                unclosed
                if opens[places[i]]
                else at(first_lines[i], "</event> has no <event> before it")
            )
        # An event's numbers run to its first tag.
        stops = np.append(tags.starts, len(lines.text))[frame[places] + 1]
        starts = np.minimum(tags.stops[frame[places]], stops)
        counts, weights, table = _Rows(lines, starts, stops, first_lines, faults).read()
        columns: dict[str, Column] = {
            name: Lists(table[:, place], counts) for place, name in enumerate(PARTICLE_COLUMNS)
        }
        self._events += len(places)
        block = Block(
            columns,
            self._source.share,
            lines=first_lines,
            faults=faults,
            is_standard=True,
            writer=self.header.writer,
            header=self.header.text,
        )
        return Chunk(block, weights, text, tags, frame[following])


class _Rows:
    """The lines of numbers in some events. What is wrong with an event goes into `faults`."""

    def __init__(
        self,
        lines: Lines,
        starts: Positions,
        stops: Positions,
        opened: Positions,
        faults: dict[int, str],
    ) -> None:
        self._lines, self._opened, self._faults = lines, opened, faults
        begins = np.sort(np.append(lines.ends + 1, starts), kind="stable")
        event = np.searchsorted(starts, begins, side="right") - 1
        limits = np.append(stops, 0)[event]
        ends = np.minimum(lines.ends[np.searchsorted(lines.ends[:-1], begins)], limits)
        begins = lines.skip_blanks(begins)
        kept = (begins < ends) & (lines.at(begins) != _HASH)
        self._begins, self._ends, self._event = begins[kept], ends[kept], event[kept]

    def _fields(self, row: int) -> list[str]:
        text = self._lines.text[self._begins[row] : self._ends[row]]
        return text.decode(errors="replace").partition("#")[0].split()

    def _fail(self, row: int, cause: str) -> None:
        self._faults.setdefault(
            int(self._event[row]), str(at(self._lines.number(self._begins[row]), cause))
        )

    def _numbers(self, rows: Positions, width: int, what: str) -> Floats:
        """Every field is read: one that is no number may have shifted the others."""
        text = self._lines.joined(self._begins[rows], self._ends[rows])
        if (table := parse(text, (len(rows), width), range(width), " ")) is not None:
            return table
        table = np.zeros((len(rows), width))
        for place, row in enumerate(rows.tolist()):
            fields = self._fields(row)
            try:
                if len(fields) == width:
                    table[place] = list(map(number, fields))
                else:
                    self._fail(row, f"{what} has {width} numbers, but this has {len(fields)}")
            except ValueError as error:
                self._fail(row, f"{what} must hold numbers ({error})")
        return table

    def read(self) -> tuple[Positions, Floats, Floats]:
        """For each event its number of particles and its weight, and then all particles."""
        sizes = np.bincount(self._event, minlength=len(self._opened))
        for i in np.flatnonzero(sizes == 0).tolist():
            self._faults.setdefault(i, str(at(self._opened[i], "the event is empty")))
        firsts, heads = np.cumsum(sizes) - sizes, np.zeros((len(sizes), _FIRST_LINE_FIELDS))
        heads[sizes > 0] = self._numbers(
            firsts[sizes > 0], _FIRST_LINE_FIELDS, "an event's first line"
        )
        announced = heads[:, _COUNT]
        possible = (announced >= 0) & (announced < sizes) & (announced == np.floor(announced))
        for i in np.flatnonzero(~possible & (sizes > 0)).tolist():
            cause = f"the event announces {announced[i]:g} particles but has {sizes[i] - 1} lines"
            self._fail(firsts[i], cause)
        counts = np.where(possible, announced, 0).astype(np.intp)
        place = np.arange(len(self._event)) - firsts[self._event]
        wanted = np.flatnonzero((place > 0) & (place <= counts[self._event]))
        table = self._numbers(wanted, _PARTICLE_FIELDS, "a particle's line")
        for row in np.flatnonzero(place == counts[self._event] + 1).tolist():
            fields = self._fields(row)
            if (
                len(fields) == _PARTICLE_FIELDS
                and fields[1] in ("-1", "1", "2")
                and all(f.lstrip("-").isdigit() for f in fields[:6])
            ):
                self._fail(row, f"the event announces only {place[row] - 1} particles")
        return counts, heads[:, _WEIGHT], table
