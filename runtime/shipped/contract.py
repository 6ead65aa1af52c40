"""The numbers that the C library and Python agree on. Released values never change."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

INTERFACE_VERSION = 1

FEWEST_GLUONS = 4
MOST_GLUONS = 11
MOST_MHV_GLUONS = 12
MOST_LINES = {4: 2, 5: 2, 6: 3, 7: 3, 8: 4, 9: 2, 10: 1}  # of quarks, by the number of partons

# The pairs that a folder may have beside partons: the same limit, by the number of all legs.
LEPTONS, TOPS = "leptons", "top"
MOST_LINES_WITH = {
    None: MOST_LINES,
    LEPTONS: {4: 1, 5: 1, 6: 2, 7: 2, 8: 3, 9: 3, 10: 4, 11: 1},
    TOPS: MOST_LINES,
}

# The fields of each C structure, with their defaults. New ones go at the end.
# A sin2w of 0 stands for 1 - mw^2/mz^2.
PARAMETERS = {
    LEPTONS: {
        **{"alpha": 1 / 132.507, "mz": 91.188, "wz": 2.441404},
        **{"mw": 80.419002445756163, "ww": 2.0476, "sin2w": 0.0, "sin2w_imag": 0.0},
        **{"vud": 1.0, "vus": 0.0, "vub": 0.0, "vcd": 0.0, "vcs": 1.0, "vcb": 0.0},
    },
    TOPS: {"mt": 173.0},
}

# PDG codes. Those of the massless quarks run from 1 to FLAVOURS.
FLAVOURS = 5
TOP = 6
ELECTRON, LAST_NEUTRINO = 11, 16
GLUON = 21

# Each function, and the inputs that it takes beside momenta, codes and coupling.
FUNCTIONS: dict[str, tuple[str, ...]] = {
    "m2": ("helicity",),
    "m2_mhv": (),
    "m2_by_helicity": (),
    "m2_leading_colour": ("helicity",),
    "colour_correlated": ("helicity",),
    "amplitudes": ("helicity",),
    "ordered": ("helicity",),
    "sample": ("random",),
    "spin_correlated": ("vectors",),
    "spin_tensor": (),
    "m2_evolved": ("weights", "helicity"),
    "evolve": ("weights",),
}
BY_CHANNEL = "m2_by_channel"  # takes a number of channels, and as many rows of codes
# Those whose result has the same shape in every channel.
MIXING = tuple(
    name for name in FUNCTIONS if name not in ("m2_by_helicity", "amplitudes", "ordered", "evolve")
)

AVERAGE = 1
ALL_OUTGOING = 2
HELICITY_PER_POINT = 4
GS_PER_POINT = 8
PDG_PER_POINT = 16
WEIGHTS_PER_POINT = 32
BY_CURRENTS = 1 << 30  # not public: the second route, for self-checks

TOLERANCE = 1e-5  # on the mass shell and on conservation, relative to the largest energy
SOFTEST = 1e-30  # relative to the largest energy
MOST_COLLINEAR = 1e-29  # about the square of an angle that is only rounding


class Status(Enum):
    message: str

    def __new__(cls, value: int, message: str = "") -> Status:
        status = object.__new__(cls)
        status._value_ = value
        status.message = message
        return status

    def describe(self, noun: str, pair: str | None = None) -> str:
        """The message, for a module of gluons, of partons, or with this pair."""
        return _MESSAGES_WITH[pair].get(self) or self.message.replace("gluon", noun)

    OK = 0, "success"
    NOT_FINITE = 1, "a momentum is NaN or infinite"
    OFF_SHELL = 2, "a gluon is off its mass shell"
    NEGATIVE_ENERGY = 3, "a gluon has negative energy"
    NOT_CONSERVED = 4, "momentum is not conserved"
    SOFT = 5, "a gluon is exactly soft"
    COLLINEAR = 6, "two gluons are exactly collinear"
    SINGULAR = 7, "the result is not finite: the point is on a pole, or the result overflows"
    BAD_HELICITY = 8, "a helicity is neither +1 nor -1"
    NOT_MHV = 9, "the helicity is not MHV or anti-MHV, and this was generated with --mhv"
    BAD_COUPLING = 10, "gs is NaN or infinite"
    BAD_RANDOM = 11, "a random number is not in [0, 1)"
    NOT_A_PARTON = 12, "a PDG code is not a parton's: use 21, and +-1 to +-5"
    MASSIVE = 13, "the top quark is massive, and only massless partons are computed"
    FLAVOUR_BROKEN = 14, "the channel breaks flavour"
    TOO_MANY_LINES = 15, "the channel has more quark lines than this was generated with"
    BAD_VECTOR = 16, "a gluon's vector is not spacelike and orthogonal to its momentum"
    BAD_WEIGHT = 17, "a weight is NaN or infinite"
    HUGE_WEIGHT = 18, "a weight is too large: the limit is 200, and 20000/Nc"
    BAD_AMPLITUDE = 19, "an amplitude is NaN or infinite"
    NO_PAIR = 20, "the channel does not have exactly one of this library's pair"
    NO_COUPLING = 21, "the channel's CKM element is 0: set it in the parameters"
    BAD_ARGUMENT = -1, "a pointer is NULL or a flag is unknown"
    SMALL_WORKSPACE = -2, "the workspace is too small"
    UNSUPPORTED_PROCESSOR = (
        -3,
        "this processor lacks instructions that the library uses: generate it with another --arch",
    )
    NOT_GENERATED = -4, "this was generated with --mhv, and has only MHV and anti-MHV helicities"
    BAD_PARAMETER = -5, "a parameter makes no sense, or their size is not one that is known"


_MESSAGES_WITH: dict[str | None, dict[Status, str]] = {
    None: {},
    LEPTONS: {
        Status.COLLINEAR: "two partons, or the two leptons of a photon, are exactly collinear",
        Status.NOT_A_PARTON: "a PDG code is not known here: use 21, +-1 to +-5, and +-11 to +-16",
        Status.MASSIVE: "the top quark is massive, and is not computed together with leptons",
        Status.FLAVOUR_BROKEN: "the channel breaks charge, or the flavour of quarks or leptons",
        Status.BAD_VECTOR: Status.BAD_VECTOR.message,
        Status.NO_PAIR: "the channel needs exactly one lepton pair, and a quark line",
    },
    TOPS: {
        Status.OFF_SHELL: "a particle is off its mass shell, which for a top is that of mt",
        Status.COLLINEAR: "two massless partons are exactly collinear",
        Status.NOT_A_PARTON: "a PDG code is not known here: use 21, and +-1 to +-6",
        Status.BAD_VECTOR: Status.BAD_VECTOR.message,
        Status.NO_PAIR: "the channel needs exactly one t and one t~, both outgoing",
        Status.NOT_GENERATED: "massive quarks have no MHV amplitudes",
    },
}
OF_PAIRS = (Status.NO_PAIR, Status.NO_COUPLING, Status.BAD_PARAMETER)
OF_CHANNELS = (
    *(Status.NOT_A_PARTON, Status.MASSIVE, Status.FLAVOUR_BROKEN, Status.TOO_MANY_LINES),
    *(Status.NO_PAIR, Status.NO_COUPLING),
)


class Facts(NamedTuple):
    """What `generate` says of a library. Sizes are the largest of any channel."""

    prefix: str
    n: int
    nc: int
    lines: int | None  # None for a module of gluons
    pair: str | None
    helicities: int
    basis_size: int
    operations: int

    @property
    def noun(self) -> str:
        return noun_of(self.lines is not None, self.pair)

    def describe(self, status: Status) -> str:
        return status.describe(self.noun, self.pair)


def statuses_of(quarks: bool, pair: str | None) -> list[Status]:
    """Those that such a library declares."""
    left_out = (*(() if quarks else OF_CHANNELS), *(() if pair else OF_PAIRS))
    return [status for status in Status if status not in left_out]


def noun_of(quarks: bool, pair: str | None) -> str:
    """What messages call a leg."""
    return "particle" if pair else "parton" if quarks else "gluon"


def functions_of(quarks: bool) -> tuple[str, ...]:
    """Those that such a library declares."""
    return (*FUNCTIONS, *[BY_CHANNEL] * quarks)


def inputs_of(function: str, quarks: bool, pair: str | None = None) -> tuple[str, ...]:
    """In the order of the C function."""
    own = ("channels", "pdg") if function == BY_CHANNEL else ("pdg",) * quarks + FUNCTIONS[function]
    if function == "evolve":
        return ("amplitudes", *own)
    return ("momenta", *own, "gs") + ("parameters",) * bool(pair)


def optional_inputs(function: str) -> tuple[str, ...]:
    return ("gs", "parameters") + ("helicity",) * (function not in ("amplitudes", "ordered"))


def largest_weight(nc: int) -> float:
    """For its real and its imaginary part. The time of an evolution grows with Nc times that."""
    return min(200.0, 20_000 / nc)


def labels_file(lines: int) -> str:
    return f"basis_lines{lines}.txt.gz" if lines else "basis.txt.gz"
