"""Making a folder appear whole or not at all: it is built in scratch space and then renamed.

No lock is held on the target, so nothing can outlive a killed run but its scratch folder, and the
next run removes that.
"""

import ctypes
import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gluonplet.runtime.manifest import Manifest, NotAModuleError

from .errors import UsageError

_ALIVE = "alive"  # locked for as long as the scratch folder's run lives
_REPLACED = "replaced"
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def existing_manifest(target: Path) -> Manifest | None:
    """The manifest of the module at `target`. Anything else that stands there is an error."""
    if not os.path.lexists(target):
        return None
    try:
        return Manifest.read(target)
    except NotAModuleError as error:
        raise UsageError(f"{error}. It will not be replaced: move it, or change --out") from None


@contextmanager
def scratch_beside(target: Path) -> Iterator[Path]:
    prefix = f".{target.name}.building-"
    target.parent.mkdir(parents=True, exist_ok=True)
    for other in target.parent.iterdir():
        if other.name.startswith(prefix):
            _remove_if_abandoned(other, target)
    scratch = Path(tempfile.mkdtemp(prefix=prefix, dir=target.parent))
    try:
        with (scratch / "starting").open("w") as lock:
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(lock, fcntl.LOCK_EX)
            (scratch / "starting").rename(scratch / _ALIVE)
            yield scratch
    finally:
        _remove(scratch, target)


def _remove_if_abandoned(scratch: Path, target: Path) -> None:
    with suppress(OSError), (scratch / _ALIVE).open("r+") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        _remove(scratch, target)


def _remove(scratch: Path, target: Path) -> None:
    if (scratch / _REPLACED).is_dir() and not target.exists():
        (scratch / _REPLACED).rename(target)  # the run ended between its two renames
    shutil.rmtree(scratch, ignore_errors=True)


def publish(built: Path, target: Path, force: bool) -> None:
    """Move `built`, which is in a scratch folder, to `target`."""
    _flush(built)
    if not os.path.lexists(target):
        try:
            built.rename(target)
        except OSError:
            if not target.exists():  # else another run was faster
                raise
        else:
            return
    old = existing_manifest(target)
    if old and not force and old.key == Manifest.read(built).key and not old.damage(target):
        return
    if old:
        _keep_users_files(old, target, built)
    if not _exchange(built, target):
        target.rename(built.parent / _REPLACED)
        built.rename(target)


def _flush(folder: Path) -> None:
    for path in folder.rglob("*"):
        if path.is_file():
            with path.open("rb") as file:
                os.fsync(file.fileno())


def _keep_users_files(old: Manifest, source: Path, destination: Path) -> None:
    def generated(folder: str, names: list[str]) -> set[str]:
        inside = Path(folder).relative_to(source)
        ours = {name for name in names if old.owns(inside / name)}
        return ours | {name for name in names if (destination / inside / name).is_file()}

    shutil.copytree(source, destination, symlinks=True, ignore=generated, dirs_exist_ok=True)


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    paths = _AT_FDCWD, os.fsencode(one), _AT_FDCWD, os.fsencode(other)
    return rename is not None and rename(*paths, _RENAME_EXCHANGE) == 0
