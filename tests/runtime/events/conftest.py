import pytest


@pytest.fixture
def evaluate(command, out, tmp_path):
    """Evaluates a file with this content."""

    def run(content, *words):
        path = tmp_path / "input"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return command("evaluate", path, "--cache", out, *words)

    return run
