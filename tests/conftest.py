import os
from functools import cache
from pathlib import Path

import pytest
from filelock import FileLock

from gluonplet.generator import generate
from gluonplet.runtime import load
from tests.support import codes_of, compile_quickly


def pytest_collection_modifyitems(items):
    """Slow tests first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: not item.get_closest_marker("slow"))


@pytest.fixture(scope="session")
def out(tmp_path_factory):
    """Where all workers generate their modules. GLUONPLET_TEST_MODULES keeps them between runs."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    path = Path(os.environ.get("GLUONPLET_TEST_MODULES") or shared / "modules").resolve()
    path.mkdir(parents=True, exist_ok=True)
    return path


@pytest.fixture(scope="session")
def generated(out):
    @cache
    def module(n, nc, mhv=False, quarks=False, lines=None):
        lock = FileLock(out / f"{n}-{nc}-{mhv}-{quarks}-{lines}.lock")
        with lock, pytest.MonkeyPatch.context() as patch:
            # These have other tables for kernels that the remaining modules test optimised.
            if nc != 3:
                compile_quickly(patch)
            return load(generate(n, nc, out, mhv=mhv, quarks=quarks, lines=lines))

    return module


@pytest.fixture(scope="session")
def gluons(generated):
    """gluons(n, nc=3, mhv=False) is that module."""
    return lambda n, nc=3, mhv=False: generated(n, nc, mhv=mhv)


@pytest.fixture(scope="session")
def partons(generated):
    """partons(n, nc=3) is that module, with as many quark lines as its size may have."""
    return lambda n, nc=3: generated(n, nc, quarks=True, lines={9: 2, 10: 1}.get(n))


@pytest.fixture(scope="session")
def process(gluons, partons):
    """process(6) is the module of six gluons, and process("u g > u g") that channel."""

    def find(name, nc=3):
        if isinstance(name, int):
            return gluons(name, nc)
        return partons(len(codes_of(name)), nc).process(name)

    return find


@pytest.fixture(scope="session")
def folder(generated):
    return lambda n, nc=3, **options: Path(generated(n, nc, **options).__path__[0])


@pytest.fixture
def command(capsys):
    """Runs `gluonplet` in this process; gives its status, output and error output."""
    from gluonplet.generator.commands.main import main

    def run(*words):
        capsys.readouterr()
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
