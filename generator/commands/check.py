"""Verify a generated folder on this machine: its checksums, then physical identities."""

import argparse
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
        for identity, deviation in deviations(load(folder), manifest):
            holds = deviation <= TOLERANCE
            print(f"{'ok' if holds else 'FAILED':<8}{identity} ({deviation:.0e})", flush=True)
            failed += [] if holds else [identity]
    except (ImportError, RuntimeError, ValueError) as error:
        raise BuildError(f"{folder} does not work here: {error}") from None
    if failed:
        raise BuildError(f"{folder} gives wrong numbers, beyond {TOLERANCE}: {'; '.join(failed)}")
    print(f"{manifest.name} is sound.")
