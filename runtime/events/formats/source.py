"""The one place where input is opened, unpacked and decoded, and where numbers are read."""

import codecs
import gzip
import importlib
import io
import lzma
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, cast

from ...errors import InputError
from .lines import Lines, count_lines

LONGEST_LINE, BLOCK = 2**20, 2**21  # bytes
WHAT_IS_READ = "LHE, LHEH5, text tables, .npy, .npz, HDF5 and Parquet are read"
BROKEN_STREAM = (EOFError, zlib.error, gzip.BadGzipFile, lzma.LZMAError)

_PACKINGS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ": "xz"}
_OTHER_FORMATS = {
    rb"BZh[1-9]": "compressed with bzip2, not gzip or xz",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd, not gzip or xz",
    rb"\x1f\x8b|\xfd7zXZ": "compressed twice",
    rb"(?s).{257}ustar": "a tar archive: unpack it",
    rb"root\0": "a ROOT file",
    rb"\s*HepMC::": "a HepMC file",
    rb"ARROW1|FEA1": "an Arrow or Feather file",
    rb"\x80[\x02-\x05]": "a pickle",
    rb"\xd0\xcf\x11\xe0": "an Excel file: save it as CSV",
    rb"\s*[{\[]\s*[{\[\"]": "JSON",
}
# UTF-32 first: its little-endian mark begins like that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_SNIFFED_BYTES = 4096
_LINE_END = re.compile(rb"[\r\n]")


class Source:
    """Text keeps its byte-order mark, line ends and stray bytes, so it can be written back.

    Readers put into `notes` what the user should know of how the file was understood.
    """

    def __init__(
        self, path: Path, file: BinaryIO, stream: BinaryIO, packing: str, start: bytes
    ) -> None:
        self.path, self.stream, self.packing, self.start = path, stream, packing, start
        self._file, self._size = file, os.fstat(file.fileno()).st_size if file.seekable() else 0
        self.wide_encoding = next(
            (name for name in _WIDE_ENCODINGS if _looks_encoded_as(name, start)), None
        )
        self.notes: list[str] = []

    @property
    def start_text(self) -> str:
        return self.start.decode(self.wide_encoding or "utf-8", "replace").lstrip("\ufeff")

    @property
    def share(self) -> float:
        """How much has been read; 0 for a pipe."""
        return self._file.tell() / self._size if self._size else 0.0

    def needs_seeking(self, kind: str) -> None:
        if self.packing or not self._size:
            raise InputError(f"this is {kind}, which must be a plain file: unpack or save it")

    def blocks(self) -> Iterator[Lines]:
        """Whole lines, in UTF-8 or whatever single bytes the file has."""
        line, rest, line_start = 1, bytearray(), 0
        try:
            for chunk in self._chunks():
                rest += chunk
                if len(rest) - line_start > LONGEST_LINE and not _LINE_END.search(
                    rest, line_start, line_start + LONGEST_LINE + 1
                ):
                    cause = f"the line is longer than the limit, {LONGEST_LINE:,} characters"
                    break
                # A carriage return at the very end may be half of a line's end.
                ends = rest.rfind(b"\n", line_start), rest.rfind(b"\r", line_start, -1)
                line_start = max(line_start, max(ends) + 1)
                if line_start >= BLOCK:
                    block = Lines(bytes(memoryview(rest)[:line_start]), line)
                    line, rest, line_start = line + count_lines(block.text), rest[line_start:], 0
                    yield block
            else:
                yield Lines(bytes(rest), line)
                return
        except BROKEN_STREAM as error:
            cause = f"the {self.packing} file is cut short or damaged ({error})"
        except UnicodeError:
            cause = f"the file is cut short, or not all {self.wide_encoding}"
        yield Lines(bytes(rest[:line_start]), line)
        raise at(line + count_lines(bytes(rest[:line_start])), cause)

    def _chunks(self) -> Iterator[bytes]:
        decoder = codecs.getincrementaldecoder(self.wide_encoding or "utf-8")()
        while chunk := cast(io.BufferedIOBase, self.stream).read1(BLOCK // 8):
            yield decoder.decode(chunk).encode() if self.wide_encoding else chunk
        decoder.decode(b"", final=True)

    def encoded(self, text: bytes) -> bytes:
        """From the blocks' encoding back to the file's."""
        return text.decode().encode(self.wide_encoding) if self.wide_encoding else text


def at(line: int, cause: str) -> InputError:
    return InputError(f"line {line}: {cause}")


def extra(name: str, kind: str) -> Any:
    """A library that only some formats need."""
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(
            f"this is {kind}, which needs {name.partition('.')[0]}: pip install 'gluonplet[files]'"
        ) from None


def _looks_encoded_as(encoding: str, start: bytes) -> bool:
    """By a byte-order mark, or by the zeros of two ASCII characters."""
    first = start[: len("ab".encode(encoding))].decode(encoding, "replace")
    return first[:1] == "\ufeff" or bool(re.fullmatch("[\t-~]{2}", first))


@contextmanager
def open_source(path: Path) -> Iterator[Source]:
    """Errors that are raised while it is open get the file's name."""
    try:
        with ExitStack() as stack:
            try:
                file = stack.enter_context(path.open("rb"))
            except OSError as error:
                raise InputError(f"cannot be read: {error.strerror}") from None
            magic = file.peek(8)
            packing = next((name for key, name in _PACKINGS.items() if magic.startswith(key)), "")
            stream: Any = file
            if packing:
                unpack: Any = gzip.open if packing == "gzip" else lzma.open
                stream = stack.enter_context(unpack(file))
            try:
                start = stream.peek(_SNIFFED_BYTES)[:_SNIFFED_BYTES]
            except BROKEN_STREAM as error:
                raise InputError(f"the {packing} file is cut short or damaged ({error})") from None
            if not start:
                raise InputError("the file is empty")
            for pattern, what in _OTHER_FORMATS.items():
                if re.match(pattern, start):
                    raise InputError(f"this is {what}. {WHAT_IS_READ}")
            yield Source(path, file, stream, packing, start)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


# Fortran writes D or Q for E, and leaves the letter out before an exponent of three digits.
_FORTRAN_EXPONENT = re.compile(r"(?<=[0-9.])(?:[dDqQ](?=[-+0-9])|(?=[-+][0-9]{3}$))")


def number(text: str) -> float:
    """Raises ValueError."""
    try:
        return float(text)
    except ValueError:
        return float(_FORTRAN_EXPONENT.sub("e", text.replace("\N{MINUS SIGN}", "-")))
