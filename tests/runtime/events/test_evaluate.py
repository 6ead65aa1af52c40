import gzip
import io
import lzma
import re
import sys
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from gluonplet.runtime.errors import InputError
from gluonplet.runtime.events import open_source, read_particles
from tests.runtime.events.samples import (
    FOUR,
    HEADER,
    INPUTS,
    LHE,
    SIX,
    lhe_event,
    read,
    real_file,
    rows_of,
)
from tests.support import compile_quickly

NAMES = [f"{component}{gluon}" for gluon in range(1, 5) for component in ("E", "px", "py", "pz")]
WIDE, LONG = FOUR.reshape(3, 16), FOUR.reshape(12, 4)


def table(rows, names=None, separator=","):
    lines = [names] if names else []
    lines += [[f"{value:.16e}" for value in row] for row in rows]
    return "".join(separator.join(line) + "\n" for line in lines)


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


CSV = table(WIDE, NAMES)

LHE_FORMS = {
    "clean": LHE,
    "gzip": gzip.compress(LHE.encode()),
    "byte-order mark": "\ufeff" + LHE,
    "utf-16": LHE.encode("utf-16"),
    "latin-1": LHE.encode("latin-1"),
    "crlf": LHE.replace("\n", "\r\n"),
    "cr": LHE.replace("\n", "\r"),
    "fortran": re.sub(r"e([+-])", r"D\1", LHE),
    "attributes": LHE.replace("<event>", "<event npLO=' -1 ' id=\"7\">"),
    "invalid header": LHE.replace("<run>", "a < b & <open> <!--\n<event>\n<init>\n"),
    "blank lines": LHE.replace("\n", "\n \n"),
    "joined tags": LHE.replace("</event>\n<event>\n", "</event><event>"),
    "commented event": LHE.replace("</init>\n", f"</init>\n<!--\n{lhe_event(SIX[2])}-->\n"),
    "no last newline": LHE.rstrip(),
    "xz": lzma.compress(LHE.encode()),
    "empty header": LHE.replace("<header>\n<run>seed 1</run>\n</header>", "<header/>"),
    "remark before a closing tag": LHE.replace("1 2 3\n</event>", "1 2 3 </event>"),
    "comment before a closing tag": LHE.replace("\n</", " <!-- so far --></"),
    "remark after a closing tag": LHE.replace("</event>", "</event> # done"),
    "remark that names a tag": LHE.replace("a remark", "up to </event>"),
    "event in remarks": LHE.replace(
        "</init>\n", "</init>\n" + re.sub("(?m)^(?=.)", "# ", lhe_event(SIX[2]))
    ),
}


@pytest.mark.parametrize("form", LHE_FORMS)
def test_lhe(evaluate, gluons, form):
    status, output, error = evaluate(LHE_FORMS[form])
    assert status == 0
    squares = gluons(4).m2(FOUR[0]), *gluons(6).m2(SIX[:2])
    assert_array_equal(rows_of(output).T, [[1, 3, 4], [4, 6, 6], squares])
    assert "skipped 1 " in error


