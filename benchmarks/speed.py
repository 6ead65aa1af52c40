"""gluonplet's speed for Nc = 3, beside pyAmpliCol and an earlier commit. Linux only."""

import argparse
import json
import sys
import tempfile
import time
import traceback
from pathlib import Path

from folders import Folders
from measuring import Figures
from peer import Peer
from rows import SIZES
from speed_plot import draw
from speed_report import Results, report
from speed_rounds import Run


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--kinds", nargs="+", choices=list(SIZES), default=list(SIZES), help="of folder")
    add(
        "--sizes",
        nargs="+",
        type=int,
        choices=range(4, 13),
        default=range(4, 9),
        metavar="N",
        help="legs (default: 4 to 8); gluons go to 12",
    )
    add("--arch", default="native", help="as for generate")
    add("--peer", type=Path, help="a Python that has pyamplicol")
    add("--peer-folders", type=Path, default=Path("build/peer"))
    add("--peer-largest", type=int, default=8, choices=range(4, 10), help="legs (default: 8)")
    add("--earlier", metavar="COMMIT", help="also time this commit")
    add("--keep", type=Path, metavar="DIR", help="keep generated folders here, and reuse them")
    add("--seconds", type=float, default=3, help="at least, for each folder")
    add("--results", type=Path, default=Path("build/speed.json"), help="written after each folder")
    add("--add", action="store_true", help="add to the figures that --results has")
    add("--only", choices=("generate", "report"), help="time no call; report reads --results")
    add("--plot", type=Path, default=Path("build/speed.png"))
    return parser.parse_args()


def one_folder(run: Run, kind: str, n: int, only_generate: bool) -> Figures:
    folder, figures = run.folders.now(kind, n)
    run.earlier(kind, n)
    for process in run.with_peer(kind, n).values():
        run.peer.folder(process)
    return figures if only_generate else figures | run.measure(kind, folder)


def measure(options: argparse.Namespace, results: Results, root: Path) -> list[str]:
    """Fills `results`, and returns what failed: one failure should not cost the whole run."""
    peer = Peer(options.peer, options.peer_folders) if options.peer else None
    folders = Folders(root.resolve(), options.arch, options.earlier)
    run, failures = Run(folders, peer, options.peer_largest, options.seconds), []
    options.results.parent.mkdir(parents=True, exist_ok=True)
    for n, kind in ((n, kind) for n in options.sizes for kind in options.kinds if n in SIZES[kind]):
        name, started = f"{kind} {n}", time.monotonic()
        try:
            figures = one_folder(run, kind, n, options.only == "generate")
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            failures.append(f"{name}: {error!r}")
            continue
        # No ratio may join two runs, so new times replace all the old ones.
        old = results.get(name, {})
        kept = {key: old[key] for key in old if options.only or key.startswith("generation")}
        results[name] = kept | figures
        options.results.write_text(json.dumps(results, indent=1))
        print(f"{name}: {time.monotonic() - started:.0f} s", file=sys.stderr)
        while peer and peer.failures:
            failures.append(peer.failures.pop())
            print(failures[-1], file=sys.stderr)
    return failures


def main() -> None:
    options, failures = read_options(), []
    reads = options.only == "report" or (options.add and options.results.exists())
    results = json.loads(options.results.read_text()) if reads else {}
    if options.only != "report":
        with tempfile.TemporaryDirectory() as work:
            failures = measure(options, results, options.keep or Path(work))
    report(results)
    if options.only != "generate":
        draw(results, options.plot)
    if failures:
        raise SystemExit("\n".join(["\nNot measured:", *failures]))


if __name__ == "__main__":
    main()
