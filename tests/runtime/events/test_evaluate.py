import gzip
import io
import random
import re
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from gluonplet.runtime.errors import InputError
from gluonplet.runtime.events import read_events
from tests.runtime.events.samples import FOUR, HEADER, LHE, SIX, lhe_event, real_file, rows_of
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
    "line 12: a particle's line must hold numbers": LHE.replace(" 0. 9.", " ** 9.", 1),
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
    "line 1: these column names are not understood": table(LONG, ["pt", "eta", "phi", "m"]),
    "give --n, an event column, or blank lines": table(LONG),
    "12 gluons; the limit is 11": table(np.ones((1, 48))),
    "cut short after 2 of its 3 events": npy(FOUR)[:-8],
    "shape (3, 4, 3)": npy(FOUR[..., :3]),
    "real numbers, not object": npy(FOUR.astype(object)),
    "the file is empty": "",
    "zip archive": b"PK\x03\x04",
    "no momenta found": "Dear reader,\n",
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(evaluate, message):
    status, _, error = evaluate(REFUSED[message])
    assert status == 2
    assert message in error


def test_events_before_a_break_are_printed(evaluate):
    assert rows_of(evaluate(LHE[:-100])[1])[:, 0].tolist() == [1, 3]


def test_bad_points_may_be_nan(evaluate):
    status, output, error = evaluate(
        table(WIDE + np.eye(3, 16, -1) * [[0], [1], [0]]), "--errors", "nan"
    )
    assert status == 0
    assert np.isnan(rows_of(output)[:, 2]).tolist() == [False, True, False]
    assert "1 are bad points" in error


def read(path, content):
    path.write_bytes(content)
    with read_events(path) as events:
        return [list(event.momenta) for event in events]


@pytest.mark.parametrize(
    "content", [LHE.encode(), CSV.encode(), npy(FOUR)], ids=["lhe", "csv", "npy"]
)
@pytest.mark.filterwarnings("ignore:Reading `.npy`")
def test_fuzzed_files_are_read_or_refused(tmp_path, content):
    choose = random.Random(1)
    fragments = [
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
    refused = 0
    for _ in range(1500):
        start = choose.randrange(len(content))
        stop = start + choose.choice([0, 1, 5, 80, len(content)])
        try:
            events = read(
                tmp_path / "fuzzed", content[:start] + choose.choice(fragments) + content[stop:]
            )
        except InputError:
            refused += 1
        else:
            assert all(len(momenta) % 4 == 0 for momenta in events)
    assert 100 < refused < 1450


def test_no_cut_lhe_file_is_taken_for_whole(tmp_path):
    for length in range(0, len(LHE.encode()) - 1, 7):
        with pytest.raises(InputError):
            read(tmp_path / "cut", LHE.encode()[:length])


def test_reading_takes_constant_memory(tmp_path):
    peaks = []
    for count in (200, 2000):
        (tmp_path / "big").write_text(HEADER + lhe_event(FOUR[0]) * count + "</LesHouchesEvents>")
        tracemalloc.start()
        with read_events(tmp_path / "big") as events:
            assert sum(1 for _ in events) == count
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
