"""madspace writes unweighted events at the LHC, and Pythia showers them.

The folder gives jets, alone or with a lepton pair or a top pair; one of gluons only g g -> gluons.
gluonplet draws each event's helicity and colour flow; madspace looks them up in two tables.
"""

import argparse
import math
import tempfile
from collections.abc import Sequence
from itertools import permutations
from pathlib import Path

import madspace as ms
import pythia8mc
from card import alpha_s_of, slha
from integrate import load_adapter
from process import COLOURS, Process, choose
from sampling import ENERGY, make_integrand, one_loop_coupling, unweighted

from gluonplet.runtime import load, read_card

PROTON = 2212


def colour_table(codes: Sequence[int]) -> list[list[tuple[int, int]]]:
    """The LHE tags for each colour index, which numbers the orders of the legs.

    Orders that this channel cannot have are never drawn.
    """
    n, table = len(codes), []
    colours = [COLOURS.get(code, 1) for code in codes]
    outgoing = [-size if leg < 2 and size != 8 else size for leg, size in enumerate(colours)]
    for order in permutations(range(n)):
        places = list(map(order.index, range(n)))
        tags = [
            ((501 + place) * (size in (3, 8)), (501 + (place - 1) % n) * (size in (-3, 8)))
            for place, size in zip(places, outgoing, strict=True)
        ]
        table.append([pair[::-1] for pair in tags[:2]] + tags[2:])  # the incoming are crossed
    return table


def completer(process: Process) -> ms.LHECompleter:
    """Turns the adapter's indices into codes, masses, mothers, tags and spins."""
    subprocesses = [
        ms.SubprocArgs(
            process_id=1,
            topologies=[process.topology()],
            permutations=[[list(range(process.n))]],
            diagram_indices=[[0]],
            diagram_color_indices=[[list(range(math.factorial(process.n)))]],
            color_flows=colour_table(process.channels[rows[0]]),
            pdg_color_types=COLOURS,
            helicities=process.helicities,
            pdg_ids=[[process.channels[row]] for row in rows],
        )
        for rows in process.by_colours()
    ]
    return ms.LHECompleter(subprocesses, bw_cutoff=15.0)


def write_events(options: argparse.Namespace, work: Path) -> None:
    folder, card, module = options.folder, options.card, load(options.folder)
    if module.nc != 3:
        raise ValueError("protons and Pythia need a folder with Nc = 3")
    if card and not hasattr(module, "parameters"):
        raise ValueError("only a folder with leptons or tops reads a card")
    process = choose(module.with_parameters(read_card(card)) if card else module, options.process)
    alpha_s = alpha_s_of(folder, card)
    integrand = make_integrand(
        load_adapter(folder, card), process, one_loop_coupling(alpha_s, work)
    )
    generator = unweighted(integrand, options.events, work)

    status = generator.status()
    totals = [ms.LHEProcess(status.mean, status.error, status.mean, 1)]
    meta = ms.LHEMeta(PROTON, PROTON, ENERGY / 2, ENERGY / 2, weight_mode=3, processes=totals)
    if process.parameters:
        meta.headers = [ms.LHEHeader("slha", slha(process.parameters, alpha_s))]
    generator.combine_to_lhe(str(options.output), completer(process), meta)
    print(f"wrote {options.output}: {status.mean:.6g} +- {status.error:.3g} pb")


def shower(path: Path) -> int:
    """How many events Pythia showers and hadronises."""
    pythia = pythia8mc.Pythia("", False)
    for setting in ("Beams:frameType = 4", "Print:quiet = on", "SLHA:verbose = 0"):
        pythia.readString(setting)
    pythia.settings.word("Beams:LHEF", str(path))  # readString would end it at a blank
    if not pythia.init():
        raise SystemExit(f"Pythia cannot read {path}")
    showered = 0
    while (accepted := pythia.next()) or not pythia.infoPython().atEndOfFile():
        showered += accepted
    return showered


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a generated folder with Nc = 3")
    parser.add_argument("output", type=Path, help="the LHE file to write")
    parser.add_argument("--events", type=int, default=100)
    parser.add_argument("--process", help='such as "p p > e+ ve j"; by default leptons are e+ e-')
    parser.add_argument("--card", type=Path, help="an SLHA card, for leptons or tops")
    options = parser.parse_args()
    if options.events < 1:
        parser.error("--events must be positive")
    try:
        with tempfile.TemporaryDirectory() as work:
            write_events(options, Path(work))
    except ValueError as error:
        parser.error(str(error))
    written = options.output.read_text().count("</event>")
    print(f"Pythia showered {shower(options.output)} of {written} events")


if __name__ == "__main__":
    main()
