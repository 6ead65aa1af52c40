"""Tree amplitudes from the Yang-Mills and Dirac equations, at g = 1 with Tr(t t) = 1/2."""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from .colour import GLUON, generators, structure_constants

METRIC = np.array([1.0, -1, -1, -1])
PAULI = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
# The chiral representation, with the left-handed components first.
GAMMA = np.array([np.kron(PAULI[0], np.eye(2)), *(np.kron(1j * PAULI[1], s) for s in PAULI)])


def polarisation(p, helicity):
    """Of an outgoing gluon; one of negative energy is the incoming one of opposite helicity."""
    direction = p[1:] / p[0]
    first = np.cross(direction, [0.3, 0.5, 0.8])
    first /= np.linalg.norm(first)
    return np.array([0, *(first - 1j * helicity * np.cross(direction, first))]) / np.sqrt(2)


def wave_function(p, helicity, code):
    """The polarisation of an outgoing gluon, u-bar of a quark or v of an antiquark."""
    if code == GLUON:
        return polarisation(p, helicity)
    right = int(helicity * code > 0)
    _, states = np.linalg.eigh(np.tensordot(p[1:] / p[0], PAULI, 1))
    spinor = np.sqrt(2 * abs(p[0])) * np.kron(np.eye(2)[right], states[:, right])
    return spinor.conj() @ GAMMA[0] if code > 0 else spinor


def slash(vector):
    return np.tensordot(METRIC * GAMMA.transpose(1, 2, 0), vector, 1)


def pairings(helicity, pdg):
    """Each way to join the quarks into lines (antiquark, quark), with its Fermi sign."""
    quarks = [leg for leg, code in enumerate(pdg) if 0 < code != GLUON]
    antiquarks = [leg for leg, code in enumerate(pdg) if code < 0]
    for ends in permutations(antiquarks):
        lines = list(zip(ends, quarks, strict=True))
        if all(pdg[a] == -pdg[q] and helicity[a] == -helicity[q] for a, q in lines):
            yield (-1) ** sum(a > b for a, b in combinations(ends, 2)), lines


def diagrams(p, waves, lines, nc=None, order=None):
    """The sum of the diagrams with these quark lines: a colour tensor for `nc`, or for `order`
    the planar ones without their colour. Fields have their spin indices, then their own colour,
    then those of their legs."""
    planar = order is not None
    if planar:
        # Matrices multiply in one order only, which leaves one term of each commutator.
        t, f = np.ones((1, 1, 1)), np.full((1, 1, 1), -1j)
    else:
        t, f, order = generators(nc), structure_constants(nc), range(len(p))
    t, f = t / np.sqrt(2), f / np.sqrt(2)
    place = np.argsort(order)

    @cache
    def kind(legs):
        """Of the field that makes these legs; None if they leave several lines open."""
        ends = ["quark" if q in legs else "anti" for a, q in lines if (a in legs) != (q in legs)]
        return None if len(ends) > 1 else ends[0] if ends else "gluon"

    def splits(legs):
        """Into two parts that fields can make, both ways round."""
        for size in range(1, len(legs)):
            for left in (legs[:size], legs[-size:]) if planar else combinations(legs, size):
                right = tuple(leg for leg in legs if leg not in left)
                if kind(left) and kind(right):
                    yield left, right

    def vertex(colour, spins, one, other, left, right):
        """`colour` has the index of the result, then those of the two fields."""
        factors = one.reshape(*one.shape[: -len(left)], -1)
        others = other.reshape(*other.shape[: -len(right)], -1)
        rule = "abc,{}bx,{}cy->{}axy".format(*spins)
        # Left to itself, einsum takes all three at once, which is many times slower.
        path = ["einsum_path", (0, 1 if factors.size < others.size else 2), (0, 1)]
        result = np.einsum(rule, colour, factors, others, optimize=False if planar else path)
        shape = result.shape[:-2]
        result = result.reshape(*shape, *one.shape[-len(left) :], *other.shape[-len(right) :])
        return result.transpose(*range(len(shape)), *(len(shape) + np.argsort(left + right)))

    def commutator(spins, one, other, left, right):
        swapped = planar and place[left[0]] > place[right[0]]
        return vertex(-f if swapped else f, spins, one, other, left, right)

    def source(legs):
        total, result = p[list(legs)].sum(axis=0) * METRIC, 0
        for parts in splits(legs):
            one, other = map(field, parts)
            match tuple(map(kind, parts)):
                case "gluon", "gluon":
                    along = 1j * np.tensordot(total, one, 1)
                    lowered = np.tensordot(np.diag(METRIC), one, 1)
                    result += commutator(("", "n", "n"), along, other, *parts)
                    result += commutator(("m", "mn", "n"), lowered, strength(parts[1]), *parts)
                case "quark", "anti":
                    turned = np.tensordot(GAMMA, other, 1)
                    result += vertex(t, ("i", "ni", "n"), one, turned, *parts)
                case "quark", "gluon":
                    colour = t.transpose(2, 1, 0)
                    result += vertex(colour, ("i", "ij", "j"), one, slash(other), *parts)
                case "gluon", "anti":
                    colour = t.transpose(1, 0, 2)
                    result += vertex(colour, ("ij", "j", "i"), slash(one), other, *parts)
        return result

    @cache
    def field(legs):
        if len(legs) == 1:
            colours = t.shape[0 if kind(legs) == "gluon" else 1]
            return np.multiply.outer(waves[legs[0]], np.eye(colours))
        total = p[list(legs)].sum(axis=0)
        numerator = {"gluon": np.eye(4), "quark": -slash(total).T, "anti": slash(total)}[kind(legs)]
        return np.tensordot(numerator / (total @ (METRIC * total)), source(legs), 1)

    @cache
    def strength(legs):
        derivative = 1j * np.multiply.outer(p[list(legs)].sum(axis=0), field(legs))
        result = derivative - derivative.swapaxes(0, 1)
        for parts in splits(legs):
            if kind(parts[0]) == "gluon":
                result += commutator(("m", "n", "mn"), *map(field, parts), *parts)
        return result

    first, *others = order
    wave = METRIC * waves[first] if kind((first,)) == "gluon" else waves[first]
    result = np.tensordot(wave, source(tuple(others)), 1)
    # The cached closures refer to each other, so their arrays would outlive the call.
    field.cache_clear()
    strength.cache_clear()
    return result


