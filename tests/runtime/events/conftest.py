import pytest


@pytest.fixture(autouse=True)
def _modules_are_ready(gluons, partons):
    """The commands find them in the shared folder, where they would build without its locks."""
    for n in (4, 5, 6):
        gluons(n)
        partons(n)


@pytest.fixture
def _pairs_are_ready(pairs):
    for n in (4, 5, 6):
        pairs("leptons", n)
        pairs("top", n)


@pytest.fixture
def evaluate(command, out, tmp_path):
    """Evaluates a file with this content."""

    def run(content, *words):
        path = tmp_path / "input"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command("evaluate", path, "--cache", out, *words)

    return run


@pytest.fixture
def reweight(command, out, tmp_path):
    """Reweights a file with this content, into `target`."""

    def run(content, *words, target="out.lhe"):
        path = tmp_path / "in.lhe"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command("reweight", path, tmp_path / target, "--cache", out, *words)

    return run
