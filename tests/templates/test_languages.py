"""C++ and Fortran give what Python does, through every method and interface."""

from pathlib import Path

import numpy as np
import pytest

from gluonplet.runtime.shipped.contract import Status
from tests.support import needs, run

HERE = Path(__file__).parent
# The programs have these too.
PDG, OTHER, HELICITY = [2, 21, 2, 1, 21, -1], [-3, 3, 21, 21, 21, 21], "+-+-++"
KEYWORDS = {"gs": 1.5, "average": True}


@pytest.fixture
def p(partons):
    return partons(6).random_points(1, seed=1)[0]


@pytest.fixture
def printed(folder, p, tmp_path):
    def compile_and_run(*command):
        made, program = folder(6, quarks=True), tmp_path / "program"
        flags = "-Wall", "-Wextra", "-Werror", f"-I{made}/include"
        run(*command, *flags, *made.glob("lib/*.a"), "-o", program, cwd=tmp_path)
        output = run(program, input=" ".join(map(repr, p.ravel().tolist())) + "\n")
        return {
            name: list(map(float, values)) for name, *values in map(str.split, output.splitlines())
        }

    return compile_and_run


@pytest.fixture
def expected(partons, p):
    channel = partons(6).process(PDG)
    drawn = channel.sample(p, [0.25, 0.75], **KEYWORDS)
    assert channel.m2(p, HELICITY) > 0
    results = {
        "helicities": channel.helicities,
        "sample": [drawn.m2, *drawn.helicity, *drawn.order, *drawn.tags.ravel()],
        "mixed": partons(6).m2(p, pdg=[PDG, OTHER], **KEYWORDS),
        "sizes": [len(channel.helicities), len(channel.basis), len(channel.ordered(p, HELICITY))],
    }
    for name in ("m2", "m2_leading_colour", "colour_correlated"):
        results[name] = [getattr(channel, name)(p, h, **KEYWORDS) for h in (None, HELICITY)]
    for name in ("m2_mhv", "m2_by_helicity", "spin_tensor"):
        results[name] = getattr(channel, name)(p, **KEYWORDS)
    for name in ("amplitudes", "ordered"):
        results[name] = getattr(channel, name)(p, HELICITY, gs=KEYWORDS["gs"]).view(float)
    vectors, weights = np.zeros((6, 4)), np.zeros((6, 6), complex)
    vectors[1, 1], weights[0, 3] = 1, 0.5 + 0.25j
    results["spin_correlated"] = channel.spin_correlated(p, vectors, **KEYWORDS)
    results["m2_evolved"] = [
        channel.m2_evolved(p, weights, h, **KEYWORDS) for h in (None, HELICITY)
    ]
    results["evolve"] = channel.evolve(results["amplitudes"].view(complex), weights).view(float)
    return {name: np.ravel(values).tolist() for name, values in results.items()}


@needs("c++")
def test_every_cpp_method(printed, expected):
    assert printed("c++", "-std=c++17", HERE / "every_method.cpp") == expected | {
        "refused": [Status.MASSIVE.value, Status.FLAVOUR_BROKEN.value, -99],
        "pdg": PDG,
        "outgoing": expected["m2"][:1] * 2,
    }


@needs("gfortran")
def test_every_fortran_interface(printed, expected, folder):
    source = folder(6, quarks=True) / "include" / "partons_n6_nc3.f90"
    assert printed("gfortran", "-std=f2018", source, HERE / "every_interface.f90") == expected
