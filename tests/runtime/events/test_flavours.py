"""Which column has the flavours: the right value or a refusal, and never another number."""

import string

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from gluonplet.runtime.errors import InputError
from gluonplet.runtime.events import Hints
from gluonplet.runtime.events.formats import hdf5 as hdf5_format
from gluonplet.runtime.events.formats import source
from gluonplet.runtime.events.meaning import arrays, evidence
from gluonplet.runtime.shipped.spelling import NAMES, name_of
from tests.runtime.events.samples import FOUR, INPUTS, read, squares_of
from tests.runtime.events.test_forms import (
    CHANNELS,
    COMPONENTS,
    as_read,
    events_of,
    hdf5,
    lhe,
    lheh5,
    parquet,
    records,
    saved,
)

GLUONS, UG, DU = 107174.54, 17461.807, 2896
POINT = np.array([[50.0, 0, 0, 50], [50, 0, 0, -50], [50, 30, 0, 40], [50, -30, 0, -40]])
USUAL_NAMES = ["pdg", "pdgs", "pdg_ids", "flavors", "pid", "id", "ids", "type", "kf", "species"]


def csv(columns):
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return "".join(",".join(map(str, row)) + "\n" for row in [columns, *rows]).encode()


def npz(columns):
    return saved(lambda file: np.savez(file, **columns))


def as_bytes(columns):
    return {key: x.astype("S") if x.dtype.kind == "U" else x for key, x in columns.items()}


# Each layout takes the momenta, and more columns of shape (events, n) or (events,).
def components(p):
    return dict(zip(COMPONENTS, np.moveaxis(p, -1, 0), strict=True))


def long(p, more):
    events, n = p.shape[:2]
    whole = {"event": np.arange(events)} | components(p) | more
    return {key: x.ravel() if x.ndim == 2 else np.repeat(x, n) for key, x in whole.items()}


def numbered(more):
    flat = {key: x for key, x in more.items() if x.ndim == 1}
    return flat | {
        f"{key}_{leg + 1}": column
        for key, x in more.items()
        if x.ndim == 2
        for leg, column in enumerate(x.T)
    }


def wide(p, more):
    return numbered(components(p) | more)


def lists(columns):
    return parquet({key: x.tolist() for key, x in columns.items()})


def indexed(p, more):
    events, n = p.shape[:2]
    about = {"nparticles": np.full(events, n), "start": n * np.arange(events)}
    about |= {key: x for key, x in more.items() if x.ndim == 1}
    own = {key: x.ravel() for key, x in (components(p) | more).items() if x.ndim == 2}
    return {"events": records(as_bytes(about)), "particles": records(as_bytes(own))}


LAYOUTS = {
    "long csv": lambda p, more: csv(long(p, more)),
    "long csv with comments": lambda p, more: csv(long(p, more)) + b"# the end\n",
    "long csv, numbered": lambda p, more: csv(long(p, numbered(more))),
    "wide csv": lambda p, more: csv(wide(p, more)),
    "long npy": lambda p, more: saved(lambda file: np.save(file, records(long(p, more)))),
    "wide npy": lambda p, more: saved(lambda file: np.save(file, records(wide(p, more)))),
    "npz": lambda p, more: npz({"momenta": p} | more),
    "flat npz": lambda p, more: npz({"momenta": p.reshape(len(p), -1)} | numbered(more)),
    "npz of components": lambda p, more: npz(components(p) | more),
    "indexed npz": lambda p, more: npz(indexed(p, more)),
    "hdf5": lambda p, more: hdf5(as_bytes({"run/momenta": p} | more)),
    "hdf5 table": lambda p, more: hdf5({"table": records(as_bytes(long(p, more)))}),
    "indexed hdf5": lambda p, more: hdf5(indexed(p, more)),
    "long parquet": lambda p, more: parquet(long(p, more)),
    "wide parquet": lambda p, more: parquet(wide(p, more)),
    "parquet lists": lambda p, more: lists(components(p) | more),
    "parquet vectors, flat codes": lambda p, more: lists({"p4": p} | numbered(more)),
}


