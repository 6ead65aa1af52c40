"""The generated folders that a benchmark times: today's, and those of an earlier commit."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from urllib.parse import quote

from measuring import GLUONPLET, Figures, install, run_measured

LARGEST_COMPLETE = 11  # more gluons are generated with --mhv
_FLAGS = {"gluons": [], "partons": ["--quarks"], "leptons": ["--leptons"], "top": ["--top"]}


def _name(kind: str, n: int) -> str:
    return f"{kind}_n{n}_nc3" + "_mhv" * (n > LARGEST_COMPLETE)


@dataclass(frozen=True)
class Folders:
    root: Path
    arch: str = "native"
    commit: str | None = None

    def _place(self, version: str) -> Path:
        return self.root / quote(f"{version}-{self.arch}", safe="")

    def _generate(self, command: object, folder: Path, kind: str, n: int) -> tuple[float, float]:
        flags = [*_FLAGS[kind], *["--mhv"] * (n > LARGEST_COMPLETE), f"--arch={self.arch}"]
        return run_measured(command, "generate", "--n", n, f"--out={folder.parent}", *flags)

    @cached_property
    def _earlier_command(self) -> Path:
        assert self.commit
        work = self.root / quote(f"{self.commit}-command", safe="")
        kept = work / "venv/bin/gluonplet"
        return kept if kept.exists() else install(self.commit, work)

    def now(self, kind: str, n: int) -> tuple[Path, Figures]:
        """Brought up to date. Its time and memory count only if it was not there before."""
        folder = self._place("now") / _name(kind, n)
        kept = folder.exists()
        seconds, memory = self._generate(GLUONPLET, folder, kind, n)
        return folder, {} if kept else {"generation": seconds, "generation MiB": memory}

    def earlier(self, kind: str, n: int) -> Path:
        """A commit does not change, so a kept folder is taken as it is."""
        assert self.commit
        folder = self._place(self.commit) / _name(kind, n)
        if not folder.exists():
            self._generate(self._earlier_command, folder, kind, n)
        return folder
