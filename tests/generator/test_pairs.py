"""The commands and the symbolic functions, with a lepton or a top pair."""

import json
from pathlib import Path

import pytest

from gluonplet.generator import (
    UsageError,
    basis,
    colour_operators,
    generate,
    kinematic_factors,
    mhv_kinematic_factors,
    radiation_matrices,
)
from gluonplet.generator.request import Request
from gluonplet.runtime import load
from gluonplet.runtime.shipped.channels import read_any_channel
from gluonplet.runtime.shipped.listing import expand
from gluonplet.runtime.shipped.spelling import name_of, read_text
from tests.support import compile_quickly


@pytest.mark.parametrize(
    ("options", "folder"),
    [
        ({"n": 6, "leptons": True}, "leptons_n6_nc3"),
        ({"n": 6, "leptons": True, "lines": 2, "quarks": True}, "leptons_n6_nc3"),
        ({"n": 11, "leptons": True, "lines": 1}, "leptons_n11_nc3_lines1"),
        ({"n": 6, "top": True, "lines": 2}, "top_n6_nc3_lines2"),
        ({"process": "generate p p > mu+ vm j j QED=2 @1"}, "leptons_n6_nc3"),
        ({"process": "e+ e- > 4j", "lines": 1}, "leptons_n6_nc3_lines1"),
        ({"process": [21, 21, 6, -6], "n": 4, "top": True}, "top_n4_nc3"),
        ({"process": "g g > t t~ 6g"}, "top_n10_nc3_lines1"),
        ({"process": "p p > t t~ 5j", "lines": 2}, "top_n9_nc3_lines2"),
        ({"process": "p p > j j"}, "partons_n4_nc3"),
        ({"process": "g g > g g"}, "partons_n4_nc3"),
        ({"process": "g g > 9g"}, "gluons_n11_nc3"),
    ],
    ids=str,
)
def test_the_folder_of_a_request(options, folder):
    usual = {"n": None, "nc": 3, "mhv": False, "arch": "native"}
    assert Request.checked(**usual | options).name == folder


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "with --n or --process"),
        (["--n", 6, "--leptons", "--top"], "leptons together with tops"),
        (["--n", 12, "--leptons"], "from 4 to 11 with --leptons"),
        (["--n", 11, "--leptons"], "use --n 11 --leptons --lines 1"),
        (["--n", 9, "--top"], "use --n 9 --top --lines 2"),
        (["--n", 6, "--top", "--lines", 0], "lines must be from 1"),
        (["--n", 6, "--top", "--mhv"], "--mhv is for gluons only"),
        (["--process", "p p > t t~ e+ e-"], "leptons together with tops"),
        (["--process", "p p > t t~ t t~"], "has 4 tops"),
        (["--process", "p p > w+ j"], "name its leptons"),
        (["--process", "u u > e+ ve j"], "has no channel"),
        (["--process", "t p > t j"], "incoming top"),
        (["--process", "p p > t t~ 5j"], "--lines 2 leaves those channels out"),
        (["--process", "p p > 40j"], "legs must be from 4 to 10"),
        (["--process", "u d > t t~ u d 3g"], "the limit for 9 legs is 2"),
        (["--process", "u u~ > t t~", "--lines", 1], "needs --lines 2"),
        (["--process", "g g > t t~", "--n", 5], "has 4 legs"),
        (["--process", "g g > t t~", "--leptons"], "not in a folder made with --leptons"),
    ],
    ids=str,
)
def test_a_bad_request(command, tmp_path, words, cause):
    status, _, error = command("generate", *words, "--out", tmp_path)
    assert (status, cause in error, list(tmp_path.iterdir())) == (2, True, []), error


def test_p_and_j_are_expanded_in_place():
    found = [name_of(pdg) for pdg in expand(read_text("u p > mu+ j vm"))]
    assert found == [
        *(f"u g > mu+ {down} vm" for down in "dsb"),
        *(f"u {down}~ > mu+ g vm" for down in "dsb"),
    ]


