"""madspace integrates gg -> (n-2) g through the UMAMI adapter, with gluon beams at 1 TeV."""

import argparse
import math
from pathlib import Path

import madspace as ms
import numpy as np

ENERGY, SMALLEST_PT, ALPHA_S = 1000.0, 100.0, 0.118
PICOBARN = 0.3893793721e9  # in 1/GeV^2
GLUON = 21


def adapter_of(folder: Path) -> Path:
    for adapter in folder.resolve().glob("lib/*_umami.so"):
        return adapter
    raise ValueError(f"{folder} has no UMAMI adapter")


def load_adapter(folder: Path, card: Path | None = None) -> ms.MatrixElementApi:
    return ms.default_context().load_matrix_element(str(adapter_of(folder)), str(card or ""))


def jet_cuts(codes: list[int], smallest_pt: float) -> ms.Cuts:
    """For the legs that have a gluon's code."""
    pt = ms.Observable(codes, ms.Observable.obs_pt, [[GLUON]])
    distance = ms.Observable(codes, ms.Observable.obs_delta_r, [[GLUON]])
    return ms.Cuts([ms.CutItem(pt, min=smallest_pt), ms.CutItem(distance, min=0.4)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a generated folder")
    parser.add_argument("--points", type=int, default=1_000_000)
    options = parser.parse_args()

    adapter = load_adapter(options.folder)
    n, element = adapter.particle_count(), ms.MatrixElement
    square = element(
        adapter, [element.momenta_in, element.alpha_s_in], [element.matrix_element_out]
    )
    cuts = jet_cuts([GLUON] * n, SMALLEST_PT)
    mapping = ms.PhaseSpaceMapping([0.0] * n, ENERGY, leptonic=True, cuts=cuts)

    random = np.random.default_rng(1).random((options.points, mapping.random_dim()))
    momenta, _, _, weights = mapping.map_forward([random])
    weights, inside = weights.copy(), weights > 0
    weights[inside] *= square(momenta[inside], np.full(inside.sum(), ALPHA_S))
    weights *= PICOBARN / (2 * ENERGY**2)
    print(f"{weights.mean():.2f} +- {weights.std() / math.sqrt(len(weights)):.2f} pb")


if __name__ == "__main__":
    main()