def random_name(random):
    return "".join(random.choice(list(string.ascii_lowercase), random.integers(4, 9)))


def spare_columns(random, events, n):
    """Of these only the last could be flavours, and only by chance."""
    kinds = [
        ("weight", np.ones(events)),
        ("helicity", random.choice([-1, 1], (events, n))),
        ("mother", np.tile([0, 0] + [1] * (n - 2), (events, 1))),
        (random_name(random), random.random(events)),
        (random_name(random), random.random((events, n))),
        (random_name(random), np.tile(np.arange(n) + random.integers(2), (events, 1))),
        (random_name(random), random.integers(501, 505, (events, n))),
        (random_name(random), np.zeros((events, n), int)),
        (random_name(random), random.choice(["signal", "other"], events)),
        (random_name(random), random.integers(-2, 5, (events, n))),
    ]
    kept = random.random(len(kinds)) < 0.4
    return dict(kind for kind, keep in zip(kinds, kept, strict=True) if keep), kept[-1]


def random_events(random, channels):
    """Often of one channel, or without gluons, since those are the hardest to tell."""
    n = int(random.integers(4, 7))
    pool = channels(n)
    pool = [pool, [codes for codes in pool if 21 not in codes] or pool][random.integers(2)]
    pool = [pool[i] for i in random.integers(len(pool), size=random.choice([1, 2, 50]))]
    events = events_of([n] * random.choice([1, 2, 4, 9, 70]), random.integers(999))
    return [event._replace(codes=list(pool[random.integers(len(pool))])) for event in events]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_quarks_under_random_names_are_read_or_refused(tmp_path, layout):
    random, refused = np.random.default_rng(list(layout.encode())), 0
    for _ in range(40):
        events = random_events(random, CHANNELS.get)
        codes, p = map(np.array, zip(*events, strict=True))
        name = random.choice([random.choice(USUAL_NAMES), random_name(random)])
        spellings = codes, 1.0 * codes, np.vectorize(NAMES.get)(codes), list(map(name_of, codes))
        more = spare_columns(random, *codes.shape)[0]
        more[str(name)] = np.array(spellings[random.integers(4)])
        content = LAYOUTS[layout](p, {key: more[key] for key in random.permutation(list(more))})
        try:
            found = read(tmp_path / "file", content)
        except InputError as error:
            refused += 1
            assert name in str(error)  # noqa: PT017
            assert "--codes" in str(error)  # noqa: PT017
            found = read(tmp_path / "file", hints=Hints(codes=str(name)))
        assert found == as_read(events)
    assert refused < 20


@pytest.mark.parametrize("layout", LAYOUTS)
def test_spare_columns_never_stop_gluons(tmp_path, layout):
    random = np.random.default_rng(list(layout.encode()))
    for _ in range(15):
        events = random_events(random, lambda n: [[21] * n])
        codes, p = map(np.array, zip(*events, strict=True))
        more, by_chance = spare_columns(random, *codes.shape)
        hints = Hints(codes="none" if by_chance else None)
        assert read(tmp_path / "file", LAYOUTS[layout](p, more), hints) == as_read(events)


@pytest.mark.parametrize("write", [lambda events: lhe(events).encode(), lheh5])
def test_the_standards_id_is_always_the_code(tmp_path, write):
    random = np.random.default_rng(2)
    for _ in range(20):
        events = random_events(random, CHANNELS.get)
        assert read(tmp_path / "file", write(events)) == as_read(events)
    with pytest.raises(InputError, match="always has the PDG codes"):
        read(tmp_path / "file", hints=Hints(codes="none"))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_options_settle_a_doubt(evaluate, layout):
    content = LAYOUTS[layout](POINT[None], {"kind": np.array([[1, 2, 1, 2]])})
    status, _, error = evaluate(content, "--quarks")
    assert status == 2
    assert all(word in error for word in ("kind", "--codes", "--process"))
    for words, value in (
        (["--codes", "kind", "--quarks"], DU),
        (["--codes", "none"], GLUONS),
        (["--process", "u g > u g"], UG),
    ):
        assert squares_of(evaluate(content, *words)[1]) == pytest.approx([value])
    assert "names no one column" in evaluate(content, "--codes", "sort")[2]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", ["id", "process"])
