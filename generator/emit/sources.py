"""Renders the templates, and writes all else that a folder holds but its libraries."""

import gzip
import io
import math
import operator
from contextlib import redirect_stdout
from importlib import resources
from itertools import islice
from pathlib import Path
from typing import Any

import cffi
import jinja2

from gluonplet.runtime.shipped import contract
from gluonplet.runtime.shipped.listing import all_channels
from gluonplet.runtime.shipped.phase_space import random_points

from ..colour.labels import basis_labels
from ..colour.partons import Partons
from ..compiler import FLAGS
from ..plan import Plan
from ..plan.ordered.currents import CACHE_BYTES, LOOK_AHEAD, NO_END
from ..plan.program import PANEL_ROWS
from ..request import Request
from . import filters
from .tables import Tables

_MHV_FUNCTIONS = ("m2", "m2_mhv", "amplitudes", "m2_evolved", "evolve")
_FLAGS = ("AVERAGE", "ALL_OUTGOING", "HELICITY_PER_POINT", "GS_PER_POINT")
_FOR_SPINS = ("spins.h", "flips", "polarised", "directions", "spin_correlations")
_BEYOND_MHV = (
    "ordered",
    "colour_sums",
    "frame",
    "lineup.h",
    "projection",
    "measures",
    "sums",
    "umami",
)
_FOR_SAMPLES = ("draws", "sample")


def write_sources(request: Request, plan: Plan, version: str, folder: Path, scratch: Path) -> Path:
    """Fill `folder` with all but its libraries. Returns the cffi source, which is in `scratch`."""
    scope = plan.legs.n, plan.legs.partons.lines, request.pair
    channels = list(all_channels(*scope)) if request.quarks else []
    tables = Tables(plan, channels)
    environment = _environment()
    left_out = _left_out(request, plan)
    paths = {
        template: Path(template.removesuffix(".j2").replace("NAME", request.name))
        for template in environment.list_templates(extensions=["j2"])
        if not left_out & {*template.split("/"), Path(template).stem.removesuffix(".c")}
    }
    environment.globals |= _context(request, plan, version) | tables.places
    environment.globals |= {"tables": tables.tables, "has_adapter": "umami" not in left_out}
    environment.globals["channels"] = channels
    environment.globals["sources"] = [
        path for path in paths.values() if path.parts[0] == "src" and path.suffix == ".c"
    ]
    for template, path in paths.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(environment.get_template(template).render(), "utf-8")

    with (folder / "src" / "constants.c.bin").open("wb") as file:
        file.writelines(table.data.tobytes() for table in tables.tables)
    for family in plan.families:
        _write_labels(family.partons, plan.nc, folder / contract.labels_file(family.lines))
    _copy_runtime(folder / "_runtime")

    builder = cffi.FFI()
    builder.cdef(environment.get_template("parts/declarations.h.j2").render())
    builder.set_source(
        f"_{request.name}", environment.get_template("parts/extension.c.j2").render()
    )
    extension = scratch / f"_{request.name}.c"
    with redirect_stdout(io.StringIO()):  # cffi announces each file
        builder.emit_c_code(str(extension))
    return extension


def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(str(resources.files("gluonplet.templates"))),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "statements": filters.statements,
        "linear_combination": filters.linear_combination,
        "times": operator.mul,
    }
    return environment


def _left_out(request: Request, plan: Plan) -> set[str]:
    """The folders and C files that this library has no use for."""
    legs, gluons, has_swaps = plan.legs, plan.gluons, plan.legs.partons.n > 3
    needed = {
        "parts": False,
        "only_alpha_s": legs.pair is None,
        **dict.fromkeys((*_BEYOND_MHV, *_FOR_SPINS, *_FOR_SAMPLES), not request.mhv),
        **dict.fromkeys(("mhv", "numerators", "parke_taylor"), not legs.tops),
        **dict.fromkeys(("couplings", "lepton_beams.h"), legs.leptons),
        **dict.fromkeys(
            ("parameters", "pairs.h", "settings", "card", "card.h"), legs.pair is not None
        ),
        **dict.fromkeys(("fourier", "forms"), plan.transform is not None),
        **dict.fromkeys(("cyclic", "orders.h"), gluons is not None),
        **dict.fromkeys(("channels", "listing", "by_channel", "known.h"), request.quarks),
        "unsorted": request.quarks and legs.pair is None and legs.n < 6,
        **dict.fromkeys(("panels.h", "swaps.h", "operators"), has_swaps),
        "correlations": has_swaps and legs.partons.lines > 0,
        "one_vector": not has_swaps,
        "sweeps": any(step.sweeps for step in plan.steps),
        **dict.fromkeys(("vertices", "triples", "triples.h"), plan.vertices is not None),
        "relations": any(family.relations for family in plan.families),
        "two_strings": any(family.two_strings for family in plan.families),
        "two_lines": any(family.two_lines for family in plan.families),
        **dict.fromkeys(("combinations", "weights"), bool(gluons and gluons.combinations)),
        "unrolled": bool(plan.unrolled),
        "top_pair": legs.tops and legs.n == 4,
        "six_legs": any(family.diagrams for family in plan.families),
        "two_gluons": not legs.leptons,
        "six_fermions": legs.partons.gluons == 0,
        "closed.h": plan.families[0].overlaps is not None,
    }
    return {name for name, is_needed in needed.items() if not is_needed}


def _context(request: Request, plan: Plan, version: str) -> dict[str, Any]:
    n, (partons, lines) = plan.legs.n, plan.legs.partons
    declared = contract.functions_of(request.quarks)
    functions = [name for name in declared if name != "m2_mhv" or not plan.legs.tops]
    strings = [len(family.flows.partons) for family in plan.families if family.flows]
    return {
        "name": request.name,
        "NAME": request.name.upper(),
        "version": version,
        "banner": f"Generated by gluonplet {version}: {request.command}",
        "n": n,
        "nc": plan.nc,
        "plan": plan,
        "partons": partons,
        "lines": lines,
        "orders": math.factorial(partons - 2),
        "most_flows": max([n // 2 * math.factorial(n - 2) if plan.gluons else 0, *strings]),
        "combinations": plan.families[0].combinations,
        "most_shares": max(len(each.shares) for each in plan.classes.values()),
        "quarks": request.quarks,
        "pair": request.pair,
        "complete": not request.mhv,
        "noun": request.noun,
        "contents": request.contents,
        "functions": _MHV_FUNCTIONS if request.mhv else functions,
        "flags": (*_FLAGS, *["PDG_PER_POINT"] * request.quarks, "WEIGHTS_PER_POINT"),
        "statuses": contract.statuses_of(request.quarks, request.pair),
        "contract": contract,
        "compiler_flags": FLAGS,
        "stand_in": random_points(n, 1, seed=0, energy=1.0)[0].tolist(),
        "cache_bytes": CACHE_BYTES,
        "no_end": NO_END,
        "look_ahead": LOOK_AHEAD,
        "panel_rows": PANEL_ROWS,
        "factorial": math.factorial,
    }


def _write_labels(partons: Partons, nc: int, path: Path) -> None:
    labels = basis_labels(partons, nc, even=not partons.lines)
    with gzip.GzipFile(path, "wb", compresslevel=3, mtime=0) as file:
        while chunk := list(islice(labels, 10_000)):
            file.write("".join(f"{label}\n" for label in chunk).encode())


def _copy_runtime(destination: Path) -> None:
    destination.mkdir()
    for source in resources.files("gluonplet.runtime.shipped").iterdir():
        if source.name.endswith(".py"):
            (destination / source.name).write_bytes(source.read_bytes())
