"""Builds under the settings that clusters and their environments have."""

import json
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from gluonplet.generator import generate, toolchain
from gluonplet.generator.compiler import Compiler
from gluonplet.runtime.manifest import Manifest
from tests.support import ROOT, needs, run

on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs an x86 processor")
SMALLEST = "generate", "--n", 4, "--mhv"


@pytest.mark.parametrize(
    ("environment", "harm"),
    [
        ({"LDFLAGS": "-ffast-math"}, "flush denormal"),
        ({"LDFLAGS": "-Ofast"}, "flush denormal"),
        pytest.param(
            {"CC": "gcc", "CFLAGS": "-fsingle-precision-constant"}, "round", marks=needs("gcc")
        ),
        *(
            pytest.param({"CC": "clang", "CFLAGS": flags}, harm, marks=needs("clang"))
            for flags, harm in (
                ("-funsafe-math-optimizations", "flush denormal"),
                ("-fassociative-math -fno-signed-zeros -fno-trapping-math", "reorder sums"),
                ("-freciprocal-math", "replace divisions"),
                ("-fno-honor-nans", "assume finite"),
            )
        ),
    ],
    ids=str,
)
def test_fast_math_is_refused_by_what_it_does(command, tmp_path, monkeypatch, environment, harm):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    status, _, error = command(*SMALLEST, "--out", tmp_path)
    assert (status, os.listdir(tmp_path)) == (2, [])
    assert re.search(f"would {harm}.*fast-math", error)


def test_fast_math_that_is_taken_back_is_no_harm(tmp_path, monkeypatch):
    monkeypatch.setenv("CFLAGS", "-ffinite-math-only -fno-finite-math-only")
    assert Compiler.find("native").check_arithmetic(tmp_path) is None


@pytest.mark.slow
@on_x86
@needs("objdump")
def test_arch_wins_over_the_environment(command, tmp_path, monkeypatch):
    monkeypatch.setenv("CFLAGS", "-O1 -march=x86-64-v4 -mtune=haswell -mavx2")
    status, _, error = command(*SMALLEST, "--arch", "baseline", "--out", tmp_path)
    assert status == 0
    assert "--arch baseline wins, so -march=x86-64-v4 -mavx2 is set aside" in error
    assert not re.search("%[yz]mm", run("objdump", "-d", *tmp_path.glob("*/lib/*.so")))
    monkeypatch.setenv("CFLAGS", "-march=nocona -mno-avx -m64")
    compiler = Compiler.find("x86-64-v3")
    assert (compiler.user_flags, "__AVX2__" in compiler.macros) == (("-m64",), True)


@pytest.mark.slow
def test_hidden_symbols_and_relative_paths(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "site.h").write_text("/* as a site might force in */")
    (tmp_path / "constants.c.bin").write_text("not the library's")
    monkeypatch.setenv("CFLAGS", "-O0 -fvisibility=hidden -include site.h")
    status, output, _ = command("check", generate(4, out='a\\ "b" é', mhv=True))
    assert status == 0
    assert "the libraries export their functions" in output


def test_check_finds_a_library_without_symbols(command, folder, tmp_path):
    made = shutil.copytree(folder(4), tmp_path / "copy")
    run("cc", "-shared", "-x", "c", os.devnull, "-o", made / "lib" / "libgluons_n4_nc3.so")
    facts = vars(Manifest.read(made)).copy()
    del facts["files"]
    (made / "manifest.json").unlink()
    Manifest.describe(made, **facts).write(made)
    status, _, error = command("check", made)
    assert status == 1
    assert "do not export gluons_n4_nc3_version" in error


def test_a_warm_cache_needs_no_compiler(command, folder, tmp_path, monkeypatch):
    for n in (4, 5, 6):
        shutil.copytree(folder(n), tmp_path / folder(n).name)
    monkeypatch.setenv("PATH", "")
    words = "evaluate", ROOT / "examples" / "events.lhe", "--cache", tmp_path
    assert command(*words)[0] == 0
    status, _, error = command(*words, "--nc", 4)
    assert status == 1
    assert "no C compiler found" in error