def test_leptons_are_no_gluons(evaluate, layout, name):
    cells = {"id": [[2, -2, 11, -11]], "process": ["u u~ > e- e+"]}[name]
    _, output, error = evaluate(LAYOUTS[layout](POINT[None], {name: np.array(cells)}), "--quarks")
    assert squares_of(output) == []
    assert "(PDG code 11, -11)" in error


def with_attribute(value):
    def save(buffer):
        with h5py.File(buffer, "w") as file:
            file["momenta"], file.attrs["about"] = POINT[None], value

    return saved(save)


def with_metadata(text):
    table = pa.table(wide(POINT[None], {}), metadata={"about": text})
    return saved(lambda buffer: pq.write_table(table, buffer))


def beside(**more):
    return npz({"momenta": np.stack([POINT] * 2)} | {key: np.array(x) for key, x in more.items()})


DOUBTS = {
    "line 1": b"Sample of ug -> ug, seed 3\n" + csv(wide(POINT[None], {})),
    "line 3": csv(wide(POINT[None], {})) + b"# d u > d u\n",
    "metadata 'about'": with_metadata("u g > u g at 100 GeV"),
    "@about": with_attribute("made for u g > u g"),
    "id1": beside(id1=[21, 2], id2=[21, 21]),
    "out1": beside(in1=[21, 21], in2=[21, 21], out1=[2, 2], out2=[-2, -2]),
    "flat": beside(flat=[1, 2, 1, 2] * 2),
    "table": beside(table=[[2, 21, 2, 21], [21] * 4, [1, 21, 1, 21]], row=[0, 2]),
    "label": beside(label=["qg", "gg"]),
    "words": beside(words=[["quark", "gluon"] * 2] * 2),
    "pickled": beside(pickled=np.array(["u g > u g", None], object)),
    "subprocess": beside(subprocess=[0, 7]),
    "'process'": beside(process=["P1_gu_gu"] * 2),
    "gluon_as_0": beside(gluon_as_0=[[2, 0, 2, 0]] * 2),
    "charge": beside(charge=[[2 / 3, 0, 2 / 3, 0]] * 2),
    "flavour": beside(flavour=[["u", "U", "u", "U"], ["u", "U", "U", "U"]]),
    "'id'": beside(id=[[1] * 4, [2] * 4]),
}


@pytest.mark.parametrize("culprit", DOUBTS)
def test_what_could_be_flavours_is_refused(evaluate, culprit):
    status, output, error = evaluate(DOUBTS[culprit], "--quarks")
    assert (status, squares_of(output)) == (2, [])
    assert culprit in error
    assert squares_of(evaluate(DOUBTS[culprit], "--process", "u g > u g")[1])[0] == pytest.approx(
        UG
    )


@pytest.mark.parametrize(
    "content",
    [
        with_attribute("u g > u g"),
        with_attribute([2, 21, 2, 21]),
        beside(process="ug>ug"),
        beside(partons=["[2, 21, 2, 21]"] * 2),
        beside(anything=[2, 21, 2, 21]),
        beside(pdg=[2, 21, 2, 21], mother_pdg=[[2212, 2212, 21, 21]] * 2, born=[1, 21, 1, 21]),
    ],
    ids=range(6),
)
def test_one_process_for_all_events(evaluate, content):
    assert squares_of(evaluate(content, "--quarks")[1])[0] == pytest.approx(UG)


