import os
import re
import shlex
import shutil
import sys

import numpy as np
import pytest

from tests.support import ROOT, needs, run

EXAMPLES = ROOT / "examples"
FOUR = [[50, 0, 0, 50], [50, 0, 0, -50], [50, 30, 0, 40], [50, -30, 0, -40]]
SIX = [[80, 0, 0, 80], [80, 0, 0, -80], *FOUR[2:], [30, 10, 20, 20], [30, -10, -20, -20]]


@pytest.fixture
def moved(folder, tmp_path):
    folders = folder(4), folder(6), folder(6, quarks=True)
    return [shutil.copytree(f, tmp_path / "else where" / f"copy{i}") for i, f in enumerate(folders)]


@pytest.fixture
def assert_prints_the_squares(gluons, partons):
    def check(program):
        output = run(program)
        lines = re.findall(r"(?:gluons|u g > u g g g|mixed batch):(.*)", output)
        ug, uu = (partons(6).m2(SIX, pdg=name) for name in ("u g > u g g g", "u u~ > d d~ g g"))
        expected = [gluons(4).m2(FOUR), gluons(6).m2(SIX), ug, ug, uu]
        assert list(map(float, " ".join(lines).split())) == pytest.approx(
            expected, rel=1e-12, abs=0
        )
        return output

    return check


def build_examples(prefixes, build, target="all"):
    run(
        "cmake",
        "-S",
        EXAMPLES / "link",
        "-B",
        build,
        f"-DCMAKE_PREFIX_PATH={';'.join(map(str, prefixes))}",
        *(f"-DCMAKE_{name}_FLAGS=-Wall -Wextra -Werror" for name in ("C", "CXX", "Fortran")),
    )
    run("cmake", "--build", build, "--parallel", 2, "--target", target)


@pytest.mark.slow
@needs("cmake", "c++", "gfortran")
def test_c_cpp_and_fortran_against_moved_folders(moved, tmp_path, assert_prints_the_squares):
    build_examples(moved, tmp_path / "build")
    assert_prints_the_squares(tmp_path / "build" / "from_c")
    assert "status: success" in assert_prints_the_squares(tmp_path / "build" / "from_fortran")
    assert "off its mass shell" in assert_prints_the_squares(tmp_path / "build" / "from_cpp")


@pytest.mark.slow
@needs("cmake", "c++")
def test_the_sources_build_and_install_with_cmake_alone(moved, tmp_path, assert_prints_the_squares):
    for copy in moved:
        for library in copy.glob("lib/lib*"):
            library.unlink()
        run("cmake", "-S", copy, "-B", copy / "build", "-DGLUONPLET_ARCH=baseline")
        run("cmake", "--build", copy / "build", "--parallel", 2)
        run("cmake", "--install", copy / "build", "--prefix", tmp_path / "installed")
    build_examples([tmp_path / "installed"], tmp_path / "build", "from_c")
    assert_prints_the_squares(tmp_path / "build" / "from_c")


@needs("pkg-config")
def test_pkg_config(moved, tmp_path, assert_prints_the_squares):
    environment = os.environ | {
        "PKG_CONFIG_PATH": ":".join(f"{copy}/lib/pkgconfig" for copy in moved)
    }
    names = "gluons_n4_nc3", "gluons_n6_nc3", "partons_n6_nc3"
    flags = run("pkg-config", "--cflags", "--libs", *names, env=environment)
    run("cc", EXAMPLES / "link" / "main.c", *shlex.split(flags), "-o", tmp_path / "program")
    assert_prints_the_squares(tmp_path / "program")


@pytest.mark.slow
def test_dask(gluons, folder):
    pytest.importorskip("distributed")
    output = run(sys.executable, EXAMPLES / "dask_cluster.py", folder(6), "--tasks", 2)
    samples = [gluons(6).random_points(50_000, seed=seed) for seed in range(2)]
    hard = [p[np.linalg.norm(p[:, 2:, 1:3], axis=-1).min(axis=1) > 100] for p in samples]
    expected = np.mean([gluons(6).m2(p, average=True).mean() for p in hard])
    assert float(output.split()[-1]) == pytest.approx(expected, rel=1e-13)
