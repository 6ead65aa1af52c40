"""The C library, as event generators build and call it."""

import os
import platform
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from gluonplet.generator import generate
from gluonplet.generator.compiler import FLAGS
from gluonplet.runtime import load
from tests.support import draw_batch, needs, run

DRIVER = Path(__file__).with_name("exercise.c")
SANITIZED = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-O0"]
on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs an x86 processor")


@pytest.fixture
def exercise(tmp_path):
    """Links the driver with these inputs and runs it; gives its output and the right one."""

    def link_and_run(module, compiler, inputs, runner=()):
        folder = Path(module.__path__[0])
        names = f"-DLIBRARY={folder.name}", f"-DPREFIX={folder.name.upper()}", f"-I{folder}/include"
        if hasattr(module, "parameters"):
            module = module.with_parameters(vus=0.25, vub=0.25, vcd=0.25, vcb=0.25)
            names = [*names, "-DTOPS" if "mt" in module.parameters else "-DLEPTONS"]
        if hasattr(module, "process"):
            p, pdg, _ = draw_batch(module, 11, seed=4)
            names, codes, m2 = [*names, "-DQUARKS"], pdg.astype(np.intc), module.m2(p, pdg=pdg)
        else:
            p = module.random_points(11, seed=4)
            codes, m2 = np.empty(0), module.m2(p)
        run(compiler, *names, DRIVER, *inputs, "-lm", "-pthread", "-o", tmp_path / "driver")
        (tmp_path / "points").write_bytes(p.tobytes() + codes.tobytes())
        # Leak checks need ptrace, which containers often forbid; the library allocates nothing.
        environment = os.environ | {"ASAN_OPTIONS": "detect_leaks=0"}
        output = run(*runner, tmp_path / "driver", tmp_path / "points", env=environment)
        return output, pytest.approx(m2.sum(), rel=1e-12, abs=0)

    return link_and_run


def compile_strictly(folder, compiler, flags, work):
    def compile_one(source):
        run(compiler, *FLAGS, "-Werror", *flags, "-c", source, cwd=work)
        return work / f"{source.stem}.o"

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(compile_one, folder.glob("src/**/*.c")))


@pytest.mark.parametrize("quarks", [False, True])
@pytest.mark.parametrize("n", [4, 5, 6, 7, 8])
def test_traps_threads_and_bad_points(generated, folder, exercise, n, quarks):
    archive = folder(n, quarks=quarks).glob("lib/*.a")
    output, expected = exercise(generated(n, 3, quarks=quarks), "cc", archive)
    assert float(output) == expected


@pytest.mark.parametrize("pair", ["leptons", "top"])
@pytest.mark.parametrize("n", [4, 5, 6, 7])
def test_traps_threads_and_bad_parameters_with_a_pair(pairs, folder, exercise, n, pair):
    output, expected = exercise(pairs(pair, n), "cc", folder(n, pair=pair).glob("lib/*.a"))
    assert float(output) == expected


@pytest.mark.slow
@pytest.mark.parametrize("pair", ["leptons", "top"])
@pytest.mark.parametrize(
    ("n", "compiler", "flags"),
    [
        pytest.param(4, "gcc", [], marks=needs("gcc")),
        pytest.param(5, "clang", [], marks=needs("clang")),
        pytest.param(6, "gcc", SANITIZED, marks=needs("gcc")),
        pytest.param(7, "clang", ["-march=x86-64-v3"], marks=[needs("clang"), on_x86]),
    ],
    ids=str,
)
def test_compilers_with_a_pair(pairs, folder, exercise, tmp_path, pair, n, compiler, flags):
    objects = compile_strictly(folder(n, pair=pair), compiler, flags, tmp_path)
    output, expected = exercise(pairs(pair, n), compiler, [*flags, *objects])
    assert float(output) == expected


