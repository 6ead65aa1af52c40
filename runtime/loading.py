"""Importing a generated folder from wherever it is."""

import hashlib
import importlib.util
import os
import sys
import threading
from pathlib import Path
from types import ModuleType

from .manifest import Manifest

_importing = threading.Lock()


def load(folder: str | os.PathLike[str]) -> ModuleType:
    """Import the module in `folder`, without touching `sys.path`.

    Folders of the same name can be loaded side by side. The module and its functions pickle as
    this call, so other processes need the folder at the same path.
    """
    path = Path(folder).expanduser().resolve()
    manifest = Manifest.read(path)
    name = f"{manifest.name}_{hashlib.sha256(os.fsencode(path)).hexdigest()[:12]}"
    with _importing:
        if name not in sys.modules:
            _import(name, path)
    return sys.modules[name]


def _import(name: str, folder: Path) -> None:
    spec = importlib.util.spec_from_file_location(name, folder / "__init__.py")
    assert spec
    assert spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    vars(module)["_reopen"] = (load, (str(folder),))
    try:
        spec.loader.exec_module(module)
    except BaseException:
        del sys.modules[name]
        raise