TABLE_FORMS = {
    "csv": CSV,
    "no names": table(WIDE, separator="  "),
    "title": "Run 7, gg -> gg\n\n" + CSV,
    "title, no names": "Run 7 of 9\n" + table(WIDE),
    "spreadsheet": "\ufeffsep=;\r\n" + table(WIDE, NAMES, ";").replace(".", ",") + ";;;\r\n",
    "tabs in utf-16": table(WIDE, NAMES, "\t").encode("utf-16"),
    "quoted": re.sub("[^,\n]+", r'"\g<0>"', CSV),
    "other order and case": table(WIDE[:, ::-1], [name.upper() for name in NAMES[::-1]]),
    "other names": table(WIDE, [f"p{name[-1]}_{name[-2]} [GeV]" for name in NAMES]),
    "more columns": table(np.insert(WIDE, 0, 5, axis=1), ["weight", *NAMES]),
    "savetxt": "# " + table(WIDE[:, ::-1], NAMES[::-1], " "),
    "fortran": re.sub(r"e([+-])", r"d\1", CSV),
    "header again": table(WIDE[:1], NAMES) + table(WIDE[1:], NAMES),
    "blocks": "\n".join(table(point, separator=" ") for point in FOUR),
    "event column": table(
        np.column_stack([LONG[:, [1, 2, 3, 0]], np.arange(12) // 4]),
        ["Px", "Py", "Pz", "E", "Event"],
    ).replace("\n", "\n\n"),
    "index of pandas": table(np.insert(WIDE, 0, 7, axis=1), ["", *map(str, range(16))]),
    "Delphes": table(
        np.column_stack([np.arange(12) // 4, [21] * 12, [21, 21, 23, 23] * 3, LONG, LONG]),
        re.sub(",", ",Particle.", "Event,PID,Status,E,Px,Py,Pz,T,X,Y,Z").split(","),
    ),
    "id that counts partons": table(
        np.column_stack([np.arange(12) // 4, np.arange(12) % 4 + 1, LONG]),
        ["evt", "id", "E", "px", "py", "pz"],
    ),
    "incoming last": table(
        np.column_stack(
            [np.arange(12) // 4, [1, 1, -1, -1] * 3, FOUR[:, [2, 3, 0, 1]].reshape(12, 4)]
        ),
        ["event", "status", "E", "px", "py", "pz"],
    ),
    "npy": npy(FOUR),
    "flat npy": gzip.compress(npy(WIDE.astype(">f8"))),
    "fortran npy": npy(np.asfortranarray(FOUR)),
}


@pytest.mark.parametrize("form", TABLE_FORMS)
def test_tables(evaluate, gluons, form):
    status, output, _ = evaluate(TABLE_FORMS[form])
    assert status == 0
    assert_array_equal(rows_of(output).T, [[1, 2, 3], [4] * 3, gluons(4).m2(FOUR)])


def test_options(evaluate, gluons, monkeypatch):
    words = "--n", 4, "--helicity", "----", "--gs", 1.5, "--average", "--nc", 2, "--threads", "all"
    expected = gluons(4, 2).m2(FOUR, "----", gs=1.5, average=True)
    with monkeypatch.context() as patch:
        compile_quickly(patch)  # as the shared module was, which the command then finds up to date
        assert_array_equal(rows_of(evaluate(table(LONG), *words)[1])[:, 2], expected)
    outgoing = npy(FOUR * np.array([-1, -1, 1, 1])[:, None])
    assert_array_equal(rows_of(evaluate(outgoing, "--incoming", 0)[1])[:, 2], gluons(4).m2(FOUR))


def test_mixed_rows_and_particle_codes(evaluate):
    assert rows_of(evaluate(table([WIDE[0], SIX[0].ravel()]))[1])[:, 1].tolist() == [4, 6]
    coded = table(
        np.column_stack([[21] * 5 + [2] + [21] * 6, LONG]), ["pid", "E", "px", "py", "pz"]
    )
    assert rows_of(evaluate(coded, "--n", 4)[1])[:, 0].tolist() == [1, 3]


REFUSED = {
    "line 38: the file is cut short, in the event from line 36": "".join(LHE.splitlines(True)[:38]),
    "</LesHouchesEvents> is missing": LHE.replace("</LesHouchesEvents>", ""),
    "gzip file is cut short": gzip.compress(LHE.encode())[:-20],
    "line 17: the event from line 10 has no </event>": LHE.replace("</event>\n", "", 1),
    "line 12: a particle's line has 13 numbers": LHE.replace(" 0. 9.", " 9.", 1),
    "line 15: the event announces only 3": LHE.replace("\n4 1", "\n3 1", 1),
    "line 12: a particle's line must hold numbers": LHE.replace(" 0. 9.", " 0. **", 1),
    "a second file begins": LHE + LHE,
    "no </header> for line 3": LHE.replace("</header>", ""),
    "line 10: the line is longer than the limit, 1,048,576": HEADER + "x" * 2**21,
    "event 1 is above the limit, 4,194,304": HEADER + "<event>\n" + ("#" * 999 + "\n") * 5000,
    "event 2 (line 3): gluon 1 is off its mass shell": table(WIDE + np.eye(3, 16, -1), NAMES),
    "look like (px, py, pz, E)": table(np.roll(FOUR, -1, axis=-1).reshape(3, 16)),
    "line 4: a value is missing": CSV[:-60],
    "line 1: the row has 17 numbers": table(np.insert(WIDE, 0, 1, axis=1)),
    "line 1: 'oops2.5": "oops" + table(WIDE),
    "line 2: '#DIV/0!' is not a number": CSV.replace("\n2.5000000000000000e+02", "\n#DIV/0!", 1),
    "line 1: no column is pz4": table(WIDE[:, :15], NAMES[:15]),
    "line 1: these column names are not understood": table(LONG, ["a", "b", "c", "d"]),
    "give --n, an event column, or blank lines": table(LONG),
    "12 gluons; the limit is 11": table(np.ones((1, 48))),
    "cut short after 2 of its 3 events": npy(FOUR)[:-8],
    "shape (3, 4, 3)": npy(FOUR[..., :3]),
    "real numbers, not object": npy(FOUR.astype(object)),
    "the file is empty": "",
    "zip archive": b"PK\x03\x04",
    "a ROOT file": b"root\0\0\xf6\x18",
    "bzip2": b"BZh91AY&SY",
    "must be a plain file": gzip.compress(b"PAR1"),
    "mix the units GeV and MeV": table(LONG, ["E [GeV]", "px [MeV]", "py [MeV]", "pz [MeV]"]),
    "may hold the PDG codes": table(
        np.column_stack([[21] * 4, [21, 2, 2, 21], FOUR[0]]), ["pid", "pdg", "E", "px", "py", "pz"]
    ),
    "no momenta found": "Dear reader,\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(evaluate, message):
    status, _, error = evaluate(REFUSED[message])
    assert status == 2
    assert message in error


@pytest.mark.parametrize(
    ("name", "library"), [("momenta.h5", "h5py"), ("momenta.parquet", "pyarrow")]
)
def test_a_missing_library_is_named(evaluate, monkeypatch, name, library):
    monkeypatch.setitem(sys.modules, library, None)
    status, _, error = evaluate((INPUTS / name).read_bytes())
    assert status == 2
    assert f"needs {library}: pip install 'gluonplet[files]'" in error


def test_events_before_a_break_are_printed(evaluate):
    assert rows_of(evaluate(LHE[:-100])[1])[:, 0].tolist() == [1, 3]


def test_bad_points_may_be_nan(evaluate):
    status, output, error = evaluate(
        table(WIDE + np.eye(3, 16, -1) * [[0], [1], [0]]), "--errors", "nan"
    )
    assert status == 0
    assert np.isnan(rows_of(output)[:, 2]).tolist() == [False, True, False]
    assert "1 are bad points" in error


def test_no_cut_lhe_file_is_taken_for_whole(tmp_path):
    for length in range(0, len(LHE.encode()) - 1, 7):
        with pytest.raises(InputError):
            read(tmp_path / "cut", LHE.encode()[:length])


def test_reading_takes_constant_memory(tmp_path):
    peaks = []
    for count in (15_000, 50_000):
        (tmp_path / "big").write_text(HEADER + lhe_event(FOUR[0]) * count + "</LesHouchesEvents>")
        tracemalloc.start()
        with open_source(tmp_path / "big") as source:
            assert sum(len(particles.counts) for particles in read_particles(source)) == count
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < peaks[0] + 20_000


@pytest.mark.parametrize(
    ("generator", "multiplicities", "message"),
    [
        ("madgraph", [4] * 643, "skipped 357"),
        ("powheg", [6] * 44, "skipped 56"),
        ("sherpa", [], "no all-gluon"),
    ],
    ids=["madgraph", "powheg", "sherpa"],
)
def test_real_files(command, out, generator, multiplicities, message):
    status, output, error = command("evaluate", real_file(generator), "--cache", out)
    assert status == 0
    assert rows_of(output)[:, 1].tolist() == multiplicities
    assert (rows_of(output)[:, 2] > 0).all()
    assert message in error
