from functools import cache
from pathlib import Path

import pytest

from gluonplet.generator import generate
from gluonplet.runtime import load


@pytest.fixture(scope="session")
def out(tmp_path_factory):
    """Where the modules that tests share are generated."""
    return tmp_path_factory.mktemp("modules")


@pytest.fixture(scope="session")
def gluons(out):
    """gluons(n, nc=3, mhv=False) is that module."""
    return cache(lambda n, nc=3, mhv=False: load(generate(n, nc, out, mhv=mhv)))


@pytest.fixture(scope="session")
def folder(gluons):
    return lambda *arguments, **keywords: Path(gluons(*arguments, **keywords).__path__[0])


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
