"""Small event files for the tests."""

import os
from pathlib import Path

import numpy as np
import pytest

from gluonplet.runtime.events import Scope, Selector, open_source, read_particles
from gluonplet.runtime.shipped.phase_space import random_points
from tests.support import ROOT

INPUTS = ROOT / "tests" / "data" / "inputs"
FOUR = random_points(4, 3, seed=4, energy=500.0)
SIX = random_points(6, 3, seed=6, energy=500.0)
HELICITY = [1, -1, 1, -1, -1, 1]

HEADER = """\
<LesHouchesEvents version="3.0">
<!-- made for a test, by a café -->
<header>
<run>seed 1</run>
</header>
<init>
2212 2212 6500 6500 0 0 0 0 3 1
1.0 0.1 1.0 1
</init>
"""


def lhe_event(p, helicity=None, first_code=21):
    n = len(p)
    lines = ["<event>", f"{n} 1 +2.5000e+00 9.1e+01 7.8e-03 1.18e-01"]
    for i, (e, x, y, z) in enumerate(p):
        tags = 501 + i, 501 + (i - 1) % n
        whole = (21 if i else first_code), *((-1, 0, 0, *tags[::-1]) if i < 2 else (1, 1, 2, *tags))
        spin = helicity[i] if helicity else 9
        momentum = " ".join(f"{value:+.16e}" for value in (x, y, z, e))
        lines.append(f"  {' '.join(map(str, whole))} {momentum} 0.0e+00 0. {spin}.")
    return "\n".join([*lines, "# a remark, 1 2 3", "</event>", ""])


# Events 1, 3 and 4 are all-gluon.
LHE = "".join(
    [
        HEADER,
        lhe_event(FOUR[0]),
        lhe_event(FOUR[1], first_code=2),
        lhe_event(SIX[0]),
        lhe_event(SIX[1], HELICITY),
        "</LesHouchesEvents>\n",
    ]
)


def rows_of(output):
    header, *lines = output.splitlines()
    assert header == "event,n,m2"
    return np.array([line.split(",") for line in lines], float).reshape(-1, 3)


def squares_of(output):
    return [float(line.split(",")[2]) for line in output.splitlines()[1:]]


def read(path, content=None, hints=None):
    """Each event's number, codes and momenta."""
    if content is not None:
        path.write_bytes(content)
    selector = Selector(Scope.PARTONS, skip_broken=False)
    with open_source(path) as source:
        return sorted(
            (batch.first + event, codes.tolist(), momenta.tolist())
            for particles in read_particles(source, hints)
            for batch in selector.batches(particles)
            for group in batch.groups
            for event, codes, momenta in zip(group.events, group.codes, group.momenta, strict=True)
        )


def real_file(generator, kind=""):
    """A file that this generator wrote, from the folder that GLUONPLET_TEST_EVENTS names."""
    folder = os.environ.get("GLUONPLET_TEST_EVENTS")
    found = list(Path(folder, kind).glob(f"*{generator}*")) if folder else []
    return found[0] if found else pytest.skip("GLUONPLET_TEST_EVENTS has no such file")
