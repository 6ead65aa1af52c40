import shutil
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

from gluonplet.runtime.manifest import Manifest


@pytest.mark.parametrize(("n", "mhv"), [(4, False), (5, False), (6, False), (8, False), (7, True)])
def test_a_sound_folder_passes(command, folder, n, mhv):
    status, output, _ = command("check", folder(n, mhv=mhv))
    assert status == 0
    assert "Bose symmetry" in output


@pytest.mark.parametrize("n", [4, 5, 6, 7, 8])
def test_a_sound_folder_of_partons_passes(command, folder, n):
    status, output, _ = command("check", folder(n, quarks=True))
    assert status == 0
    for identity in ("crossing", "two routes", "charge conjugation", "mix channels"):
        assert identity in output


@pytest.mark.parametrize(
    ("quarks", "file"),
    [
        (False, "lib/libgluons_n4_nc3.so"),
        (True, "lib/libpartons_n4_nc3.so"),
        (True, "basis_lines2.txt.gz"),
    ],
)
def test_a_changed_file_fails(command, folder, tmp_path, quarks, file):
    copy = Path(shutil.copytree(folder(4, quarks=quarks), tmp_path / "copy"))
    (copy / file).write_bytes(b"")
    status, _, error = command("check", copy)
    assert status == 1
    assert f"{file} has changed" in error


@pytest.mark.parametrize("quarks", [False, True])
def test_wrong_numbers_fail_even_with_right_checksums(command, folder, tmp_path, quarks):
    """As a compiler's mistake would make them."""
    copy = Path(shutil.copytree(folder(6, quarks=quarks), tmp_path / "copy"))
    [extension] = copy.glob("*.abi3.so")
    embedded = next(line for line in (copy / "src/constants.c").open() if "__full_factors" in line)
    offset, size = (int(field) for field in embedded.rstrip(");\n").split(",")[1:])
    table = (copy / "src/constants.c.bin").read_bytes()[offset : offset + size]
    wrong = np.frombuffer(table) * np.linspace(1, 1.001, size // 8)
    extension.write_bytes(extension.read_bytes().replace(table, wrong.tobytes()))
    facts = asdict(Manifest.read(copy))
    del facts["files"]
    (copy / "manifest.json").unlink()
    Manifest.describe(copy, **facts).write(copy)
    status, output, _ = command("check", copy)
    assert status == 1
    assert "FAILED  Bose symmetry" in output


def test_another_folder_is_refused(command, tmp_path):
    status, _, error = command("check", tmp_path)
    assert status == 2
    assert "not a gluonplet module" in error
