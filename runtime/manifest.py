"""manifest.json: what a generated folder is, and a checksum of each of its files."""

import hashlib
import json
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from .errors import InputError

# Each format, and the later fields that it lacks. A folder has the oldest one that can describe it.
_LACKING = {1: ("lines", "pair"), 2: ("pair",), 3: ()}
_FILE = "manifest.json"
_GENERATOR = "gluonplet"


class NotAModuleError(InputError):
    """The folder was not made by gluonplet, or by a later release."""


@dataclass(frozen=True)
class Manifest:
    name: str
    version: str
    key: str  # the same key means that generating again would give the same folder
    n: int
    nc: int
    mhv: bool
    arch: str
    operations: dict[str, int]
    files: dict[str, str]
    lines: int | None = None  # the most quark lines; None for a module of gluons
    pair: str | None = None  # "leptons" or "top"

    @classmethod
    def describe(cls, folder: Path, **facts: Any) -> "Manifest":
        paths = sorted(path for path in folder.rglob("*") if path.is_file())
        return cls(
            **facts, files={path.relative_to(folder).as_posix(): _hash(path) for path in paths}
        )

    @classmethod
    def read(cls, folder: Path) -> "Manifest":
        try:
            found = json.loads((folder / _FILE).read_bytes())
            if found["generator"] != _GENERATOR:
                raise KeyError(_GENERATOR)
            if found["format"] in _LACKING:
                found |= dict.fromkeys(_LACKING[found["format"]])
                return cls(**{field.name: found[field.name] for field in fields(cls)})
        except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
            what = f"has no valid {_FILE}" if folder.exists() else "does not exist"
            raise NotAModuleError(f"{folder} is not a gluonplet module: it {what}") from None
        raise NotAModuleError(
            f"{folder} has format {found['format']}, from a later gluonplet; this reads up to "
            f"{max(_LACKING)}"
        )

    def write(self, folder: Path) -> None:
        number = 3 if self.pair else 1 if self.lines is None else 2
        facts = {key: value for key, value in asdict(self).items() if key not in _LACKING[number]}
        content = {"generator": _GENERATOR, "format": number} | facts
        (folder / _FILE).write_text(json.dumps(content, indent=1) + "\n", "utf-8")

    def owns(self, relative: Path) -> bool:
        return relative.as_posix() in (*self.files, _FILE) or relative.name == "__pycache__"

    def damage(self, folder: Path) -> list[str]:
        """A sentence for each file that is no longer what was generated."""
        return [
            f"{name} {'has changed' if (folder / name).is_file() else 'is missing'}"
            for name, checksum in self.files.items()
            if not (folder / name).is_file() or _hash(folder / name) != checksum
        ]


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
