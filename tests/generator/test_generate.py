"""The command, and how a folder comes to be."""

import json
import math
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from gluonplet.generator import generate, staging
from gluonplet.generator.request import Request
from gluonplet.runtime import load
from gluonplet.runtime.manifest import Manifest
from tests.support import compile_quickly, run

GENERATE = [str(Path(sys.executable).with_name("generate")), "--n", "4", "--mhv"]
NAME = "gluons_n4_nc3_mhv"


@pytest.fixture(autouse=True)
def _quick_builds(monkeypatch):
    compile_quickly(monkeypatch)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """With the flags of these tests, so that a copy is up to date until it is damaged."""
    with pytest.MonkeyPatch.context() as patch:
        compile_quickly(patch)
        return generate(4, out=tmp_path_factory.mktemp("original"), mhv=True)


@pytest.fixture
def existing(original, tmp_path):
    return Path(shutil.copytree(original, tmp_path / NAME))


def is_whole(path):
    return Manifest.read(path).damage(path) == []


def test_says_what_it_made_and_then_that_it_is_up_to_date(command, tmp_path):
    out = tmp_path / 'it\'s a "$(folder)" */'
    status, output, _ = command("generate", "--n", 4, "--mhv", "--out", out)
    assert status == 0
    assert f"import {NAME}" in output
    assert f"-l{NAME}" in output
    before = (out / NAME).stat().st_ino
    assert "up to date" in command("generate", "--n", 4, "--mhv", "--out", out)[1]
    assert (out / NAME).stat().st_ino == before
    assert os.listdir(out) == [NAME]


@pytest.mark.slow
@pytest.mark.parametrize("lines", [0, 1])
def test_lines_name_the_folder_and_limit_its_channels(command, tmp_path, lines):
    status, output, _ = command(
        "generate", "--n", 4, "--quarks", "--lines", lines, "--out", tmp_path
    )
    name = f"partons_n4_nc3_lines{lines}"
    assert status == 0
    assert f"import {name}" in output
    assert command("check", tmp_path / name)[0] == 0
    module = load(tmp_path / name)
    assert (module.channels != 21).sum(axis=1).max() == 2 * lines
    p, pdg = module.random_points(2, seed=1), [[21] * 4, [2, 1, 2, 1]]
    message = f"too many quark lines: 2.*--lines {lines}; a valid process is"
    with pytest.raises(ValueError, match=message):
        module.process(pdg[1])
    with pytest.raises(ValueError, match=f"point 1: .*{message}"):
        module.m2(p, pdg=pdg)
    good, bad = module.m2(p, pdg=pdg, errors="nan")
    assert good == module.m2(p[0], pdg=pdg[0])
    assert math.isnan(bad)


@pytest.mark.parametrize("lines", [None, 2, 7])
def test_lines_that_leave_nothing_out_are_not_in_the_name(lines):
    assert Request.checked(5, 3, False, "native", True, lines).name == "partons_n5_nc3"


@pytest.mark.parametrize("lines", [1.0, "1", True])
def test_lines_must_be_an_integer(tmp_path, lines):
    with pytest.raises(ValueError, match="lines must be an integer"):
        generate(6, out=tmp_path, quarks=True, lines=lines)


def test_a_moved_folder_imports_without_gluonplet(existing):
    script = (
        "import sys; sys.modules.update(gluonplet=None, sympy=None, jinja2=None, scipy=None);"
        f"import {NAME} as g; print(g.basis, g.m2_mhv(g.random_points(1, seed=0))[0] > 0)"
    )
    assert (
        run(sys.executable, "-c", script, cwd=existing.parent)
        == "('1', '8s', '8a', '27', '20') True\n"
    )


def test_the_runtime_never_imports_the_generator():
    script = (
        "import sys, gluonplet.runtime.events.reweighting, gluonplet.runtime.identities;"
        "print([name for name in sys.modules if 'sympy' in name or 'gluonplet.generator' in name])"
    )
    assert run(sys.executable, "-c", script) == "[]\n"


@pytest.mark.parametrize("atomic_exchange", [True, False])
def test_a_damaged_folder_is_rebuilt_and_users_files_are_kept(
    existing, monkeypatch, atomic_exchange
):
    if not atomic_exchange:
        monkeypatch.setattr(staging, "_exchange", lambda *_: False)
    (existing / "lib" / f"lib{NAME}.a").unlink()
    (existing / "src" / "notes.txt").write_text("mine")
    generate(4, out=existing.parent, mhv=True)
    assert is_whole(existing)
    assert (existing / "src" / "notes.txt").read_text() == "mine"
    assert os.listdir(existing.parent) == [NAME]


