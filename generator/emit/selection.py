"""Which templates a library has a use for."""

from ..plan import Plan
from ..request import Request


def files_left_out(request: Request, plan: Plan) -> set[str]:
    """Folders, C files without their ending, and headers. Those not named here are always used."""
    legs, (partons, lines) = plan.legs, plan.legs.partons

    def planned(method: str) -> bool:
        return any(getattr(family, method) is not None for family in plan.families)

    needed = {
        "parts": False,
        # By the kind of folder.
        "ordered colour_sums frame lineup.h beams.h sets.h projection umami": not request.mhv,
        "measures sums draws sample": not request.mhv,
        "spins.h flips polarised directions spin_correlations": not request.mhv,
        "channels listing by_channel known.h": request.quarks,
        "only_alpha_s cyclic orders.h": not legs.pair,
        "parameters pairs.h settings card card.h": bool(legs.pair),
        "couplings lepton_beams.h": legs.leptons,
        "mhv numerators parke_taylor": not legs.tops,
        # By its size.
        "one_vector": partons <= 3,
        "panels.h swaps.h operators": partons > 3,
        "correlations": partons > 3 and lines > 0,
        "fourier forms": plan.transform is not None,
        "sweeps": any(step.sweeps for step in plan.steps),
        "unsorted": request.quarks and not legs.pair and legs.n < 6,
        # By the methods that the plan has chosen.
        "vertices triples triples.h packing.h": planned("vertices"),
        "combinations weights": planned("combinations"),
        "two_lines": planned("two_lines"),
        "two_strings": planned("two_strings"),
        "relations": planned("relations"),
        "unrolled": bool(plan.unrolled),
        "closed.h": planned("overlaps"),
        "top_pair": legs.tops and legs.n == 4,
        "top_pair_and_jet": legs.tops and legs.n == 5 and planned("overlaps"),
        "six_legs": planned("diagrams"),
        "two_gluons": not legs.leptons,
        "six_fermions": legs.partons.gluons == 0,
    }
    return {name for names, is_needed in needed.items() if not is_needed for name in names.split()}