def amplitude(p, helicity, nc, pdg=None):
    """M, with one colour index for each leg, up to a phase."""
    p, pdg = np.asarray(p), [GLUON] * len(p) if pdg is None else pdg
    waves = [wave_function(*leg) for leg in zip(p, helicity, pdg, strict=True)]
    tensor = np.zeros([nc * nc - 1 if code == GLUON else nc for code in pdg], complex)
    for sign, lines in pairings(helicity, pdg):
        tensor += sign * diagrams(p, waves, lines, nc)
    return tensor


def leading_flows(p, helicity, pdg=None):
    """{flow: |A|^2}, where A multiplies `flow_tensor(flow)` in M at large Nc. A flow is a sorted
    tuple of strings, or one trace from leg 0. Those that no diagram has are left out."""
    p, pdg = np.asarray(p), [GLUON] * len(p) if pdg is None else pdg
    waves = [wave_function(*leg) for leg in zip(p, helicity, pdg, strict=True)]
    gluons = [(leg,) for leg, code in enumerate(pdg) if code == GLUON]
    flows = {}
    for sign, lines in pairings(helicity, pdg):
        # Without the U(1) gluon, each line runs along the rim: its two ends are neighbours.
        first, *blocks = lines + gluons
        for middle in permutations(blocks):
            order = (first[-1], *sum(middle, ()), *first[:-1])
            cuts = [i + 1 for i, leg in enumerate(order[:-1]) if pdg[leg] < 0]
            flow = tuple(sorted(tuple(string.tolist()) for string in np.split(order, cuts)))
            flows[flow] = flows.get(flow, 0) + sign * diagrams(p, waves, lines, order=order).item()
    return {flow: abs(a) ** 2 for flow, a in flows.items()}


def crossed(pdg):
    """All-outgoing codes from physical ones, or the reverse."""
    return [-code if leg < 2 and code != GLUON else code for leg, code in enumerate(pdg)]


def m2(p, pdg, nc, helicity=None):
    """|M|^2 for physical momenta, codes and helicities, summed over these unless one is given."""
    signs = np.array([-1, -1] + [1] * (len(pdg) - 2))
    helicities = product((-1, 1), repeat=len(pdg)) if helicity is None else [helicity]
    tensors = (amplitude(signs[:, None] * p, signs * h, nc, crossed(pdg)) for h in helicities)
    return sum(np.vdot(tensor, tensor).real for tensor in tensors)