@needs("pkg-config")
def test_the_documented_pkg_config_command_gives_an_absolute_rpath(folder, tmp_path):
    [line] = re.findall(" +(PKG_CONFIG_PATH=.*)", (ROOT / "docs" / "linking.md").read_text())
    (tmp_path / "build").symlink_to(folder(6, quarks=True).parent)
    flags = shlex.split(run("sh", "-c", line, cwd=tmp_path))
    assert [flag[:12] for flag in flags if "rpath" in flag] == ["-Wl,-rpath,/"]


def test_a_folder_works_on_the_oldest_python(folder):
    python = os.environ.get("GLUONPLET_TEST_OLDEST_PYTHON") or pytest.skip("no Python 3.9 is named")
    program = """
import sys, numpy, partons_n4_nc3 as q
ug, p = q.process("u g > u g"), q.random_points(1, seed=1)[0]
try:
    ug.m2(p + 1)
except ValueError:
    print(sys.version_info.minor, len(q.channels), ug.m2_evolved(p, numpy.zeros((4, 4))) / ug.m2(p))
"""
    output = run(python, "-c", program, cwd=folder(4, quarks=True).parent)
    assert list(map(float, output.split())) == [9, 176, pytest.approx(1)]


def configure(source, build, *options):
    run("cmake", "-S", source, "-B", build, "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *options)


@needs("cmake", "aarch64-linux-gnu-gcc")
@pytest.mark.parametrize(("arch", "flag"), [("neoverse-n1", "-mcpu"), ("armv8.2-a", "-march")])
def test_cmake_names_an_arm_processor_as_generate_does(folder, tmp_path, monkeypatch, arch, flag):
    system = "SYSTEM_NAME=Linux", "SYSTEM_PROCESSOR=aarch64", "C_COMPILER=aarch64-linux-gnu-gcc"
    configure(folder(4), tmp_path, f"-DGLUONPLET_ARCH={arch}", *(f"-DCMAKE_{x}" for x in system))
    commands = json.loads((tmp_path / "compile_commands.json").read_text())
    [points] = (each["command"] for each in commands if each["file"].endswith("points.c"))
    monkeypatch.setattr(platform, "machine", lambda: "aarch64")
    assert re.findall(r" (-m\S+)", points) == [f"{flag}={arch}"] == [*toolchain.arch_flags(arch)]


@needs("cmake")
def test_cmake_refuses_fast_math(folder, tmp_path):
    command = ["cmake", "-S", folder(4), "-B", tmp_path, "-DCMAKE_EXE_LINKER_FLAGS=-ffast-math"]
    assert "flush denormal" in " ".join(
        subprocess.run(command, capture_output=True, text=True).stderr.split()
    )


@needs("cmake")
def test_the_cmake_package_and_build_agree_on_macos(folder, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
cmake_minimum_required(VERSION 3.16)
project(user C)
set(APPLE TRUE)
set(CMAKE_SHARED_LIBRARY_SUFFIX .dylib)
add_subdirectory([[{folder(4)}]] built)
find_package(gluons_n5_nc3 REQUIRED PATHS [[{folder(5)}]])
file(GENERATE OUTPUT names CONTENT
  "$<TARGET_FILE_NAME:gluons_n4_nc3> $<TARGET_PROPERTY:gluonplet::gluons_n5_nc3,IMPORTED_SONAME>")
""")
    configure(tmp_path, tmp_path / "build")
    names = (tmp_path / "build" / "names").read_text()
    assert names == "libgluons_n4_nc3.so @rpath/libgluons_n5_nc3.so"


@pytest.mark.slow
@needs("pdflatex")
def test_seven_gluons_fit_the_page(tmp_path):
    gluonplet = os.path.join(os.path.dirname(sys.executable), "gluonplet")
    run(gluonplet, "derive", "--n", 7, "--latex", tmp_path / "seven.tex")
    assert "Overfull" not in run("pdflatex", "-draftmode", "-halt-on-error", "seven", cwd=tmp_path)
