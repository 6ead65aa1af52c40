"""Channels and parameters for the tests of lepton and top pairs."""

import numpy as np

# Each boson with each way that lines can share flavours, in all kinds of crossing.
LEPTONS = [
    *["u u~ > e+ e-", "mu+ mu- > b~ b", "vt d > d vt", "e- u > ve d"],
    *["g d > e- d e+", "u s~ > g vm mu+", "e+ e- > c g c~", "ve~ g > u~ e+ b"],
    *["g u > e+ u g e-", "c~ g > ta- g s~ vt~", "u d > d e+ e- u", "u u > ve u u ve~"],
    *["e- d~ > d~ e- d d~", "u b > e+ ve d b", "u u > e+ d ve u", "d~ u > d~ vm mu+ d"],
]
TOPS = [
    *["g g > t t~", "u~ u > t~ t", "g g > t~ g t", "d g > d t t~", "b b~ > t g t~"],
    *["g g > g t g t~", "g u~ > t~ u~ g t", "u d > t d u t~", "s s > s t~ s t"],
]
SMALL = LEPTONS + TOPS
LARGER = [
    *["u g > e+ e- g u g", "u u > g e+ ve u d", "e+ e- > d g d~ s s~", "g d > ve d d ve~ d~"],
    *["u d > e- e+ u d u u~", "u u > e+ ve d u d d~", "d d > mu+ d mu- d d d~"],
    *["g u > t u t~ u u~", "u u~ > g t g t~ g"],
]


def has_tops(name):
    return "t~" in name.split()


def draw_parameters(seed):
    """Of both kinds, and far from the defaults."""
    random = np.random.default_rng(seed)
    ranges = {"mt": (5, 300), "alpha": (0.005, 0.1), "mz": (100, 400), "mw": (50, 400)}
    ranges |= {"wz": (1, 60), "ww": (1, 60)}
    ranges |= {f"v{up}{down}": (0.1, 1) for up in "uc" for down in "dsb"}
    drawn = {name: random.uniform(*limits) for name, limits in ranges.items()}
    return drawn | {"sin2w": complex(random.uniform(0.1, 0.6), random.uniform(-0.05, 0.05))}


PARAMETERS = draw_parameters(0)


def names_in(module):
    """Those above that it has. It needs a CKM matrix without zeros."""
    of_size = [name for name in SMALL + LARGER if len(name.split()) == module.n + 1]
    return [name for name in of_size if has_tops(name) == ("mt" in module.parameters)]
