"""Measures one folder. The two sides of each ratio take turns in the same round."""

import math
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import timers
from folders import Folders
from in_c import InC
from measuring import Figures, Timer, one_core, per_point, take_turns
from peer import Peer, Task
from rows import GLUONS, class_of, filled

from gluonplet.runtime import load
from gluonplet.runtime.manifest import Manifest

LARGEST_WITH_SUM = 9
UNIT = "gluons", 6  # leptons and tops are given in units of the earlier commit's `m2` for this


def _named(prefix: str, found: dict[str, Any]) -> dict[str, Any]:
    return {f"{prefix} {name}": value for name, value in found.items()}


def _starting(prefix: str, figures: Figures) -> list[float]:
    return [value for name, value in figures.items() if name.startswith(prefix)]


@dataclass(frozen=True)
class Run:
    folders: Folders
    peer: Peer | None
    peer_largest: int
    seconds: float

    def with_peer(self, kind: str, n: int) -> dict[str, str]:
        """The rows for which it is timed. Equal flavours take it too long to generate."""
        if not self.peer or n > self.peer_largest:
            return {}
        return {row: text for row, text in filled(kind, n).items() if row != "u u > u u" or n < 8}

    def earlier(self, kind: str, n: int) -> Path | None:
        """What the earlier commit has to compare with this folder."""
        if not self.folders.commit or n > LARGEST_WITH_SUM:
            return None
        return self.folders.earlier(*((kind, n) if kind in ("gluons", "partons") else UNIT))

    def measure(self, kind: str, folder: Path) -> Figures:
        module, in_c = load(folder), InC(folder, self.folders.arch)
        counts = Manifest.read(folder).operations
        figures = self._sums(kind, module, in_c) if module.n <= LARGEST_WITH_SUM else {}
        for row, text in filled(kind, module.n).items():
            if (key := f"sum {class_of(text)}".strip()) in counts:
                figures[f"{row} operations"] = counts[key]
        if kind == "gluons":
            figures |= self._helicities(module, in_c) | _named("operations", counts)
            if module.n <= LARGEST_WITH_SUM:
                figures["threads"] = self._thread_gain(module, figures[f"{GLUONS} sum"])
        return figures

    def _round(self, ours: dict[str, Timer], tasks: dict[str, Task]) -> Figures:
        peer = self.peer.timers(tasks) if self.peer and tasks else nullcontext({})
        with one_core(), peer as theirs:
            return take_turns(ours | theirs, self.seconds)

    def _sums(self, kind: str, module: Any, in_c: InC) -> Figures:
        rows, p = filled(kind, module.n), timers.points(module, kind)
        ours = self._shared(kind, module, p, in_c) | {"peak": in_c.peak()}
        for row, text in rows.items():
            ours |= _named(row, timers.correlations(timers.process_of(module, text), text, p))
            if kind != "gluons":
                ours |= _named(row, timers.each_crossing(module, text, p))
        if kind == "gluons":
            ours |= timers.other_calls(module, p)
        else:
            ours["by channel"] = per_point(module.m2_by_channel, timers.fewer(p))
        if folder := self.earlier(kind, module.n):
            earlier = load(folder)
            if kind in ("gluons", "partons"):
                ours |= _named("earlier", self._shared(kind, earlier, p, in_c))
            else:
                ours["unit"] = per_point(earlier.m2, timers.points(earlier, "gluons"))
        tasks = {
            f"peer {row} sum": Task(text, timers.process_of(module, text), p)
            for row, text in self.with_peer(kind, module.n).items()
        }
        best = self._round(ours, tasks)
        for row in rows:
            if times := _starting(f"{row} crossing", best):
                best[f"{row} slowest crossing"] = max(times)
        for version in ("", "earlier "):
            if times := _starting(f"{version}each channel", best):
                best[f"{version}every channel"] = sum(times)
        return best | ({} if kind == "gluons" else {"channels": len(module.channels)})

    def _shared(self, kind: str, module: Any, p: Any, in_c: InC) -> dict[str, Timer]:
        """What is timed for both commits."""
        rows = filled(kind, module.n)
        found = {} if kind == "gluons" else timers.each_channel(module, p)
        for row, text in rows.items():
            found |= _named(row, timers.squares(module, text, p, in_c))
        if kind == "partons":
            texts = [*filled("gluons", module.n).values(), *rows.values()]
            found["mixed"] = timers.mixed_batch(module, texts, p)
        return found

    def _helicities(self, gluons: Any, in_c: InC) -> Figures:
        """A round of its own gives the peer a new process, which its sum has not slowed."""
        p, sectors = timers.points(gluons, "gluons"), timers.one_of_each_sector(gluons)
        ours = {f"sector {k}": per_point(gluons.m2, p, h) for k, h in sectors.items()}
        tasks = {
            f"peer sector {k}": Task(text, gluons, p, h)
            for text in self.with_peer("gluons", gluons.n).values()
            for k, h in sectors.items()
        }
        best = self._round(ours | {"peak": in_c.peak()}, tasks)
        if beyond_mhv := [name for name in ours if name != "sector 2"]:
            slowest = max(beyond_mhv, key=best.__getitem__)
            for who in ("", "peer "):
                if who + slowest in best:
                    best[f"{who}slowest sector"] = best[who + slowest]
        return best

    def _thread_gain(self, gluons: Any, seconds_a_point: float) -> float:
        p = gluons.random_points(min(2**18, 16 * math.ceil(0.05 / seconds_a_point / 16)), seed=3)
        best = take_turns({f"{t}": per_point(gluons.m2, p, threads=t) for t in (1, 2)}, 0)
        return best["1"] / best["2"]