@pytest.mark.parametrize(
    "content",
    [
        beside(mass=[100.0, 100.0], status=[0, 0], energy=[100.0, 100.0], x=[0.1, 0.2]),
        beside(config=np.array({"seed": 1}, object).reshape(()), pt=[1.0, 2], eta=[1, 2.5]),
        beside(version=[2, 0, 1], bins=np.arange(9), image=np.ones((2, 8, 8)) / 2, empty=[]),
        csv(wide(POINT[None], {key: np.array([0.5]) for key in ("energy", "mass", "x1", "x5")})),
        csv(
            long(
                POINT[None], {key: np.array([0.5]) for key in ("energy", "x1", "x2", "t", "m", "M")}
            )
        ),
        parquet(
            wide(POINT[None], {})
            | {"day": pa.array([1], pa.date32()), "scales": [[0.5, 2.5]], "none": [None]}
            | {"cuts": pa.array([[("pt", 20)]], pa.map_(pa.string(), pa.int8()))}
        ),
    ],
    ids=range(6),
)
def test_what_is_not_needed_stops_nothing(evaluate, content):
    assert squares_of(evaluate(content)[1])[0] == pytest.approx(GLUONS)


@pytest.mark.parametrize("layout", ["wide csv", "long csv", "npz"])
def test_a_column_that_was_silent_at_first_is_watched(evaluate, monkeypatch, layout):
    monkeypatch.setattr(source, "BLOCK", 600)
    monkeypatch.setattr(arrays, "VALUES_PER_READ", 64)
    kinds = np.repeat([[0, 0, 0, 0], [2, 0, 2, 0]], 100, axis=0)
    status, output, error = evaluate(LAYOUTS[layout](np.stack([POINT] * 200), {"kind": kinds}))
    assert status == 2
    assert "could hold flavours" in error
    assert 0 < len(squares_of(output)) <= 100


def test_process_names_the_flavours_or_picks_events(evaluate, partons):
    bare, mixed = ((INPUTS / name).read_bytes() for name in ("no-codes.npy", "nanoaod.csv"))
    assert squares_of(evaluate(bare)[1]) == pytest.approx([GLUONS])
    assert squares_of(evaluate(bare, "--process", "u g > u g")[1]) == pytest.approx([UG])
    assert "4 partons, but --process has 5" in evaluate(bare, "--process", "u g > u 2g")[2]
    assert "--process: 'U' in mixed case" in evaluate(bare, "--process", "u U > u U")[2]
    _, output, error = evaluate(mixed, "--process", "d d~ > s~ s")
    assert output.splitlines()[1:] == [f"2,4,{squares_of(output)[0]:.16e},d d~ > s s~"]
    assert "1 are of another process" in error
    jets = (INPUTS / "prefixed-pt.csv").read_bytes()
    assert squares_of(evaluate(jets, "--process", "u g > u g")[1]) == pytest.approx([UG])
    outgoing = npz({"p": FOUR * np.array([-1, -1, 1, 1])[:, None]})
    output = evaluate(outgoing, "--process", "u g > u g", "--incoming", 0)[1]
    assert squares_of(output) == pytest.approx(partons(4).m2(FOUR, pdg="u g > u g"))


def test_process_does_not_overrule_a_column_of_processes(evaluate):
    content = csv(long(POINT[None, 2:], {"process": np.array(["g g > g g"])}))
    assert "process does not give each parton" in evaluate(content, "--process", "u g > u g")[2]


def test_a_cell_that_is_no_code_breaks_its_event(evaluate):
    content = csv(long(np.stack([POINT] * 3), {"pdg": np.array([["g"] * 4] * 2 + [["g", ""] * 2])}))
    assert "line 10: pdg does not give each parton a PDG code" in evaluate(content)[2]
    assert len(squares_of(evaluate(content, "--errors", "nan")[1])) == 2


@pytest.mark.parametrize("name", ["plural-key.npz", "momenta.h5", "ak-flatcodes.parquet"])
@pytest.mark.parametrize("bug", [KeyError, ValueError, RuntimeError])
def test_a_bug_is_no_damaged_file(evaluate, monkeypatch, name, bug):
    def fail(*_):
        raise bug("ours")

    monkeypatch.setattr(evidence, "of_fragments", fail)
    monkeypatch.setattr(hdf5_format, "flattened", fail)
    with pytest.raises(bug, match="ours"):
        evaluate((INPUTS / name).read_bytes())
