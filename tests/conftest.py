import os
from functools import cache
from pathlib import Path

import pytest
from filelock import FileLock

from gluonplet.generator import generate
from gluonplet.runtime import load
from gluonplet.runtime.shipped.channels import read_any_channel
from tests import quick
from tests.support import compile_quickly

RUNNING = pytest.StashKey[pytest.Item]()


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    for item in items:
        if "generated" in item.fixturenames and hasattr(item, "callspec"):
            module = quick.module_named_by(item.callspec.params)
            if not quick.has(*module):
                item.add_marker("slow")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    item.config.stash[RUNNING] = item


@pytest.fixture(scope="session")
def out(tmp_path_factory):
    """Where all workers generate their modules. GLUONPLET_TEST_MODULES keeps them between runs."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    path = Path(os.environ.get("GLUONPLET_TEST_MODULES") or shared / "modules").resolve()
    path.mkdir(parents=True, exist_ok=True)
    return path


@pytest.fixture(scope="session")
def generated(out, pytestconfig):
    @cache
    def build(kind, n, nc, lines):
        lock = FileLock(out / f"{kind}-{n}-{nc}-{lines}.lock")
        with lock, pytest.MonkeyPatch.context() as patch:
            # These have other tables for kernels that the remaining modules test optimised.
            if nc != 3:
                compile_quickly(patch)
            options = {"mhv": kind == "mhv", "quarks": kind == "partons", "lines": lines}
            options |= {"leptons": kind == "leptons", "top": kind == "top"}
            return load(generate(n, nc, out, **options))

    def module(n, nc, mhv=False, quarks=False, lines=None, pair=None):
        kind = pair or ("mhv" if mhv else "partons" if quarks else "gluons")
        if not (quick.has(kind, n, nc) or pytestconfig.stash[RUNNING].get_closest_marker("slow")):
            pytest.fail(f"{kind}, n = {n}, Nc = {nc} is not in tests/quick.py: mark the test slow")
        return build(kind, n, nc, lines)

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
def pairs(generated):
    """pairs("top", n, nc=3) is that module, and so for "leptons"."""
    return lambda pair, n, nc=3, lines=None: generated(n, nc, pair=pair, lines=lines)


@pytest.fixture(scope="session")
def process(gluons, partons, pairs):
    """process(6) is the module of six gluons, and process("u g > u g") that channel."""

    def find(name, nc=3, parameters=None):
        if isinstance(name, int):
            return gluons(name, nc)
        channel = read_any_channel(name)
        if not channel.pair:
            return partons(len(channel.pdg), nc).process(name)
        module = pairs(channel.pair, len(channel.pdg), nc)
        return (module.with_parameters(**parameters) if parameters else module).process(name)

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
