"""madspace writes unweighted jet events at the LHC, and Pythia showers them.

A folder of partons gives p p -> jets over all its channels, and one of gluons only g g -> gluons.
gluonplet draws each event's helicity and colour flow; madspace looks them up in two tables.
"""

import argparse
import math
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from importlib import metadata
from itertools import permutations, product
from pathlib import Path

import madspace as ms
import pythia8mc
from integrate import GLUON, jet_cuts, load_adapter

from gluonplet.runtime import load

ENERGY, SMALLEST_PT = 13000.0, 100.0
PROTON = 2212
COLOURS = {GLUON: 8} | {sign * code: sign * 3 for code in range(1, 6) for sign in (1, -1)}
PDF_GRID = "NNPDF31_lo_as_0118_0000.dat"  # Pythia ships it


def colour_table(codes: Sequence[int]) -> list[list[tuple[int, int]]]:
    """The LHE tags for each colour index, which numbers the orders of the legs.

    Orders that this channel cannot have are never drawn.
    """
    n, table = len(codes), []
    outgoing = [-code if leg < 2 and code != GLUON else code for leg, code in enumerate(codes)]
    for order in permutations(range(n)):
        places = list(map(order.index, range(n)))
        tags = [
            ((501 + place) * (code > 0), (501 + (place - 1) % n) * (code < 0 or code == GLUON))
            for place, code in zip(places, outgoing, strict=True)
        ]
        table.append([pair[::-1] for pair in tags[:2]] + tags[2:])  # the incoming are crossed
    return table


def by_colours(channels: list[list[int]]) -> list[list[int]]:
    """The rows of each subprocess: channels whose legs have the same representations."""
    groups = defaultdict(list)
    for row, codes in enumerate(channels):
        groups[tuple(COLOURS[code] for code in codes)].append(row)
    return list(groups.values())


def ladder(n: int) -> ms.Topology:
    """madspace needs one diagram to write mothers from: a t-channel ladder has no resonances."""
    lines = ["i0", *(f"p{rung}" for rung in range(n - 3)), "i1"]
    vertices = [[lines[rung], f"o{rung}", lines[rung + 1]] for rung in range(n - 2)]
    propagators = [ms.Propagator(pdg_id=GLUON)] * (n - 3)
    return ms.Topology(ms.Diagram([0.0] * 2, [0.0] * (n - 2), propagators, vertices))


def one_loop_coupling(work: Path) -> ms.AlphaSGrid:
    scales = [2.0**power for power in range(1, 16)]
    values = [1 / (1 / 0.118 + 23 / (6 * math.pi) * math.log(q / 91.1876)) for q in scales]
    (work / "alphas.info").write_text(f"AlphaS_Qs: {scales}\nAlphaS_Vals: {values}\n")
    return ms.AlphaSGrid(str(work / "alphas.info"))


def make_integrand(
    adapter: ms.MatrixElementApi, channels: list[list[int]], work: Path
) -> ms.Integrand:
    n, context = adapter.particle_count(), ms.default_context()
    [grid] = (file.locate() for file in metadata.files("pythia8mc") if file.name == PDF_GRID)
    pdf, alpha_s = ms.PdfGrid(str(grid)), one_loop_coupling(work)
    mapping = ms.PhaseSpaceMapping(ladder(n), ENERGY, cuts=jet_cuts(n, SMALLEST_PT))
    vegas = ms.VegasMapping(mapping.random_dim(), 64)
    flavours = ms.DiscreteSampler([len(channels)], dims_with_prior=[0])
    for part in (pdf, alpha_s, vegas, flavours):
        part.initialize_globals(context)
    square = ms.MatrixElement(
        adapter, ms.Integrand.matrix_element_inputs, ms.Integrand.matrix_element_outputs, True
    )
    coupling, scale = ms.RunningCoupling(alpha_s), ms.EnergyScale(n)
    beams, groups = [codes[:2] for codes in channels], by_colours(channels)
    places = sorted((row, i, j) for i, rows in enumerate(groups) for j, row in enumerate(rows))
    _, subprocesses, in_subprocess = zip(*places, strict=True) if len(groups) > 1 else [()] * 3
    cross_section = ms.DifferentialCrossSection(
        square, ENERGY, None, ms.CachedScale(), beams, ms.CachedPdf(), ms.CachedPdf()
    )
    return ms.Integrand(
        mapping,
        [cross_section] * len(groups),
        vegas,
        discrete_flavor=flavours if len(channels) > 1 else None,
        pid_options=beams,
        pdf_grid=pdf,
        running_coupling=coupling,
        energy_scale=scale,
        channel_indices=[0],
        flavor_diff_xs_indices=subprocesses,
        flavor_subproc_indices=subprocesses,
        flavor_per_subproc_remap=in_subprocess,
    )


def write_events(folder: Path, output: Path, count: int, work: Path) -> None:
    module, contexts = load(folder), [ms.default_context()]
    config = ms.GeneratorConfig()
    config.target_count, config.verbosity = count, ms.Verbosity.silent
    if hasattr(module, "channels"):
        channels, helicities = module.channels.tolist(), list(product((1, -1), repeat=module.n))
    else:
        channels, helicities = [[GLUON] * module.n], module.helicities.tolist()
    integrand = make_integrand(load_adapter(folder), channels, work)
    files = str(work / "events.npy"), str(work / "weights.npy")
    channel = ms.ChannelEventGenerator(contexts, integrand, *files, config, 0, "jets", None)
    generator = ms.EventGenerator(contexts, [channel], seed=1, config=config)
    generator.survey()
    generator.generate()

    processes = [
        ms.SubprocArgs(
            process_id=1,
            topologies=[ladder(module.n)],
            permutations=[[list(range(module.n))]],
            diagram_indices=[[0]],
            diagram_color_indices=[[list(range(math.factorial(module.n)))]],
            color_flows=colour_table(channels[rows[0]]),
            pdg_color_types=COLOURS,
            helicities=helicities,
            pdg_ids=[[channels[row]] for row in rows],
        )
        for rows in by_colours(channels)
    ]
    status = generator.status()
    totals = [ms.LHEProcess(status.mean, status.error, status.mean, 1)]
    meta = ms.LHEMeta(PROTON, PROTON, ENERGY / 2, ENERGY / 2, weight_mode=3, processes=totals)
    generator.combine_to_lhe(str(output), ms.LHECompleter(processes, bw_cutoff=15.0), meta)
    print(f"wrote {output}: {status.mean:.1f} +- {status.error:.1f} pb")


def shower(path: Path) -> int:
    """How many events Pythia showers and hadronises."""
    pythia = pythia8mc.Pythia("", False)
    for setting in ("Beams:frameType = 4", f"Beams:LHEF = {path}", "Print:quiet = on"):
        pythia.readString(setting)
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
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        write_events(options.folder, options.output, options.events, Path(work))
    written = options.output.read_text().count("</event>")
    print(f"Pythia showered {shower(options.output)} of {written} events")


if __name__ == "__main__":
    main()
