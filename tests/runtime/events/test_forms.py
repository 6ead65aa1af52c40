"""Random events, written in each form and read back; and the same files, damaged."""

import gzip
import io
import lzma
from typing import NamedTuple

import h5py
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gluonplet.runtime.errors import InputError
from gluonplet.runtime.events.formats import parsing, source
from gluonplet.runtime.events.meaning import arrays
from gluonplet.runtime.shipped.listing import all_channels
from gluonplet.runtime.shipped.phase_space import random_points
from tests.runtime.events.samples import HEADER, read

COMPONENTS = ("E", "px", "py", "pz")
CHANNELS = {n: list(all_channels(n, 3)) for n in (4, 5, 6)}


class Event(NamedTuple):
    codes: list
    momenta: list


def events_of(sizes, seed):
    random = np.random.default_rng(seed)
    return [
        Event(
            list(CHANNELS[n][random.integers(len(CHANNELS[n]))]),
            random_points(n, 1, random, 100.0)[0].tolist(),
        )
        for n in sizes
    ]


def long_columns(events):
    rows = [
        (number, code, -1 if leg < 2 else 1, *p)
        for number, event in enumerate(events)
        for leg, (code, p) in enumerate(zip(*event, strict=True))
    ]
    return dict(
        zip(
            ("event", "pdg", "status", *COMPONENTS),
            map(np.array, zip(*rows, strict=True)),
            strict=True,
        )
    )


def padded(events):
    most = max(len(event.codes) for event in events)
    momenta = [event.momenta + [[0.0] * 4] * (most - len(event.codes)) for event in events]
    return {
        "momenta": np.array(momenta),
        "pdg": np.array([e.codes + [0] * (most - len(e.codes)) for e in events]),
    }


def wide_columns(events):
    momenta, codes = padded(events).values()
    legs = range(codes.shape[1])
    named = {
        f"part{leg + 1}_{key}": momenta[:, leg, mu]
        for leg in legs
        for mu, key in enumerate(COMPONENTS)
    }
    return named | {f"part{leg + 1}_pdg_id": codes[:, leg] for leg in legs}


def text(columns, separator, decimal="."):
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    lines = [columns, *([repr(x).replace(".", decimal) for x in row] for row in rows)]
    return "".join(separator.join(line) + "\n" for line in lines)


def lhe(events):
    lines = []
    for codes, momenta in events:
        lines += ["<event>", f"{len(codes)} 1 1.0 91.0 0.0078 0.118"]
        for leg, (code, (e, x, y, z)) in enumerate(zip(codes, momenta, strict=True)):
            lines.append(f" {code} {-1 if leg < 2 else 1} 0 0 0 0 {x!r} {y!r} {z!r} {e!r} 0 0. 9.")
        lines += ["<rwgt><wgt id='a'>1</wgt></rwgt>", "</event>"]
    return HEADER + "\n".join(lines) + "\n</LesHouchesEvents>\n"


