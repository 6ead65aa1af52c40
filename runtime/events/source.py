"""The one place where input is opened, unpacked and decoded, and where numbers are read."""

import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from ..errors import InputError

LONGEST_LINE = 2**20  # characters

_GZIP_MAGIC = b"\x1f\x8b"
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip archive (.zip, .npz or .xlsx)",
    b"BZh": "compressed with bzip2",
    b"\xfd7zXZ": "compressed with xz",
    b"\x28\xb5\x2f\xfd": "compressed with zstd",
    b"\x89HDF": "an HDF5 file",
}
# UTF-32 first: its little-endian mark begins like that of UTF-16.
_WIDE_ENCODINGS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_SNIFFED_BYTES = 4096
BROKEN_GZIP = (EOFError, zlib.error, gzip.BadGzipFile)


class Source:
    """Text keeps its byte-order mark, line ends and stray bytes, so it can be written back."""

    def __init__(self, path: Path, stream: BinaryIO, start: bytes) -> None:
        self.path, self.stream, self.start = path, stream, start
        self.encoding = next(
            (name for name in _WIDE_ENCODINGS if _looks_encoded_as(name, start)), "utf-8"
        )
        self.line_number = 0

    @property
    def start_text(self) -> str:
        return self.start.decode(self.encoding, "replace").lstrip("\ufeff")

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"line {line or max(self.line_number, 1)}: {cause}")

    def lines(self) -> Iterator[str]:
        text = io.TextIOWrapper(self.stream, self.encoding, "surrogateescape", newline="")
        try:
            while line := text.readline(LONGEST_LINE + 1):
                self.line_number += 1
                if len(line) > LONGEST_LINE:
                    raise self.error(
                        f"the line is longer than the limit, {LONGEST_LINE:,} characters"
                    )
                yield line
        except BROKEN_GZIP as error:
            raise self.error(f"the gzip file is cut short or damaged ({error})") from None
        except UnicodeError:
            raise self.error(f"the file is cut short, or not all {self.encoding}") from None
        finally:
            if not self.stream.closed:
                text.detach()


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
            stream: io.BufferedReader | gzip.GzipFile = file
            if file.peek(2).startswith(_GZIP_MAGIC):
                stream = stack.enter_context(gzip.GzipFile(fileobj=file))
            try:
                start = stream.peek(_SNIFFED_BYTES)[:_SNIFFED_BYTES]
            except BROKEN_GZIP as error:
                raise InputError(f"the gzip file is cut short or damaged ({error})") from None
            if not start:
                raise InputError("the file is empty")
            for magic, what in _OTHER_FORMATS.items():
                if start.startswith(magic):
                    raise InputError(f"this is {what}; give LHE, .npy or a table, plain or gzipped")
            yield Source(path, cast(BinaryIO, stream), start)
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
