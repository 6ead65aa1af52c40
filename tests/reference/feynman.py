"""Tree amplitudes from the Yang-Mills and Dirac equations, at g = 1 with Tr(t t) = 1/2."""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from .colour import generators, structure_constants, tensor_shape
from .particles import DEFAULTS, GLUON, TOP, coupling, crossed, is_lepton, is_quark, mass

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


def wave_function(p, helicity, code, m):
    """The polarisation of an outgoing gluon, u-bar of a fermion or v of an antifermion."""
    if code == GLUON:
        return polarisation(p, helicity)
    right = int(helicity * code > 0)
    _, states = np.linalg.eigh(np.tensordot(p[1:] / p[0] if p[1:].any() else [0, 0, 1], PAULI, 1))
    large = np.sqrt(abs(p[0]) + np.linalg.norm(p[1:]))
    small = np.sign(code * p[0]) * m / large
    spinor = np.kron([small, large] if right else [large, small], states[:, right])
    return spinor.conj() @ GAMMA[0] if code > 0 else spinor


def slash(vector):
    return np.tensordot(METRIC * GAMMA.transpose(1, 2, 0), vector, 1)


def pairings(helicity, pdg):
    """Each way to join the quarks into lines (antiquark, quark), with its Fermi sign. A W changes
    the flavour of one line, and only a mass changes a helicity."""
    quarks = [leg for leg, code in enumerate(pdg) if is_quark(code)]
    antiquarks = [leg for leg, code in enumerate(pdg) if is_quark(-code)]
    has_w = sum(filter(is_lepton, pdg)) != 0
    for ends in permutations(antiquarks):
        lines = list(zip(ends, quarks, strict=True))
        changes = sum(pdg[a] != -pdg[q] for a, q in lines)
        if changes == has_w and all(helicity[a] == -helicity[q] or pdg[q] == TOP for a, q in lines):
            yield (-1) ** sum(a > b for a, b in combinations(ends, 2)), lines


class Legs:
    """What the diagrams take from outside. A lepton pair is one more leg, the last: a colourless
    vector boson, whose polarisation is the pair's current."""

    def __init__(self, p, helicity, pdg, parameters):
        self.p, self.helicity = np.asarray(p, float), helicity
        self.pdg = [GLUON] * len(p) if pdg is None else pdg
        self.parameters = DEFAULTS | (parameters or {})
        self.masses = [mass(code, self.parameters) for code in self.pdg]
        legs = zip(self.p, helicity, self.pdg, self.masses, strict=True)
        self.waves = [wave_function(*leg) for leg in legs]
        self.partons = tuple(leg for leg, code in enumerate(self.pdg) if not is_lepton(code))
        self.leptons = sorted(set(range(len(p))) - set(self.partons), key=self.pdg.__getitem__)
        self.boson = (len(p),) if self.leptons else ()
        if self.leptons:
            anti, lepton = self.leptons
            self.waves.append(self.waves[lepton] @ GAMMA @ self.waves[anti])
            self.p = np.array([*self.p, self.p[anti] + self.p[lepton]])

    def coupling(self, line):
        """Of the boson to this quark line."""
        lines = [(self.pdg[f], self.pdg[a], self.helicity[f]) for a, f in (line, self.leptons)]
        return coupling(*lines, self.p[-1] @ (METRIC * self.p[-1]), self.parameters)


