"""C++ and Fortran give what Python does, through every method and interface."""

from pathlib import Path

import jinja2
import numpy as np
import pytest

from gluonplet.runtime.shipped.contract import Status
from tests.support import needs, run

HERE = Path(__file__).parent
# The programs have these too.
HELICITY, KEYWORDS = "+-+-++", {"gs": 1.5, "average": True}
# For each kind: two channels, a parameter and its value, and the status of a refused channel.
KINDS = {
    None: ([2, 21, 2, 1, 21, -1], [-3, 3, 21, 21, 21, 21], {}, Status.FLAVOUR_BROKEN),
    "leptons": ([2, 21, 2, 11, 21, -11], [-1, 2, 21, 12, 21, -11], {"mz": 95.5}, Status.NO_PAIR),
    "top": ([2, 21, 2, 6, 21, -6], [-3, 3, 21, -6, 21, 6], {"mt": 95.5}, Status.NO_PAIR),
}


@pytest.fixture(params=KINDS)
def pair(request):
    return request.param


@pytest.fixture
def module(generated, pair):
    found = generated(6, 3, quarks=True, pair=pair)
    return found.with_parameters(KINDS[pair][2]) if pair else found


@pytest.fixture
def p(module, pair):
    return module.process(KINDS[pair][0]).random_points(1, seed=1)[0]


@pytest.fixture
def printed(module, pair, p, tmp_path):
    """The programs are templates, so that one serves each kind of library."""

    def compile_and_run(*command):
        made, program, source = Path(module.__path__[0]), tmp_path / "program", command[-1]
        pdg, other, parameters, _ = KINDS[pair]
        text = jinja2.Template((HERE / f"{source}.j2").read_text(), trim_blocks=True).render(
            name=made.name,
            pdg=str(pdg)[1:-1],
            other=str(other)[1:-1],
            parameters=parameters,
            mhv=pair != "top",
        )
        (tmp_path / source).write_text(text)
        flags = "-Wall", "-Wextra", "-Werror", f"-I{made}/include"
        run(*command, *flags, *made.glob("lib/*.a"), "-o", program, cwd=tmp_path)
        output = run(program, input=" ".join(map(repr, p.ravel().tolist())) + "\n")
        return {
            name: list(map(float, values)) for name, *values in map(str.split, output.splitlines())
        }

    return compile_and_run


@pytest.fixture
def expected(module, pair, p):
    channel = module.process(KINDS[pair][0])
    drawn = channel.sample(p, [0.25, 0.75], **KEYWORDS)
    assert channel.m2(p, HELICITY) > 0
    results = {
        "helicities": channel.helicities,
        "sample": [drawn.m2, *drawn.helicity, *drawn.order, *drawn.tags.ravel()],
        "mixed": module.m2(p, pdg=KINDS[pair][:2], **KEYWORDS),
        "m2_by_channel": module.m2_by_channel(
            p, pdg=[KINDS[pair][i] for i in (1, 0, 1)], **KEYWORDS
        ),
        "channels": module.channels,
        "sizes": [len(channel.helicities), len(channel.basis), len(channel.ordered(p, HELICITY))],
    }
    for name in ("m2", "m2_leading_colour", "colour_correlated"):
        results[name] = [getattr(channel, name)(p, h, **KEYWORDS) for h in (None, HELICITY)]
    for name in ("m2_by_helicity", "spin_tensor", *["m2_mhv"] * (pair != "top")):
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
def test_every_cpp_method(printed, expected, pair):
    assert printed("c++", "-std=c++17", "every_method.cpp") == expected | {
        "refused": [Status.NOT_A_PARTON.value, KINDS[pair][3].value, -99],
        "pdg": KINDS[pair][0],
        "outgoing": expected["m2"][:1] * 2,
    }


@needs("gfortran")
def test_every_fortran_interface(printed, expected, module):
    [source] = Path(module.__path__[0]).glob("include/*.f90")
    assert printed("gfortran", "-std=f2018", source, "every_interface.f90") == expected
