"""Parameter cards: read_card and the UMAMI adapters hold to the same rules."""

import gzip
import math
from pathlib import Path

import pytest

from gluonplet.runtime import read_card
from tests.templates.test_umami import ffi

CARD = """\
## A card in MadGraph's form
Block MASS # the entry 24 is stale
    5 4.7
    6 1.725000e+02 # MT
   23 9.100000e+01
   24 8.041900e+01
Block SMINPUTS
    1 1.28e+02
    2 1.2e-05
    3 1.3e-01
Block YUKAWA
    6 1.645e+02
DECAY  6 Auto
    1.0 2 5 24
DECAY 23 2.5
    0.1 2 11 -11
DECAY 24 2.1
"""
MW = math.sqrt(91**2 / 2 + math.sqrt(91**4 / 4 - math.pi * 91**2 / (128 * 1.2e-5 * math.sqrt(2))))
STATED = {"mt": 172.5, "mz": 91, "mw": MW, "wz": 2.5, "ww": 2.1, "alpha": 1 / 128}
WOLFENSTEIN = "block wolfenstein\n 1 0.2\n 2 0.8\n 3 0.3\n 4 -0.4\n"


def ckm(vud, vus, vub, vcb):
    return {"vud": vud, "vus": vus, "vub": vub, "vcd": vus, "vcs": vud, "vcb": vcb}


def in_header(card):
    return f'<LesHouchesEvents version="3.0">\n<header>{card}</header>\n<init>\n</init>\n<event>\n'


