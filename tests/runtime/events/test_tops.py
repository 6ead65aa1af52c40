"""`--all` on tops, stable or decayed, and on massive bottom pairs."""

import numpy as np
import pytest

from gluonplet.generator import evaluate as evaluate_file
from tests.runtime.events.records import (
    MT,
    Row,
    decayed,
    event,
    lhe,
    mass_of,
    momenta,
    near,
    processes_of,
)
from tests.runtime.events.samples import squares_of
from tests.support import assert_close, boosted

pytestmark = pytest.mark.usefixtures("_pairs_are_ready")

NAME = "g g > t t~ g"


@pytest.fixture
def mapped(out, tmp_path):
    """The momenta that these rows are computed at, and their square."""

    def run(rows, **parameters):
        (tmp_path / "one.lhe").write_text(lhe(rows))
        [batch] = evaluate_file(tmp_path / "one.lhe", parameters=parameters, cache=out)
        return batch.momenta[0], batch.m2[0]

    return run


def test_each_event_has_its_own_mass_unless_one_is_stated(evaluate, process):
    events = [event(NAME, masses={6: mt}) for mt in (172.5, 160.0)]
    expected = [process(NAME, 3, {"mt": rows[2].mass}).m2(momenta(rows)) for rows in events]
    _, output, error = evaluate(lhe(*events), "--all")
    assert squares_of(output) == near(expected, 1e-12)
    assert "mt = 160 to 172.5 from the events" in error
    status, _, error = evaluate(lhe(*events), "--all", "--set", "mt=172.5")
    assert status == 2
    assert all(words in error for words in ("event 2", "160", "172.5", "--set mt"))


@pytest.mark.parametrize(("name", "mass"), [("g g > b b~ g", 4.7), ("u g > b~ u b", 4.18)])
def test_a_massive_bottom_pair_is_a_top_pair_of_its_mass(evaluate, process, name, mass):
    massive, massless = event(name, masses={5: mass}, energy=30.0), event(name, energy=30.0)
    _, output, error = evaluate(lhe(massive, massless, card="BLOCK MASS\n 6 173\n"), "--all")
    as_tops = process(name.replace("b", "t"), 3, {"mt": mass})
    expected = [as_tops.m2(momenta(massive)), process(name).m2(momenta(massless))]
    assert squares_of(output) == near(expected, 1e-11)
    assert processes_of(output) == [name, name]
    assert "b pairs computed as top pairs" in error


def test_a_fast_bottom_pair_shows_its_mass_without_declaring_it(evaluate, process):
    p = momenta(event("g g > b b~", masses={5: 4.7}, energy=14.0))
    fast = list(map(Row, [21, 21, 5, -5], [-1, -1, 1, 1], boosted(p, [0, 0, 0.99999])))
    expected = process("g g > t t~", 3, {"mt": 4.7}).m2(p)
    assert squares_of(evaluate(lhe(fast), "--all")[1]) == near([expected], 1e-6)


@pytest.mark.parametrize("unlisted", [(), (6,), (-6,), (24, -24), (6, 24)])
@pytest.mark.parametrize("products", [((-11, 12), (1, -2)), ((-13, 14), (13, -14))])
def test_decayed_tops_have_the_value_of_the_pair(evaluate, process, unlisted, products):
    rows = event(NAME)
    _, output, error = evaluate(lhe(decayed(rows, unlisted, products)), "--all")
    [found] = processes_of(output)
    assert sorted(found.split()) == sorted(NAME.split())
    assert squares_of(output) == near([process(NAME).m2(momenta(rows))], 1e-9)
    assert "the decays and their spin correlations are not included" in error


def direction_at_rest(p):
    total = p[2] + p[3]
    k = boosted(p[2], -total[1:] / total[0])[1:]
    return k / np.linalg.norm(k), np.linalg.norm(k)


@pytest.mark.parametrize("stated", [{}, {"mt": MT}])
def test_tops_of_two_masses_are_put_on_one_shell(mapped, process, stated):
    rows = event(NAME, masses={6: 150.0, -6: 190.0}, energy=900.0)
    before, (p, square) = momenta(rows), mapped(decayed(rows), **stated)
    mt = mass_of(p[2])
    assert mass_of(p[3]) == near(mt, 1e-12)
    assert_close(p[[0, 1, 4]], before[[0, 1, 4]])
    assert_close(p[2] + p[3], before[2] + before[3])
    assert_close(direction_at_rest(p)[0], direction_at_rest(before)[0])
    if stated:
        assert mt == near(MT, 1e-12)
    else:
        assert direction_at_rest(p)[1] == near(direction_at_rest(before)[1], 1e-11)
    assert square == near(process(NAME, 3, {"mt": mt}).m2(p), 1e-10)


def test_a_pair_below_threshold_is_scaled_up_to_it(mapped):
    rows = event("u u~ > t t~", masses={6: 91.0, -6: 170.0}, energy=300.0)
    p, square = mapped(decayed(rows), mt=MT)
    assert_close(p[:2], momenta(rows)[:2] * 2 * MT / 300)
    assert_close(p[2], p[3], 1e-6)
    assert square == near(36 * 4 / 9, 1e-9)  # the averaged square at threshold is 4/9


def test_shower_masses_and_rounding_leave_the_tops_theirs(evaluate, process):
    rows = event(NAME, masses={21: 0.75})
    rows[:2] = [row._replace(mass=0.75) for row in rows[:2]]
    content = (
        lhe(rows).replace("</LesHouchesEvents>", "")
        + lhe(event(NAME), digits=6).partition("</init>")[2]
    )
    _, output, error = evaluate(content, "--all")
    assert squares_of(output) == near([process(NAME).m2(momenta(event(NAME)))] * 2, 1e-3)
    assert "mt = 173 from the events" in error