@pytest.mark.parametrize("jets", [0, 1])
def test_a_process_with_one_line_makes_its_folder(pairs, tmp_path, monkeypatch, jets):
    whole, gluons = pairs("top", 4 + jets), [21] * jets
    compile_quickly(monkeypatch)
    made = generate(process="g g > t t~" + " g" * jets, lines=1, out=tmp_path)
    manifest = json.loads((made / "manifest.json").read_text())
    assert (manifest["format"], manifest["pair"], manifest["lines"]) == (3, "top", 1)
    module = load(made)
    [codes], p = module.channels.tolist(), module.random_points(1, seed=1)
    assert codes == [21, 21, 6, -6, *gluons]
    assert module.m2(p, pdg=codes) == pytest.approx(whole.m2(p, pdg=codes), rel=1e-13)
    with pytest.raises(ValueError, match=r"point 0: .*too many quark lines: 2"):
        module.m2(p, pdg=[2, -2, 6, -6, *gluons])


def test_older_kinds_keep_their_formats(folder):
    for quarks, number, own in ((False, 1, set()), (True, 2, {"lines"})):
        manifest = json.loads((folder(4, quarks=quarks) / "manifest.json").read_text())
        assert (manifest["format"], manifest.keys() & {"lines", "pair"}) == (number, own)


@pytest.mark.parametrize("pair", ["leptons", "top"])
@pytest.mark.parametrize("n", [4, 5, 6, 7])
def test_a_sound_folder_passes_its_check(command, pairs, pair, n):
    status, output, error = command("check", Path(pairs(pair, n).__path__[0]))
    assert status == 0, output + error
    own = "CP, in another gauge" if pair == "leptons" else "the helicity sum is invariant"
    assert all(identity in output for identity in (own, "crossing", "masses", "mix channels"))


@pytest.mark.parametrize(
    ("process", "legs", "pairings"),
    [
        ("u g > t~ u t", [5, 3, 4, 1, 2], 1),
        ("e- u > g e- u", [5, 2, 3, 4, 1], 1),
        ("s u > e+ ve d s", [5, 2, 6, 1, 4, 3], 1),
        ("u u > e+ ve u d", [6, 1, 5, 2, 4, 3], 2),
        ("u d > d u u~ e+ ve d", [3, 2, 8, 1, 4, 5, 7, 6], 4),
    ],
)
def test_the_standard_order(process, legs, pairings):
    channel = read_any_channel(process)
    assert ([leg + 1 for leg in channel.legs], len(channel.pairings)) == (legs, pairings)


def test_a_pair_changes_no_colour_algebra():
    for function in (basis, kinematic_factors):
        assert function("g g > t t~ g") == function("g g > u u~ g")
        assert function("u u > e+ ve u d") == function("u u > u u")
    with_leptons, without = (colour_operators(p, 3) for p in ("u g > e+ u e-", "u g > u"))
    assert with_leptons == {(i, j + (j == 3)): matrix for (i, j), matrix in without.items()}
    assert list(radiation_matrices("e+ e- > u g u~", 3)) == [3, 5]


@pytest.mark.parametrize(
    ("process", "cause"),
    [("g g > t t~", "tops are massive"), ("u d > e+ e- u d", "the leptons and")],
)
def test_no_mhv(command, process, cause):
    with pytest.raises(UsageError, match=cause):
        mhv_kinematic_factors(process)
    assert command("derive", "--process", process, "--mhv")[0] == 2


def test_derive_and_info(command, tmp_path):
    files = "--json", tmp_path / "out.json", "--latex", tmp_path / "out.tex"
    for process, number, orders, formula in (
        ("u d~ > mu+ vm g", 3, [[2, 5, 1]], r"u \bar{d} \to \mu^+ \nu_\mu g"),
        ("g g > t t~", 2, [[3, 1, 2, 4], [3, 2, 1, 4]], r"g g \to t \bar{t}"),
    ):
        assert command("derive", "--process", process, "--operators", *files)[0] == 0
        found = json.loads(files[1].read_text())
        assert (found["format"], found["orders"], found["n"]) == (number, orders, len(found["pdg"]))
        assert formula in files[3].read_text()
    assert "C*s*angle(1, 3)**2" in command("derive", "--process", "e+ e- > u u~", "--mhv")[1]
    assert command("info", "--process", "u u > e+ ve u d")[1].split()[-2:] == ["2", "2"]
