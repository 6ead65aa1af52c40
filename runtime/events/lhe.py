"""Les Houches event files, read so that they can be written back to the letter.

pylhe does not serve here: it needs valid XML, which real headers often are not, knows no line
numbers and no Fortran exponents, and keeps neither comments nor digits.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..shipped.contract import FEWEST_GLUONS
from .event import GLUON, Event
from .source import Source, number

LARGEST_EVENT = 4 * 2**20  # characters, with the text before it
LARGEST_HEADER = 64 * 2**20

_MARKUP = re.compile(
    r"(<!--|-->|</?(?:event|init|header|initrwgt|rwgt|weights|LesHouchesEvents)(?:\s[^<>]*)?/?>)",
    re.IGNORECASE,
)
_NAME = re.compile(r"<(/?\w+)")
_FIRST_LINE_FIELDS, _PARTICLE_FIELDS = 6, 13
_INCOMING, _OUTGOING, _BEAM = -1, 1, -9


@dataclass(slots=True)
class Text:
    """A stretch of the file in pieces, and where its last tag of each name is among them."""

    pieces: list[str] = field(default_factory=list)
    tags: dict[str, int] = field(default_factory=dict)
    size: int = 0


@dataclass(slots=True)
class LheEvent(Event):
    weight: float = 0.0
    text: Text = field(default_factory=Text)  # from the end of the event before

    @property
    def size(self) -> int:
        return self.text.size


def is_lhe(source: Source) -> bool:
    start = source.start_text
    return start.lstrip().startswith("<") or "<leshouchesevents" in start.lower()


class LheFile:
    """`header` runs to </init>. `footer` is there once `events` has ended."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._tokens = self._tokenise()
        self.header = self._read_header()
        self.footer = Text()

    def _tokenise(self) -> Iterator[tuple[str, str]]:
        """Pieces of lines, each with its kind: a tag's name, "data" or "comment"."""
        comment_from = 0
        for line in self._source.lines():
            kind = "comment" if comment_from or line.lstrip().startswith("#") else "data"
            if "<" not in line and not comment_from:
                yield line, kind
                continue
            if kind == "comment" and not comment_from and "</header>" not in line:
                yield line, kind
                continue
            for index, piece in enumerate(_MARKUP.split(line)):
                if not piece:
                    continue
                tag = _NAME.match(piece) if index % 2 else None
                name = tag[1].lower() + "/" * piece.endswith("/>") if tag else "data"
                if name == "/header":  # whatever a header has left open ends with it
                    comment_from = 0
                elif piece == "<!--" and not comment_from:
                    comment_from = self._source.line_number
                yield piece, "comment" if comment_from else name
                if piece == "-->":
                    comment_from = 0
        if comment_from:
            raise self._source.error(f"the file ends inside the comment from line {comment_from}")

    def _read_header(self) -> Text:
        text, header_from = Text(), 0
        for piece, kind in self._tokens:
            if kind in ("header", "/header"):
                header_from = self._source.line_number if kind == "header" else 0
            elif header_from and "initrwgt" not in kind:
                kind = "comment"
            elif kind == "event":
                raise self._source.error("an event comes before the <init> block has ended")
            text.tags[kind] = len(text.pieces)
            text.pieces.append(piece)
            text.size += len(piece)
            if text.size > LARGEST_HEADER:
                raise self._source.error(
                    f"the header is above the limit, {LARGEST_HEADER:,} characters"
                )
            if kind == "/init" and "init" in text.tags:
                return text
        missing = f"</header> for line {header_from}" if header_from else "<init> ... </init> block"
        raise self._source.error(f"the file is cut short or not LHE: it has no {missing}")

    def events(self) -> Iterator[LheEvent]:
        source, count = self._source, 0
        text, opened_at, ended = Text(), 0, False
        rows: list[tuple[int, str]] = []
        for piece, kind in self._tokens:
            text.pieces.append(piece)
            text.size += len(piece)
            if text.size > LARGEST_EVENT:
                raise source.error(
                    f"event {count + 1} is above the limit, {LARGEST_EVENT:,} characters"
                )
            if kind == "data":
                if opened_at and not piece.isspace():
                    rows.append((source.line_number, piece))
                continue
            text.tags[kind] = len(text.pieces) - 1
            if opened_at and kind in ("event", "/leshouchesevents"):
                raise source.error(f"the event from line {opened_at} has no </event>")
            if kind in ("init", "leshouchesevents") or (ended and kind == "event"):
                raise source.error("a second file begins here: give joined files one by one")
            if kind == "event":
                opened_at, rows = source.line_number, []
                text.tags.clear()
            elif kind == "/event":
                if not opened_at:
                    raise source.error("</event> has no <event>, whole on one line, before it")
                count += 1
                yield self._parse(count, opened_at, rows, text)
                text, opened_at = Text(), 0
            ended = ended or kind == "/leshouchesevents"
        if opened_at:
            raise source.error(f"the file is cut short, in the event from line {opened_at}")
        if not ended:
            raise source.error("the file is cut short: </LesHouchesEvents> is missing")
        self.footer = text

    def _parse(self, count: int, line: int, rows: list[tuple[int, str]], text: Text) -> LheEvent:
        if not rows:
            raise self._source.error("the event is empty", line)
        particles, _, weight, *_ = self._numbers(
            rows[0], _FIRST_LINE_FIELDS, "an event's first line"
        )
        if not (particles.is_integer() and 0 <= particles < len(rows)):
            raise self._source.error(
                f"the event announces {particles:g} particles but has {len(rows) - 1} lines",
                rows[0][0],
            )
        end = 1 + int(particles)
        listed = [self._numbers(row, _PARTICLE_FIELDS, "a particle's line") for row in rows[1:end]]
        if end < len(rows) and _is_particle(rows[end][1]):
            raise self._source.error(f"the event announces only {end - 1} particles", rows[end][0])

        event = LheEvent(count, line, (), None, weight, text)
        incoming = [particle for particle in listed if particle[1] == _INCOMING]
        gluons = incoming + [particle for particle in listed if particle[1] == _OUTGOING]
        only_gluons = all(particle[0] == GLUON or particle[1] == _BEAM for particle in listed)
        if only_gluons and len(incoming) == 2 and len(gluons) >= FEWEST_GLUONS:
            event.momenta = [gluon[column] for gluon in gluons for column in (9, 6, 7, 8)]
            if all(abs(gluon[12]) == 1 for gluon in gluons):
                event.helicity = [int(gluon[12]) for gluon in gluons]
        return event

    def _numbers(self, row: tuple[int, str], expected: int, what: str) -> list[float]:
        line, text = row
        fields = text.partition("#")[0].split()
        if len(fields) != expected:
            raise self._source.error(
                f"{what} has {expected} numbers, but this has {len(fields)}", line
            )
        try:
            return list(map(number, fields))
        except ValueError as error:
            raise self._source.error(f"{what} must hold numbers ({error})", line) from None


def _is_particle(text: str) -> bool:
    fields = text.split()
    return len(fields) == _PARTICLE_FIELDS and all(f.lstrip("-").isdigit() for f in fields[:6])
