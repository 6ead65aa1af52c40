"""Verify a generated folder on this machine: its checksums, then physical identities."""

import argparse
import ctypes
import re
from pathlib import Path

from gluonplet.runtime import load
from gluonplet.runtime.identities import TOLERANCE, deviations
from gluonplet.runtime.manifest import Manifest

from ..errors import BuildError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="such as build/gluons_n6_nc3")


def run(options: argparse.Namespace) -> None:
    folder = options.folder
    manifest = Manifest.read(folder)
    # A damaged library could crash this process, so it is not loaded.
    if damage := manifest.damage(folder):
        raise BuildError(f"{folder} is damaged, so generate it again: {'; '.join(damage)}")
    print(f"ok      all {len(manifest.files)} files are as generated")
    failed = []
    try:
        if missing := _missing_symbols(folder, manifest):
            raise BuildError(f"its libraries do not export {', '.join(missing[:3])}")
        print("ok      the libraries export their functions")
        for identity, deviation in deviations(load(folder), manifest):
            holds = deviation <= TOLERANCE
            print(f"{'ok' if holds else 'FAILED':<8}{identity} ({deviation:.0e})", flush=True)
            failed += [] if holds else [identity]
    except (ImportError, OSError, RuntimeError, ValueError) as error:
        raise BuildError(f"{folder} does not work here: {error}") from None
    if failed:
        raise BuildError(f"{folder} gives wrong numbers, beyond {TOLERANCE}: {'; '.join(failed)}")
    print(f"{manifest.name} is sound.")


def _missing_symbols(folder: Path, manifest: Manifest) -> list[str]:
    name = manifest.name
    header = (folder / "include" / f"{name}.h").read_text("utf-8")
    wanted = {
        f"lib/lib{name}.so": re.findall(rf"\b({name}_\w+)\(", header),
        f"lib/lib{name}_umami.so": ["umami_matrix_element"],
    }
    libraries = {
        file: ctypes.CDLL(str(folder.resolve() / file)) for file in wanted if file in manifest.files
    }
    return [
        symbol
        for file, found in libraries.items()
        for symbol in wanted[file]
        if not hasattr(found, symbol)
    ]
