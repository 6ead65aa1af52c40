"""Builds the Sherpa plugin, and integrates gg -> (n-2) g with it and with Sherpa's own Comix.

Run it with the Python that has sherpa-mc installed; it does not need gluonplet there.
"""

import argparse
import json
import math
import os
import re
import subprocess
import sysconfig
import tempfile
import time
from pathlib import Path

WHEEL = Path(sysconfig.get_path("purelib"))
INCLUDE, LIBRARIES = WHEEL / "include" / "SHERPA-MC", WHEEL / "lib64" / "SHERPA-MC"


def build_plugin(folder: Path, name: str, work: Path) -> None:
    source = Path(__file__).with_name("plugin.cpp")
    command = [os.environ.get("CXX", "c++"), "-std=c++17", "-O2", "-shared", "-fPIC"]
    command += [f"-DMODULE={name}", f"-I{folder / 'include'}", f"-isystem{INCLUDE}", str(source)]
    command += [str(folder / "lib" / f"lib{name}.a"), "-o", str(work / "libGluonplet.so")]
    subprocess.run(command, check=True)


def run_card(n: int, generator: str, error: float) -> dict[str, object]:
    """Gluon beams at 1 TeV, a fixed coupling, and jets of 100 GeV."""
    process = {"Order": {"QCD": n - 2, "EW": 0}, "Integration_Error": error}
    card = {
        "BEAMS": 21,
        "BEAM_ENERGIES": 500,
        "PDF_LIBRARY": "None",
        "BEAM_REMNANTS": False,
        "SHOWER_GENERATOR": "None",
        "FRAGMENTATION": "None",
        "MI_HANDLER": "None",
        "ALPHAS(MZ)": 0.118,
        "SCALES": "VAR{sqr(91.1876)}",
        "ME_GENERATORS": [generator],
        "PROCESSES": [{"21 21 ->" + " 21" * (n - 2): process}],
        "SELECTORS": [["PT", 21, 100, 1000], ["DR", 21, 21, 0.4, 100]],
        "EVENTS": 0,
        "GENERATE_RESULT_DIRECTORY": False,
    }
    if generator == "External":
        card |= {"SHERPA_LDADD": "Gluonplet", "INTEGRATOR": "Rambo"}
    return card


def integrate(card: dict[str, object], work: Path) -> tuple[float, float, float]:
    """The cross section and its error in pb, and the seconds it took."""
    (work / "Sherpa.yaml").write_text(json.dumps(card))
    environment = os.environ | {
        "SHERPA_SHARE_PATH": str(WHEEL / "share" / "SHERPA-MC"),
        "SHERPA_LIBRARY_PATH": str(LIBRARIES),
        "SHERPA_INCLUDE_PATH": str(INCLUDE),
        "LD_LIBRARY_PATH": f"{LIBRARIES}:.",
    }
    started = time.perf_counter()
    done = subprocess.run(
        [WHEEL / "bin" / "Sherpa"], cwd=work, env=environment, capture_output=True, text=True
    )
    seconds = time.perf_counter() - started
    plain = re.sub(r"\x1b\[[0-9;]*m", "", done.stdout)
    results = re.findall(r" : (\S+) pb \+- \( (\S+) pb", plain)
    if not results:
        raise SystemExit(f"Sherpa gave no cross section:\n{plain[-3000:]}{done.stderr[-3000:]}")
    return float(results[-1][0]), float(results[-1][1]), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a generated folder with Nc = 3")
    parser.add_argument("--error", type=float, default=0.01, help="the relative error to reach")
    options = parser.parse_args()
    manifest = json.loads((options.folder / "manifest.json").read_text())
    results = []
    with tempfile.TemporaryDirectory() as work:
        build_plugin(options.folder.resolve(), manifest["name"], Path(work))
        for title, generator in (("gluonplet", "External"), ("Comix", "Comix")):
            card = run_card(manifest["n"], generator, options.error)
            value, error, seconds = integrate(card, Path(work))
            print(f"{title:<10}{value:.2f} +- {error:.2f} pb in {seconds:.1f} s", flush=True)
            results.append((value, error))
    (ours, our_error), (theirs, their_error) = results
    print(f"they differ by {abs(ours - theirs) / math.hypot(our_error, their_error):.1f} sigma")


if __name__ == "__main__":
    main()