READ = {
    "plain": (CARD, STATED),
    "windows": ("\ufeff" + CARD.replace("\n", "\r\n").replace("  ", "\t"), STATED),
    "old mac": (CARD.replace("\n", "\r").lower(), STATED),
    "fortran": (CARD.upper().replace("E+", "D+").replace("MASS", "MASS Q= 91"), STATED),
    "header": (in_header(f"<slha><![CDATA[{CARD}]]></slha>"), STATED),
    "twice": (CARD + CARD, STATED),
    "one mass": ("BLOCK MASS\n 6 4.7", {"mt": 4.7}),
    "inputs": ("BLOCK SMINPUTS\n 4 90\n 6 170\n", {"mz": 90, "mt": 170}),
    "no Gf": (CARD.replace("2 1.2e-05", ""), STATED | {"mw": 80.419}),
    "no alpha": (CARD.replace("1 1.28e+02", "").replace("8.041900e+01", repr(MW)), STATED),
    "wolfenstein": (CARD + WOLFENSTEIN, STATED | ckm(0.98, 0.2, 0.0032, 0.032)),
    "cabibbo": ("Block CKMBLOCK\n 1 0.25\n", ckm(math.cos(0.25), math.sin(0.25), 0, 0)),
}
REFUSED = {
    "empty": ("", "empty"),
    "nothing": ("# only\nBLOCK YUKAWA\n 6 173\n", "states no mass"),
    "run card": ("10000 = nevents\n", "line 1: '10000' is not SLHA"),
    "misspelt": (CARD + "BLOK WOLFENSTEIN\n", "line 18: 'blok' is not SLHA"),
    "no card": (in_header(""), "no <slha> card"),
    "cut short": (in_header(f"<slha>{CARD}"), "never closed"),
    "auto": (
        CARD.replace("23 2.5", "23 Auto"),
        "line 15: wz must be one finite number, not 'auto'",
    ),
    "comma": (CARD.replace("9.1000", "9,1000"), "line 5: mz must be one finite number"),
    "no value": (CARD.replace("24 2.1", "24"), "ww must be one finite number"),
    "two values": (CARD.replace("24 2.1", "24 2 1"), "ww must be one finite number"),
    "huge": (CARD.replace("24 2.1", "24 1e999"), "ww must be one finite number"),
    "no key": (CARD.replace("6 1.725", "1.725"), "must begin with a whole number"),
    "conflict": (CARD + "BLOCK MASS\n 6 173\n", "mt is stated twice"),
    "massless": (CARD.replace("1.725000e+02", "0"), "mt must be positive"),
    "negative": (CARD.replace("24 2.1", "24 -2.1"), "ww must not be negative"),
    "other scheme": (CARD.replace("1.28e+02", "1.17e-05"), "no real mw"),
    "only Gf": ("BLOCK SMINPUTS\n 2 1.2e-05\n", "Gf is of use only"),
    "unknown ckm": (CARD + "BLOCK VCKMIN\n 1 0.2\n", "VCKMIN is a CKM matrix of an unknown"),
    "more than cabibbo": (CARD + "BLOCK CKMBLOCK\n 1 0.97\n 2 0.22\n", "more than the Cabibbo"),
    "half a ckm": (CARD + WOLFENSTEIN[:-8], "needs all of lambda"),
    "two ckms": (CARD + WOLFENSTEIN + "BLOCK CKMBLOCK\n 1 0.2\n", "two CKM matrices"),
    "large ckm": (CARD + WOLFENSTEIN.replace("0.8", "80"), "vcb must be a magnitude"),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "param_card.dat"


@pytest.fixture(params=["leptons", "top"])
def module(pairs, request):
    return pairs(request.param, 4)


@pytest.fixture
def through_umami(module):
    """The parameters of an adapter that is given this path, or None if it refuses."""
    adapter = ffi.dlopen(str(next(Path(module.__path__[0]).glob("lib/*_umami.so"))))

    def parameters(path):
        handle, value, found = ffi.new("void **"), ffi.new("double *"), {}
        if adapter.umami_initialize(handle, path):
            return None
        for name in ("aS", *module.parameters):
            assert adapter.umami_get_parameter(handle[0], name.encode(), value, ffi.NULL) == 0
            found[name] = value[0]
        adapter.umami_free(handle[0])
        return found

    return parameters


@pytest.mark.parametrize("form", READ)
def test_read(path, form):
    path.write_bytes(READ[form][0].encode())
    assert read_card(path) == pytest.approx(READ[form][1], rel=1e-13)


@pytest.mark.parametrize("form", REFUSED)
def test_refused(path, form):
    path.write_text(REFUSED[form][0])
    with pytest.raises(ValueError, match=f"param_card.dat: .*{REFUSED[form][1]}"):
        read_card(path)


def test_compressed_wide_and_missing_files(path):
    for content in (gzip.compress(READ["header"][0].encode()), CARD.encode("utf-16")):
        path.write_bytes(content)
        assert read_card(str(path)) == pytest.approx(STATED, rel=1e-13)
    path.write_bytes(gzip.compress(CARD.encode())[:-20])
    with pytest.raises(ValueError, match="cut short"):
        read_card(path)
    with pytest.raises(ValueError, match="cannot be read"):
        read_card(path.parent / "none")


def test_the_adapter_honours_what_read_card_reads(module, through_umami, path):
    for form, (text, _) in READ.items():
        path.write_bytes(text.encode())
        alpha_s = 0.13 if "1.3e-01" in text.lower() else 0.118
        expected = {"aS": alpha_s, **module.with_parameters(**read_card(path)).parameters}
        assert through_umami(bytes(path)) == pytest.approx(expected, rel=1e-14), form
    for none in (b"", ffi.NULL):
        assert through_umami(none) == pytest.approx({"aS": 0.118, **module.parameters}, rel=1e-14)


def test_the_adapter_refuses_the_rest_and_says_why(through_umami, path, capfd):
    contents = [text.encode() for text, _ in REFUSED.values()]
    for content in (*contents, gzip.compress(CARD.encode()), CARD.encode("utf-16")):
        path.write_bytes(content)
        assert through_umami(bytes(path)) is None, content
        assert "param_card.dat is refused: " in capfd.readouterr().err
    assert through_umami(bytes(path.parent)) is through_umami(bytes(path) + b".none") is None