@pytest.mark.parametrize(
    "manifest", [None, "not json", "[]", '{"generator": "other", "format": 1}']
)
def test_never_replaces_a_folder_it_did_not_make(command, tmp_path, manifest):
    (tmp_path / NAME).mkdir()
    (tmp_path / NAME / ("manifest.json" if manifest else "thesis.tex")).write_text(manifest or "x")
    status, _, error = command("generate", "--n", 4, "--mhv", "--force", "--out", tmp_path)
    assert status == 2
    assert "not be replaced" in error
    assert len(os.listdir(tmp_path / NAME)) == 1


def test_a_later_format_is_named(existing):
    manifest = json.loads((existing / "manifest.json").read_text())
    (existing / "manifest.json").write_text(json.dumps(manifest | {"format": 99}))
    with pytest.raises(ValueError, match="format 99"):
        load(existing)


def test_a_killed_run_damages_nothing_and_the_next_cleans_up(existing):
    out = existing.parent
    process = subprocess.Popen([*GENERATE, "--force", "--out", out], start_new_session=True)
    while not list(out.glob(".*/*.o")):
        assert process.poll() is None
        time.sleep(0.005)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    assert is_whole(existing)
    generate(4, out=out, mhv=True, force=True)
    assert os.listdir(out) == [NAME]


@pytest.mark.slow
def test_two_runs_at_once(tmp_path):
    runs = [subprocess.Popen([*GENERATE, "--out", tmp_path]) for _ in range(2)]
    assert [process.wait() for process in runs] == [0, 0]
    assert is_whole(tmp_path / NAME)
    assert os.listdir(tmp_path) == [NAME]


def test_a_full_disk_damages_nothing(existing):
    done = subprocess.run(
        [*GENERATE, "--force", "--out", existing.parent],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4000, 4000)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1
    assert "cannot write" in done.stderr
    assert is_whole(existing)
    assert os.listdir(existing.parent) == [NAME]


@pytest.mark.parametrize(
    ("words", "environment", "status", "message"),
    [
        (["--n", 3], {}, 2, "from 4 to 11"),
        (["--n", 12], {}, 2, "12 with --mhv"),
        (["--n", 13, "--mhv"], {}, 2, "from 4 to 12"),
        (["--n", 6, "--nc", 1001], {}, 2, "from 2 to 1000"),
        (["--n", 12, "--nc", 5, "--mhv"], {}, 2, "fits in memory is 2,000,000"),
        (["--n", 3, "--quarks"], {}, 2, "from 4 to 10 with --quarks"),
        (["--n", 11, "--quarks", "--lines", 1], {}, 2, "from 4 to 10 with --quarks"),
        (["--n", 9, "--quarks"], {}, 2, "use --n 9 --quarks --lines 2"),
        (["--n", 9, "--quarks", "--lines", 3], {}, 2, "use --n 9 --quarks --lines 2"),
        (["--n", 10, "--quarks", "--lines", 2], {}, 2, "use --n 10 --quarks --lines 1"),
        (["--n", 6, "--quarks", "--lines", -1], {}, 2, "lines must be from 0"),
        (["--n", 6, "--quarks", "--nc", 1], {}, 2, "from 2 to 1000"),
        (["--n", 6, "--quarks", "--nc", 1001], {}, 2, "from 2 to 1000"),
        (["--n", 6, "--quarks", "--mhv"], {}, 2, "--mhv is for gluons only"),
        (["--n", 6, "--lines", 1], {}, 2, "needs --quarks"),
        (["--n", "six"], {}, 2, "invalid int"),
        (["--n", 4, "--arch", "native; ls"], {}, 2, "no instruction set"),
        (["--n", 4, "--arch", "z80"], {}, 2, "does not know arch 'z80'"),
        (["--n", 4], {"CFLAGS": "-Ofast"}, 2, "fast-math"),
        (["--n", 4], {"CFLAGS": "-fno-such-flag"}, 1, "no-such-flag"),
        (["--n", 4], {"CC": "no-such-cc"}, 1, "no C compiler found (tried no-such-cc)"),
    ],
)
def test_refusals(command, tmp_path, monkeypatch, words, environment, status, message):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    found, _, error = command("generate", *words, "--out", tmp_path)
    assert found == status
    assert message in error
    assert os.listdir(tmp_path) == []


def test_an_unwritable_folder(command, tmp_path):
    (tmp_path / "file").touch()
    status, _, error = command("generate", "--n", 4, "--out", tmp_path / "file" / "inside")
    assert status == 1
    assert "cannot write" in error
