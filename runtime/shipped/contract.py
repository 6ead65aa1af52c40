"""The numbers that the C library and Python agree on. Released values never change."""

from enum import Enum

INTERFACE_VERSION = 1

FEWEST_GLUONS = 4
MOST_GLUONS = 11
MOST_MHV_GLUONS = 12
MOST_LINES = {4: 2, 5: 2, 6: 3, 7: 3, 8: 4, 9: 2, 10: 1}  # of quarks, by the number of partons

# PDG codes. Those of the massless quarks run from 1 to FLAVOURS.
FLAVOURS = 5
TOP = 6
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

    def __new__(cls, value: int, message: str = "") -> "Status":
        status = object.__new__(cls)
        status._value_ = value
        status.message = message
        return status

    def describe(self, noun: str) -> str:
        """The message, for a module of gluons or of partons."""
        return self.message.replace("gluon", noun)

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
    BAD_ARGUMENT = -1, "a pointer is NULL or a flag is unknown"
    SMALL_WORKSPACE = -2, "the workspace is too small"
    UNSUPPORTED_PROCESSOR = (
        -3,
        "this processor lacks instructions that the library uses: generate it with another --arch",
    )
    NOT_GENERATED = -4, "this was generated with --mhv, and has only MHV and anti-MHV helicities"


OF_CHANNELS = (Status.NOT_A_PARTON, Status.MASSIVE, Status.FLAVOUR_BROKEN, Status.TOO_MANY_LINES)


def inputs_of(function: str, quarks: bool) -> tuple[str, ...]:
    """In the order of the C function."""
    own = ("pdg",) * quarks + FUNCTIONS[function]
    return ("amplitudes", *own) if function == "evolve" else ("momenta", *own, "gs")


def optional_inputs(function: str) -> tuple[str, ...]:
    return ("gs",) if function in ("amplitudes", "ordered") else ("gs", "helicity")


def largest_weight(nc: int) -> float:
    """For its real and its imaginary part. The time of an evolution grows with Nc times that."""
    return min(200.0, 20_000 / nc)


def labels_file(lines: int) -> str:
    return f"basis_lines{lines}.txt.gz" if lines else "basis.txt.gz"
