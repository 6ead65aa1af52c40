"""Processes as people and other programs write them."""

import pytest

from gluonplet.runtime.shipped.channels import read_channel


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("generate u u~ > g g QED=0 @1", "u u~ > g g"),
        ("add process u u~ > g g g QCD=3 qed <= 0 @ 2", "u u~ > g g g"),
        ("u u~ > g g QCD=99 QED==0 QCD^2==4", "u u~ > g g"),
        ("u u~ > 4g", "u u~ > g g g g"),
        ("2g > 2u 2u~", "g g > u u u~ u~"),
        ("u ubar > g g", "u u~ > g g"),
        ("uu~>gg", "u u~ > g g"),
        ("bbbar->ccbarg", "b b~ > c c~ g"),
        ("u, dbar => u, dbar", "u d~ > u d~"),
        ("g g \N{RIGHTWARDS ARROW} s s~", "g g > s s~"),
        ("2 -2->4 -4", "u u~ > c c~"),
        ("21 21>+1 -1 g", "g g > d d~ g"),
        ("U U~ > G G", "u u~ > g g"),
        ("u G > u G", "u g > u g"),
    ],
)
def test_read(text, meant):
    assert str(read_channel(text)) == meant


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u U > u U", "'U' in mixed case.*write u or u~"),
        ("D g > D g", "write d or d~"),
        ("uU>gg", "write u or u~"),
        ("u u~ > d d~ QED=2", "QED=2 asks for other diagrams.*QCD=2 QED=0"),
        ("u u~ > d d~ QCD=0", "QCD=0 asks for other"),
        ("u u~ > d d~ QCD==4", "asks for other"),
        ("u u~ > d d~ QCD^2==2", "asks for other"),
        ("u u~ > g g [QCD]", "is none of the partons"),
        ("u u~ > d d~ / g", "is none of the partons"),
        ("u u~ > g g4", "is none of the partons"),
        ("u u~ > g g 0g", "is none of the partons"),
        ("u ub > g g", "cannot read"),
        ("e+e->uu~", "leg 1 is a lepton"),
        ("u u~ > Z g", "leg 3 is an electroweak boson"),
    ],
)
def test_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_channel(text)