def diagrams(outside, lines, nc=None, order=None):
    """The sum of the diagrams with these quark lines: a colour tensor for `nc`, or for an `order`
    of the partons the planar ones without their colour. Fields have their spin indices, then their
    own colour, then those of their legs."""
    p, waves, boson = outside.p, outside.waves, outside.boson
    planar = order is not None
    if planar:
        # Matrices multiply in one order only, which leaves one term of each commutator.
        t, f = np.ones((1, 1, 1)), np.full((1, 1, 1), -1j)
    else:
        t, f, order = generators(nc), structure_constants(nc), outside.partons
    t, f = t / np.sqrt(2), f / np.sqrt(2)

    def open_lines(legs):
        return [(a, q) for a, q in lines if (a in legs) != (q in legs)]

    @cache
    def kind(legs):
        """Of the field that makes these legs; None if they leave several lines open, or if the
        boson has no quark among them."""
        if legs[-1:] == boson and set(legs).isdisjoint(sum(lines, ())):
            return "boson" if legs == boson else None
        ends = ["quark" if q in legs else "anti" for _, q in open_lines(legs)]
        return None if len(ends) > 1 else ends[0] if ends else "gluon"

    def parts_of(legs):
        if not planar:
            return [part for size in range(len(legs)) for part in combinations(legs, size)]
        # The boson has no place in the order, so it goes with either side.
        partons, extras = (legs[:-1], ((), boson)) if legs[-1:] == boson else (legs, ((),))
        sides = [side for cut in range(len(partons)) for side in (partons[:cut], partons[cut:])]
        return [side + extra for side in sides for extra in extras]

    def splits(legs):
        """Into two parts that fields can make, both ways round."""
        for left in parts_of(legs):
            right = tuple(leg for leg in legs if leg not in left)
            if left and right and kind(left) and kind(right):
                yield left, right

    def charges(vector, fermion):
        """The matrices through which the field of the legs `vector` acts on that of `fermion`."""
        if vector != boson:
            return t
        [line] = open_lines(fermion)
        return outside.coupling(line) * np.eye(t.shape[1])[None]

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
        swapped = planar and order.index(left[0]) > order.index(right[0])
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
                case "quark", "gluon" | "boson":
                    colour = charges(*parts[::-1]).transpose(2, 1, 0)
                    result += vertex(colour, ("i", "ij", "j"), one, slash(other), *parts)
                case "gluon" | "boson", "anti":
                    colour = charges(*parts).transpose(1, 0, 2)
                    result += vertex(colour, ("ij", "j", "i"), slash(one), other, *parts)
        return result

    @cache
    def field(legs):
        if len(legs) == 1:
            colours = {"gluon": t.shape[0], "boson": 1}.get(kind(legs), t.shape[1])
            return np.multiply.outer(waves[legs[0]], np.eye(colours))
        total = p[list(legs)].sum(axis=0)
        m = sum(outside.masses[q] for _, q in open_lines(legs))
        numerator = {
            "gluon": np.eye(4),
            "quark": -slash(total).T - m * np.eye(4),
            "anti": slash(total) - m * np.eye(4),
        }[kind(legs)]
        return np.tensordot(numerator / (total @ (METRIC * total) - m**2), source(legs), 1)

    @cache
    def strength(legs):
        derivative = 1j * np.multiply.outer(p[list(legs)].sum(axis=0), field(legs))
        result = derivative - derivative.swapaxes(0, 1)
        for parts in splits(legs):
            if kind(parts[0]) == kind(parts[1]) == "gluon":
                result += commutator(("m", "n", "mn"), *map(field, parts), *parts)
        return result

    first, *others = order
    wave = METRIC * waves[first] if kind((first,)) == "gluon" else waves[first]
    result = np.tensordot(wave, source((*others, *boson)), 1)
    # The cached closures refer to each other, so their arrays would outlive the call.
    field.cache_clear()
    strength.cache_clear()
    return result


def amplitude(p, helicity, nc, pdg=None, parameters=None):
    """M, with one colour index for each leg, up to a phase."""
    outside = Legs(p, helicity, pdg, parameters)
    tensor = np.zeros(tensor_shape(outside.pdg, nc), complex)
    for sign, lines in pairings(helicity, outside.pdg):
        tensor += sign * diagrams(outside, lines, nc).reshape(tensor.shape)
    return tensor


def leading_flows(p, helicity, pdg=None, parameters=None):
    """{flow: |A|^2}, where A multiplies `flow_tensor(flow)` in M at large Nc. A flow is a sorted
    tuple of strings of partons, or one trace from leg 0. Those that no diagram has are left out."""
    outside = Legs(p, helicity, pdg, parameters)
    pdg = outside.pdg
    gluons = [(leg,) for leg, code in enumerate(pdg) if code == GLUON]
    flows = {}
    for sign, lines in pairings(helicity, pdg):
        # Without the U(1) gluon, each line runs along the rim: its two ends are neighbours.
        first, *blocks = lines + gluons
        for middle in permutations(blocks):
            order = (first[-1], *sum(middle, ()), *first[:-1])
            cuts = [i + 1 for i, leg in enumerate(order[:-1]) if pdg[leg] < 0]
            flow = tuple(sorted(tuple(string.tolist()) for string in np.split(order, cuts)))
            flows[flow] = flows.get(flow, 0) + sign * diagrams(outside, lines, order=order).item()
    return {flow: abs(a) ** 2 for flow, a in flows.items()}


def m2(p, pdg, nc, helicity=None, parameters=None):
    """|M|^2 for physical momenta, codes and helicities, summed over these unless one is given."""
    signs = np.array([-1, -1] + [1] * (len(pdg) - 2))
    helicities = product((-1, 1), repeat=len(pdg)) if helicity is None else [helicity]
    p, pdg = signs[:, None] * p, crossed(pdg)
    tensors = (amplitude(p, signs * h, nc, pdg, parameters) for h in helicities)
    return sum(np.vdot(tensor, tensor).real for tensor in tensors)