def saved(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def records(columns):
    return np.rec.fromarrays(list(columns.values()), names=list(columns))


def hdf5(datasets, properties=None):
    def save(buffer):
        with h5py.File(buffer, "w") as file:
            for name, values in datasets.items():
                file[name] = values
            for name, names in (properties or {}).items():
                file[name].attrs["properties"] = names

    return saved(save)


def lheh5(events):
    columns, counts = long_columns(events), [len(event.codes) for event in events]
    about = np.column_stack([np.ones(len(counts)), counts, np.cumsum(counts) - counts])
    names = {
        "events": ["pid", "nparticles", "start"],
        "particles": ["id", "status", "e", "px", "py", "pz"],
    }
    return hdf5({"events": about, "particles": np.column_stack(list(columns.values())[1:])}, names)


def parquet(columns):
    return saved(lambda buffer: pq.write_table(pa.table(columns), buffer))


def lists_of_particles(events):
    def particles(event):
        return [
            {"vector": dict(zip(("e", "px", "py", "pz"), p, strict=True)), "id": code}
            for code, p in zip(*event, strict=True)
        ]

    return parquet(
        {"eventinfo": [{"pid": 1}] * len(events), "particles": list(map(particles, events))}
    )


TEXTS = {
    "lhe": lhe,
    "long csv": lambda events: text(long_columns(events), ","),
    "long semicolons": lambda events: text(long_columns(events), ";", ","),
    "wide tabs": lambda events: text(wide_columns(events), "\t"),
    "wide spaces": lambda events: "# a remark\n" + text(wide_columns(events), "  "),
}
BINARIES = {
    "long npy": lambda events: saved(lambda file: np.save(file, records(long_columns(events)))),
    "wide npy": lambda events: saved(lambda file: np.save(file, records(wide_columns(events)))),
    "npz": lambda events: saved(lambda file: np.savez_compressed(file, **padded(events))),
    "long npz": lambda events: saved(lambda file: np.savez(file, **long_columns(events))),
    "hdf5": lambda events: hdf5({f"run/{name}": x for name, x in padded(events).items()}),
    "hdf5 table": lambda events: hdf5({"particles": records(long_columns(events))}),
    "lheh5": lheh5,
    "long parquet": lambda events: parquet(long_columns(events)),
    "wide parquet": lambda events: parquet(wide_columns(events)),
    "parquet lists": lists_of_particles,
}
FORMS = {
    name: lambda events, write=write: write(events).encode() for name, write in TEXTS.items()
} | BINARIES

some_events = st.builds(
    events_of, st.lists(st.integers(4, 6), min_size=1, max_size=12), st.integers(0, 999)
)


def seeded(examples):
    checks = [HealthCheck.function_scoped_fixture, HealthCheck.too_slow]
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=checks,
    )


@pytest.fixture
def in_small_blocks(monkeypatch):
    """So that events straddle blocks."""
    monkeypatch.setattr(source, "BLOCK", 600)
    monkeypatch.setattr(arrays, "VALUES_PER_READ", 64)


@pytest.fixture(params=["pyarrow", "numpy"])
def by_each_parser(request, monkeypatch):
    monkeypatch.setattr(parsing, "SMALLEST_FOR_ARROW", 0 if request.param == "pyarrow" else np.inf)


def as_read(events):
    return [(number, *event) for number, event in enumerate(events, 1)]


@pytest.mark.parametrize("form", TEXTS)
@pytest.mark.usefixtures("in_small_blocks", "by_each_parser")
@seeded(15)
@given(
    some_events,
    st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([bytes, gzip.compress, lzma.compress]),
)
def test_text_is_read_back(tmp_path, form, events, encoding, line_end, pack):
    content = pack(TEXTS[form](events).replace("\n", line_end).encode(encoding))
    assert read(tmp_path / "file", content) == as_read(events)


@pytest.mark.parametrize("form", BINARIES)
@pytest.mark.usefixtures("in_small_blocks")
@seeded(12)
@given(some_events)
def test_arrays_are_read_back(tmp_path, form, events):
    assert read(tmp_path / "file", BINARIES[form](events)) == as_read(events)


FRAGMENTS = [
    b"",
    b"\n",
    b"<event>",
    b"</event>",
    b"<!--",
    b'"',
    b",",
    b"nan",
    b"1e999",
    b"\xff",
    b"\0",
    b"#",
]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore:Reading `.npy`")
def test_a_damaged_file_is_read_or_refused(tmp_path, monkeypatch, form):
    monkeypatch.setattr(parsing, "SMALLEST_FOR_ARROW", 0)
    content, random = FORMS[form](events_of([4, 6, 5], 1)), np.random.default_rng(1)
    refused = 0
    for start in random.integers(len(content), size=300):
        fragment = FRAGMENTS[random.integers(len(FRAGMENTS))]
        stop = start + random.choice([0, len(fragment), len(fragment), 80, len(content)])
        try:
            events = read(tmp_path / "file", content[:start] + fragment + content[stop:])
        except InputError:
            refused += 1
        else:
            assert all(len(codes) == len(momenta) >= 4 for _, codes, momenta in events)
    assert refused > 30
