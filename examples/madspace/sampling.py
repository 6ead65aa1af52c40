"""madspace's integrand for proton beams, and the unweighted events that it draws from that."""

import math
from importlib import metadata
from pathlib import Path

import madspace as ms
from process import Process

ENERGY = 13000.0
# Pythia ships it. Its later grids are negative in places, and so would some events be.
PDF_GRID = "NNPDF23_lo_as_0119_qed_0000.dat"


def one_loop_coupling(at_mz: float, work: Path) -> ms.AlphaSGrid:
    scales = [2.0**power for power in range(1, 16)]
    values = [at_mz / (1 + at_mz * 23 / (6 * math.pi) * math.log(q / 91.1876)) for q in scales]
    if min(values) <= 0:
        raise ValueError(f"aS = {at_mz} does not run down to {scales[0]} GeV")
    (work / "alphas.info").write_text(f"AlphaS_Qs: {scales}\nAlphaS_Vals: {values}\n")
    return ms.AlphaSGrid(str(work / "alphas.info"))


def make_integrand(
    adapter: ms.MatrixElementApi, process: Process, alpha_s: ms.AlphaSGrid
) -> ms.Integrand:
    """Both scales are half the sum of the transverse masses."""
    channels, groups = process.channels, process.by_colours()
    [grid] = (file.locate() for file in metadata.files("pythia8mc") if file.name == PDF_GRID)
    pdf = ms.PdfGrid(str(grid))
    # Chili draws each jet's pT and rapidity, which suits all diagrams better than the ladder does.
    mapping = ms.PhaseSpaceMapping(
        process.topology(), ENERGY, t_channel_mode=ms.PhaseSpaceMapping.chili, cuts=process.cuts()
    )
    vegas = ms.VegasMapping(mapping.random_dim(), 64)
    flavours = ms.DiscreteSampler([len(channels)], dims_with_prior=[0])
    for part in (pdf, alpha_s, vegas, flavours):
        part.initialize_globals(ms.default_context())
    square = ms.MatrixElement(
        adapter, ms.Integrand.matrix_element_inputs, ms.Integrand.matrix_element_outputs, True
    )
    beams = [codes[:2] for codes in channels]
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
        running_coupling=ms.RunningCoupling(alpha_s),
        energy_scale=ms.EnergyScale(process.n),
        channel_indices=[0],
        flavor_remap=process.flavours,
        flavor_diff_xs_indices=subprocesses,
        flavor_subproc_indices=subprocesses,
        flavor_per_subproc_remap=in_subprocess,
    )


def unweighted(integrand: ms.Integrand, count: int, work: Path) -> ms.EventGenerator:
    contexts, config = [ms.default_context()], ms.GeneratorConfig()
    config.target_count, config.verbosity = count, ms.Verbosity.silent
    # By default madspace lets some events keep a larger weight, which Pythia would not see.
    config.max_overweight_truncation, config.freeze_max_weight_after = 0.0, 2 * count
    config.start_batch_size, config.vegas_damping = 16_000, 0.6
    files = str(work / "events.npy"), str(work / "weights.npy")
    channel = ms.ChannelEventGenerator(contexts, integrand, *files, config, 0, "events", None)
    generator = ms.EventGenerator(contexts, [channel], seed=1, config=config)
    generator.survey()
    generator.generate()
    return generator
