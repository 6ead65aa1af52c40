import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parent.parent


def data(name):
    return json.loads((ROOT / "tests" / "data" / f"{name}.json").read_text())


def assert_close(found, expected, tolerance=1e-11):
    """Relative to the largest entry, for arrays that hold zeros or cancellations."""
    assert np.shape(found) == np.shape(expected)
    assert np.abs(found - np.asarray(expected)).max() <= tolerance * np.abs(expected).max()


def crossing(n):
    return np.array([-1, -1] + [1] * (n - 2))


def sectors(module):
    return (module.n - np.abs(module.helicities @ crossing(module.n))) // 2


def some_helicities(module, each=2):
    """From every sector, with parity images."""
    random, found = np.random.default_rng(module.n), sectors(module)
    rows = np.concatenate([random.choice(np.flatnonzero(found == k), each) for k in set(found)])
    return np.concatenate([module.helicities[rows], -module.helicities[rows]])


def boosted(p, velocity):
    velocity = np.asarray(velocity, float)
    gamma = 1 / np.sqrt(1 - velocity @ velocity)
    along = p[..., 1:] @ velocity
    energy = gamma * (p[..., 0] + along)
    shift = gamma**2 / (1 + gamma) * along + gamma * p[..., 0]
    return np.concatenate([energy[..., None], p[..., 1:] + shift[..., None] * velocity], axis=-1)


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