# A library of partons has the kernels of as many gluons too, and the driver calls them.
@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "quarks", "compiler", "flags"),
    [
        pytest.param(4, False, "gcc", SANITIZED, marks=needs("gcc")),
        pytest.param(8, True, "gcc", [*SANITIZED, "-march=native"], marks=[needs("gcc"), on_x86]),
        pytest.param(7, False, "gcc", ["-march=x86-64-v3"], marks=[needs("gcc"), on_x86]),
        pytest.param(7, True, "gcc", ["-DLANES=8", "-Wno-psabi", "-O1"], marks=needs("gcc")),
        pytest.param(5, False, "clang", [], marks=needs("clang")),
        pytest.param(6, True, "clang", ["-march=x86-64-v3"], marks=[needs("clang"), on_x86]),
        pytest.param(8, False, "clang", ["-march=native"], marks=[needs("clang"), on_x86]),
    ],
    ids=str,
)
def test_compilers_widths_and_sanitizers(
    generated, folder, exercise, tmp_path, n, quarks, compiler, flags
):
    objects = compile_strictly(folder(n, quarks=quarks), compiler, flags, tmp_path)
    output, expected = exercise(generated(n, 3, quarks=quarks), compiler, [*flags, *objects])
    assert float(output) == expected


@pytest.mark.slow
@on_x86
@pytest.mark.parametrize("compiler", [pytest.param(cc, marks=needs(cc)) for cc in ("gcc", "clang")])
def test_sources_compile_clean_for_avx512(folder, tmp_path, compiler):
    objects = compile_strictly(folder(8, quarks=True), compiler, ["-march=x86-64-v4"], tmp_path)
    assert all(path.is_file() for path in objects)


@pytest.mark.slow
@needs("aarch64-linux-gnu-gcc", "qemu-aarch64")
def test_neon(partons, folder, exercise, tmp_path):
    compiler = "aarch64-linux-gnu-gcc"
    objects = compile_strictly(folder(6, quarks=True), compiler, [], tmp_path)
    output, expected = exercise(partons(6), compiler, ["-static", *objects], ["qemu-aarch64"])
    assert float(output) == expected


@pytest.mark.slow
@pytest.mark.parametrize("n", [4, 7])
def test_mhv_sources_compile_clean(folder, tmp_path, n):
    objects = compile_strictly(folder(n, mhv=True), "cc", [], tmp_path)
    assert {"recursion", "currents"} & {path.stem for path in objects} == {"recursion"}


@pytest.mark.slow
@on_x86
@needs("qemu-x86_64")
@pytest.mark.parametrize("arch", ["x86-64-v3", "baseline"])
def test_an_old_processor_gets_an_error_or_the_baseline(exercise, tmp_path, monkeypatch, arch):
    monkeypatch.setenv("CFLAGS", "-Werror")
    made = generate(4, out=tmp_path, arch=arch)
    emulator = "qemu-x86_64", "-cpu", "Nehalem"
    output, expected = exercise(load(made), "cc", made.glob("lib/*.a"), emulator)
    if arch == "baseline":
        assert float(output) == expected
    else:
        assert "processor lacks instructions" in output


@needs("nm")
@pytest.mark.parametrize(
    ("n", "quarks", "pair"),
    [(8, False, None), (8, True, None), (6, True, "leptons"), (6, True, "top")],
)
def test_symbols_are_prefixed_and_nothing_is_mutable_allocated_or_printed(folder, n, quarks, pair):
    lib = folder(n, quarks=quarks, pair=pair) / "lib"
    name = lib.parent.name

    def symbols(*arguments):
        return [line.split()[-2:] for line in run("nm", *arguments).splitlines() if " " in line]

    exported = {symbol for _, symbol in symbols("-D", "--defined-only", lib / f"lib{name}.so")}
    assert f"{name}_m2" in exported
    assert all(symbol.startswith(f"{name}_") and "__" not in symbol for symbol in exported)
    for kind, symbol in symbols(lib / f"lib{name}.a"):
        assert kind not in "BbDC", symbol
        if kind.isupper() and not symbol.startswith((name, "_")):
            assert (kind, symbol) in {("U", "memset"), ("U", "memcpy"), ("U", "memmove")}
    adapter = symbols("-D", "--defined-only", lib / f"lib{name}_umami.so")
    assert all(symbol.startswith("umami_") for _, symbol in adapter)
