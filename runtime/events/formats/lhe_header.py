"""The header of an LHE file: where it ends, and how one more weight is declared in it."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ...errors import InputError
from .lines import Lines
from .source import at

LARGEST_HEADER = 64 * 2**20

_MARKUP = re.compile(
    rb"<!--|-->|<(/?(?:event|init|header|initrwgt|weight|weightinfo|LesHouchesEvents?))(?:\s[^<>]*)?/?>",
    re.IGNORECASE,
)
_WRITERS = {name.lower(): name for name in ("MadGraph", "Sherpa", "POWHEG", "Pythia", "WHIZARD")}
# A program signs in a sentence, in the standard's <generator>, or with a tag of its own.
_SIGNATURE = re.compile(
    r"(?:(?:created|generated|written|produced) (?:by|with)\s+|<generator[^<]{0,200}?)"
    f"({'|'.join(_WRITERS)})|<(mgversion|mg5proccard|shruncard)>"
)
_SIGNED_WITHIN = 2**16  # bytes of a header's beginning or end


@dataclass
class Header:
    """`tags` has the span of the last tag of each name; an empty one's name ends in a slash."""

    text: bytes = b""
    tags: dict[str, tuple[int, int]] = field(default_factory=dict)
    weights: int = 0  # that it declares

    @cached_property
    def writer(self) -> str:
        """The event generator, if it is a known one."""
        ends = self.text[:_SIGNED_WITHIN] + self.text[_SIGNED_WITHIN:][-_SIGNED_WITHIN:]
        if not (found := _SIGNATURE.search(ends.decode("latin-1").lower())):
            return ""
        return _WRITERS[found[1] or ("sherpa" if found[2] == "shruncard" else "madgraph")]


def read_header(blocks: Iterator[Lines]) -> tuple[Header, Lines]:
    """It runs to </init>, or else to the first event. Also returns the rest of that block."""
    header, text, last_line = Header(), bytearray(), 1
    comment_from = header_from = 0
    for block in blocks:
        for found in _MARKUP.finditer(block.text):
            line = int(block.number(found.start()))
            name = (found[1] or found[0]).lower().decode() + "/" * found[0].endswith(b"/>")
            before = block.text[
                max(
                    0, block.ends[line - block.first - 1] + 1 if line > block.first else 0
                ) : found.start()
            ]
            if name in ("-->", "/header"):  # whatever a header has left open ends with it
                comment_from = 0
            if comment_from or (before.lstrip().startswith(b"#") and name[0] != "/"):
                continue
            if name == "<!--":
                comment_from = line
            elif name in ("header", "/header"):
                header_from = line if name == "header" else 0
            elif header_from and "initrwgt" not in name and name.rstrip("/") != "weight":
                continue
            if name == "event" and "init" in header.tags:
                raise at(line, "an event comes before the <init> block has ended")
            header.tags[name] = len(text) + found.start(), len(text) + found.end()
            header.weights += name.rstrip("/") in ("weight", "weightinfo")
            if name == "event" or (name == "/init" and "init" in header.tags):
                end = found.start() if name == "event" else found.end()
                header.text = bytes(text + block.text[:end])
                return header, Lines(block.text[end:], int(block.number(end)))
        text += block.text
        last_line = int(block.number(max(0, len(block.text) - 1)))
        if len(text) > LARGEST_HEADER:
            raise at(last_line, f"the header is above the limit, {LARGEST_HEADER:,} characters")
    if comment_from:
        raise at(last_line, f"the file ends inside the comment from line {comment_from}")
    missing = f"</header> for line {header_from}" if header_from else "<init> ... </init> block"
    raise at(last_line, f"the file is cut short or not LHE: it has no {missing}")


def identifier_of(name: str) -> str:
    return html.escape(name).replace("&#x27;", "&apos;")


def with_weight(header: Header, name: str, description: str, line_end: str) -> bytes:
    """Declares it after all others, on lines of its own, as Pythia needs them."""
    identifier, tags, text = identifier_of(name), header.tags, header.text
    taken = rf"""<weight(info)?\s[^>]*\b(id|name)\s*=\s*["']{re.escape(identifier)}["']"""
    if re.search(taken.encode(), text):
        raise InputError(f"the file already has a weight {identifier!r}: choose another --name")
    lines = [
        f'<weightgroup name="gluonplet_{identifier}" combine="none">',
        f'<weight id="{identifier}">{html.escape(description, quote=False)}</weight>',
        "</weightgroup>",
    ]
    if "weightinfo" in tags or "weightinfo/" in tags:
        lines, tag = [f'<weightinfo name="{identifier}"/>'], "/init"
    else:
        tag = ""
        for block in ("initrwgt", "header"):
            if f"/{block}" in tags:
                tag = f"/{block}"
                break
            lines = [f"<{block}>", *lines, f"</{block}>"]
            if f"{block}/" in tags:
                tag = f"{block}/"
                break
        tag = tag or "init"
    if tag not in tags:
        return text
    start, stop = tags[tag]
    line_start = max(text.rfind(b"\n", 0, start), text.rfind(b"\r", 0, start)) + 1
    before = text[line_start:start].strip()
    new = line_end * bool(before) + "".join(line + line_end for line in lines)
    if tag.endswith("/"):  # an empty block gives way to the new one
        text = text[:start] + new.removesuffix(line_end).encode() + text[stop:]
    else:
        place = start if before else line_start
        text = text[:place] + new.encode() + text[place:]
    # Pythia drops all further weights of a file of version 1.
    return re.sub(
        rb"""(<LesHouchesEvents\s[^>]*version\s*=\s*["'])1(\.0*)?(?=["'])""",
        rb"\g<1>3.0",
        text,
        count=1,
    )
