"""Builds the Sherpa plugin, and integrates a process with it and with Comix.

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
from collections.abc import Sequence
from pathlib import Path

WHEEL = Path(sysconfig.get_path("purelib"))
INCLUDE, LIBRARIES = WHEEL / "include" / "SHERPA-MC", WHEEL / "lib64" / "SHERPA-MC"
ENVIRONMENT = {
    "SHERPA_SHARE_PATH": str(WHEEL / "share" / "SHERPA-MC"),
    "SHERPA_LIBRARY_PATH": str(LIBRARIES),
    "SHERPA_INCLUDE_PATH": str(INCLUDE),
    "LD_LIBRARY_PATH": f"{LIBRARIES}:.",
}

# Sherpa's codes, without their signs. 90 is any charged lepton, and 91 any neutrino.
CHARGED_LEPTONS, NEUTRINOS, TOP = {"11", "13", "15", "90"}, {"12", "14", "16", "91"}, "6"
LEPTONS = CHARGED_LEPTONS | NEUTRINOS


def build_plugin(folders: list[Path], work: Path) -> None:
    compiler = [os.environ.get("CXX", "c++"), "-std=c++17", "-O2", "-fPIC", f"-isystem{INCLUDE}"]
    source, parts = Path(__file__).with_name("plugin.cpp"), [work / "integrator.o"]
    integrator = source.with_name("integrator.cpp")
    subprocess.run([*compiler, "-c", integrator, "-o", parts[0]], check=True)
    for folder in folders:
        name = json.loads((folder / "manifest.json").read_text())["name"]
        parts += [work / f"{name}.o", folder / "lib" / f"lib{name}.a"]
        options = [f"-DMODULE={name}", f"-I{folder / 'include'}"]
        subprocess.run([*compiler, *options, "-c", source, "-o", parts[-2]], check=True)
    subprocess.run([*compiler, "-shared", *parts, "-o", work / "libGluonplet.so"], check=True)


def default_process(folder: Path) -> str:
    manifest = json.loads((folder / "manifest.json").read_text())
    parton = "93" if "lines" in manifest else "21"
    pair = {"leptons": ["11", "-11"], "top": ["6", "-6"]}.get(manifest.get("pair"), [])
    return " ".join([parton, parton, "->", *pair, *[parton] * (manifest["n"] - 2 - len(pair))])


def selectors(outgoing: list[str]) -> list[object]:
    """Central anti-kt jets of 100 GeV, and two charged leptons near the Z."""
    jets = sum(code.lstrip("-") not in {*LEPTONS, TOP} for code in outgoing)
    finder = {"NJetFinder": {"N": jets, "PTMin": 100.0, "EtaMax": 2.0, "R": 1.0, "Exp": -1}}
    charged = [int(code) for code in outgoing if code.lstrip("-") in CHARGED_LEPTONS]
    return [finder] * (jets > 0) + [["Mass", *charged, 66, 116]] * (len(charged) == 2)


def run_card(process: str, part: str | None, generator: str, steps: int) -> dict[str, object]:
    """Protons at 13 TeV, and fixed scales."""
    outgoing = process.split()[3:]
    order_ew = sum(code.lstrip("-") in LEPTONS for code in process.split())
    settings = {"Order": {"QCD": len(outgoing) - order_ew, "EW": order_ew}}
    if part:
        settings |= {"NLO_Mode": "Fixed_Order", "NLO_Order": {"QCD": 1, "EW": 0}, "NLO_Part": part}
        settings |= {"Loop_Generator": "Dummy[0 0 0]"} if generator == "External" else {}
    card = {
        "BEAMS": 2212,
        "BEAM_ENERGIES": 6500,
        "BEAM_REMNANTS": False,
        "SHOWER_GENERATOR": "None",
        "FRAGMENTATION": "None",
        "MI_HANDLER": "None",
        "SCALES": "VAR{sqr(100)}",
        "ME_GENERATORS": [generator],
        "PROCESSES": [{process: settings}],
        "SELECTORS": selectors(outgoing),
        "PARTICLE_DATA": {TOP: {"Width": 0}},
        "DIPOLES": {"SCHEME": "CS"},  # the default variant is not the same in all its generators
        "PSI": {"NOPT": steps, "MAXOPT": 1},
        "EVENTS": 0,
        "GENERATE_RESULT_DIRECTORY": False,
    }
    if generator == "External":  # Sherpa's default integrator needs diagrams
        card |= dict.fromkeys(("SHERPA_LDADD", "INTEGRATOR", "RS_INTEGRATOR"), "Gluonplet")
    return card


def integrate(
    card: dict[str, object], work: Path, settings: Sequence[str] = ()
) -> tuple[float, float, float]:
    """The cross section and its error in pb, and the seconds it took."""
    (work / "Sherpa.yaml").write_text(json.dumps(card))
    started = time.perf_counter()
    command, environment = [WHEEL / "bin" / "Sherpa", *settings], os.environ | ENVIRONMENT
    done = subprocess.run(command, cwd=work, env=environment, capture_output=True, text=True)
    seconds = time.perf_counter() - started
    plain = re.sub(r"\x1b\[[0-9;]*m", "", done.stdout)
    results = re.findall(r" : (\S+) pb \+- \( (\S+) pb", plain)
    if declined := re.findall(r"gluonplet declines .*", plain):  # Sherpa goes on without them
        raise SystemExit("\n".join(declined))
    if "SHERPA_LDADD" in card and "gluonplet computes" not in plain:
        raise SystemExit(f"The plugin did not answer:\n{plain[-3000:]}{done.stderr[-3000:]}")
    if not results:
        raise SystemExit(f"Sherpa gave no cross section:\n{plain[-3000:]}{done.stderr[-3000:]}")
    return float(results[-1][0]), float(results[-1][1]), seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", type=Path, nargs="+", help="generated folders with Nc = 3")
    parser.add_argument("--process", help="in Sherpa's codes (default: all the first folder has)")
    parser.add_argument("--part", choices=("BI", "RS"), help="of NLO; RS needs one more parton")
    parser.add_argument("--steps", type=int, default=9, help="each has 1.4 times more points")
    parser.add_argument(
        "--setting", action="append", default=[], help="for both runs, such as 'CKM: {Order: 3}'"
    )
    options = parser.parse_args()
    process = options.process or default_process(options.folders[0])
    results = []
    with tempfile.TemporaryDirectory() as work:
        build_plugin(options.folders, Path(work))
        for title, generator in (("gluonplet", "External"), ("Comix", "Comix")):
            card = run_card(process, options.part, generator, options.steps)
            value, error, seconds = integrate(card, Path(work), options.setting)
            print(f"{title:<10}{value:.5g} +- {error:.2g} pb in {seconds:.1f} s", flush=True)
            results.append((value, error))
    (ours, our_error), (theirs, their_error) = results
    print(f"they differ by {abs(ours - theirs) / math.hypot(our_error, their_error):.1f} sigma")


if __name__ == "__main__":
    main()
