import json
import os
import shutil
import subprocess
from itertools import accumulate, product
from pathlib import Path

import numpy as np
import pytest

from gluonplet.generator.symbolic.problem import Problem
from gluonplet.runtime.shipped.channels import read_any_channel, read_channel
from gluonplet.runtime.shipped.spelling import name_of
from tests import pairs, reference

ROOT = Path(__file__).parent.parent


def data(name):
    return json.loads((ROOT / "tests" / "data" / f"{name}.json").read_text())


def rows_with(field):
    """Of the reference values for channels of every kind."""
    return [row for name in ("channels", "leptons", "top") for row in data(name) if field in row]


def parameters_of(case):
    """A row of data has a complex number as its two parts."""
    given = case.get("parameters", {})
    return {name: complex(*x) if isinstance(x, list) else x for name, x in given.items()}


def assert_close(found, expected, tolerance=1e-11):
    """Relative to the largest entry, for arrays that hold zeros or cancellations."""
    assert np.shape(found) == np.shape(expected)
    assert np.abs(found - np.asarray(expected)).max() <= tolerance * np.abs(expected).max()


def crossing(n):
    return np.array([-1, -1] + [1] * (n - 2))


def codes_of(name):
    """The physical codes of a process, or of so many gluons."""
    return (21,) * name if isinstance(name, int) else read_any_channel(name).pdg


def draw_channels(n, seed=0, most_lines=4):
    """One for each way that lines can share flavours, in a random crossing and order."""
    random, names = np.random.default_rng([n, seed]), []
    for lines in range(1, min(n // 2, most_lines) + 1):
        for steps in product((0, 1), repeat=lines - 1):
            pattern, pdg = tuple(accumulate(steps, initial=0)), [21] * n
            while read_channel(pdg).flavours != pattern:
                quarks = (random.permutation(5) + 1)[list(pattern)]
                outgoing = random.permutation([*quarks, *-quarks, *[21] * (n - 2 * lines)])
                pdg = reference.crossed(outgoing.tolist())
            names.append(name_of(pdg))
    return names


def draw_batch(module, count, seed=0):
    """Points, each with its own channel and a helicity that does not vanish there."""
    random, n = np.random.default_rng(seed), module.n
    names = [*draw_channels(n, seed), [21] * n, *draw_channels(n, seed + 1)]
    names = pairs.names_in(module) if hasattr(module, "parameters") else names
    chosen = [module.process(names[i]) for i in random.permutation(count) % len(names)]
    h = np.array([random.choice(each.helicities) for each in chosen])
    p = np.concatenate([each.random_points(1, seed=random) for each in chosen])
    return p, np.array([each.pdg for each in chosen]), h


def dress(ordered, name, nc):
    """The colour tensor that these primitive amplitudes stand for."""
    problem = Problem.checked(name, nc)
    channel, orders = problem.channel, problem.orders
    outgoing = reference.crossed(channel.pdg)
    return sum(
        a * reference.colour_factor([channel.legs[parton - 1] for parton in order], outgoing, nc)
        for a, order in zip(ordered, orders, strict=True)
    )


def by_currents(process, *arguments):
    return getattr(process, "_process", process).by_currents(*arguments)


def compile_quickly(monkeypatch):
    """For builds whose machine code is not what is tested."""
    monkeypatch.setenv("CFLAGS", "-O0")


def sectors(module):
    return (module.n - np.abs(module.helicities @ crossing(module.n))) // 2


def some_helicities(module, each=2):
    """From every sector, with the parity images that do not vanish."""
    random, found = np.random.default_rng(module.n), sectors(module)
    rows = np.concatenate([random.choice(np.flatnonzero(found == k), each) for k in set(found)])
    table = module.helicities.tolist()
    images = [h for h in (-module.helicities[rows]).tolist() if h in table]
    return np.array([*module.helicities[rows], *images])


def boosted(p, velocity):
    velocity = np.asarray(velocity, float)
    gamma = 1 / np.sqrt(1 - velocity @ velocity)
    along = p[..., 1:] @ velocity
    energy = gamma * (p[..., 0] + along)
    shift = gamma**2 / (1 + gamma) * along + gamma * p[..., 0]
    return np.concatenate([energy[..., None], p[..., 1:] + shift[..., None] * velocity], axis=-1)


def transverse(p, seed):
    """A random vector in space for each parton, at right angles to it."""
    across = np.cross(
        p[..., 1:] / p[..., :1], np.random.default_rng(seed).normal(size=p[..., 1:].shape)
    )
    return np.insert(across, 0, 0, axis=-1)


def with_beams(k):
    """The event with these outgoing three-momenta; the second takes the transverse recoil."""
    k = k.copy()
    k[1, :2] -= k[:, :2].sum(axis=0)
    outgoing = np.column_stack([np.linalg.norm(k, axis=1), k])
    energy, _, _, along = outgoing.sum(axis=0)
    beams = [(energy + z * along) / 2 * np.array([1, 0, 0, z]) for z in (1, -1)]
    return np.array([*beams, *outgoing])


def with_soft_gluon(p, fraction):
    """`p` with one more gluon, at the end; the outgoing recoil and the beams absorb it."""
    return with_beams(np.array([*p[2:, 1:], fraction * p[0, 0] * np.array([0.48, 0.6, 0.64])]))


def needs(*programs):
    """Skips without these programs, except in CI, which installs them all."""
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing) and not os.environ.get("CI"), reason=f"needs {missing}")


def run(*command, **keywords):
    done = subprocess.run(
        [str(word) for word in command], capture_output=True, text=True, **keywords
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout
