"""The tables of speed.py: first those of docs/speed.md, then the rest."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from measuring import Figures, duration, print_table
from rows import GLUONS, ROWS, Z_OF_W, legs
from timers import LARGEST_CHANNEL_BY_CHANNEL

Results = dict[str, Figures]  # for each folder, such as "top 6"
Cell = Callable[[Figures], str]

ALL_SIZES, SIZES_OF_PAGE = range(4, 13), range(4, 9)
KIND_OF = {row: kind for kind, rows in ROWS.items() for row in rows}
MASSLESS, WITH_PAIR = (*ROWS["gluons"], *ROWS["partons"]), (*ROWS["leptons"], *ROWS["top"])
WITH_CHANNELS = "partons", "leptons", "top"
SECTORS = {"One MHV helicity": "sector 2", "One helicity of the slowest sector": "slowest sector"}


class Line(NamedTuple):
    kind: str
    cell: Cell
    shift: int = 0  # from a column's number to the legs


def _text(cell: Cell, figures: Figures) -> str:
    try:
        return cell(figures)
    except KeyError:  # not measured
        return ""


def _print(title: str, columns: Iterable[object], cells: dict[str, list[str]]) -> None:
    """Without empty rows and columns."""
    cells = {name: texts for name, texts in cells.items() if any(texts)}
    shown = {i: head for i, head in enumerate(columns) if any(row[i] for row in cells.values())}
    if shown:
        rows = {name: [texts[i] for i in shown] for name, texts in cells.items()}
        print_table([title, *shown.values()], rows)


def _table(results: Results, title: str, lines: dict[str, Line], sizes: range = ALL_SIZES) -> None:
    cells = {
        name: [_text(cell, results.get(f"{kind} {n + shift}", {})) for n in sizes]
        for name, (kind, cell, shift) in lines.items()
    }
    _print(title, sizes, cells)


def _rows(cell: Callable[[str], Cell], rows: Iterable[str] = KIND_OF) -> dict[str, Line]:
    return {f"`{row}`": Line(KIND_OF[row], cell(row)) for row in rows}


def _kinds(cell: Cell, kinds: Iterable[str] = ROWS) -> dict[str, Line]:
    return {f"`{kind}`": Line(kind, cell) for kind in kinds}


def _time(name: str) -> Cell:
    return lambda f: duration(f[name])


def _ratio(name: str, other: str, digits: str = ".2f") -> Cell:
    return lambda f: format(f[name] / f[other], digits)


def _over_sum(name: str) -> Callable[[str], Cell]:
    return lambda row: _ratio(f"{row} {name}", f"{row} sum")


def _gain(name: str) -> Cell:
    return _ratio(f"earlier {name}", name)


def _time_and_gain(name: str, slower: str) -> Cell:
    def cell(f: Figures) -> str:
        gain = f.get(slower, 0) / f[name]
        return duration(f[name]) + (f", {gain:.{int(gain < 10)}f}" if gain else "")

    return cell


def _against_peer(name: str) -> Cell:
    return _time_and_gain(name, f"peer {name}")


def _kernel(count: str, time: str) -> Cell:
    return lambda f: f"{f[count]:,.0f} ({f[count] * f['peak'] / f[time]:.0%})"


def _kernel_of(row: str) -> Cell:
    return _kernel(f"{row} operations", f"{row} sum")


def _generation(f: Figures) -> str:
    return f"{f['generation']:.0f}, {f['generation MiB']:.0f}"


def _page(results: Results) -> None:
    _table(results, "Legs", _rows(lambda row: _against_peer(f"{row} sum")), SIZES_OF_PAGE)
    at_once = _time_and_gain("by channel", "every channel")
    _table(results, "Legs", _kinds(at_once, WITH_CHANNELS), SIZES_OF_PAGE)
    calls = {"One point a call from C": "one in C", "`colour_correlated`": "colour"}
    calls["`spin_correlated`"] = "spin"
    cells = {
        f"`{row}`": [
            _text(_ratio(f"{row} {name}", f"{row} sum", ".1f"), results.get(f"{kind} 6", {}))
            for name in calls.values()
        ]
        for row in (GLUONS, "u d > u d", "u u~ > e+ e- g", "g g > t t~")
        for kind in [KIND_OF[row]]
    }
    _print("Six legs", calls, cells)
    _table(results, "Gluons", {"`evolve`": Line("gluons", _time("evolve"))}, SIZES_OF_PAGE)
    _table(results, "Seconds, MiB", _kinds(_generation), SIZES_OF_PAGE)


def _against_earlier(results: Results) -> None:
    in_units = {
        f"`{row}`": Line(KIND_OF[row], _ratio(f"{row} sum", "unit", ".3g"), legs(row))
        for row in WITH_PAIR
    }
    _table(results, "In earlier six-gluon `m2`, by gluons added", in_units, range(4))
    _table(results, "Earlier / now: `m2`", _rows(lambda row: _gain(f"{row} sum"), MASSLESS))
    many = {
        "`m2` for each channel / `m2_by_channel`": _ratio("earlier every channel", "by channel"),
        "A batch of mixed channels": _gain("mixed"),
    }
    _table(results, "Earlier / now", {name: Line("partons", cell) for name, cell in many.items()})
    from_c = _rows(lambda row: _gain(f"{row} one in C"), MASSLESS)
    _table(results, "Earlier / now: one point a call from C", from_c)


def _channels(results: Results) -> None:
    w_over_z = _rows(lambda row: _ratio(f"{row} sum", f"{Z_OF_W[row]} sum"), Z_OF_W)
    _table(results, "W / Z", w_over_z)
    _table(results, "Slowest crossing / its row", _rows(_over_sum("slowest crossing")))
    _table(results, "Channels", _kinds(lambda f: f"{f['channels']:,}", WITH_CHANNELS))
    print(
        f"\nBeyond {LARGEST_CHANNEL_BY_CHANNEL} legs, `m2` for each channel is the time of one "
        "channel of each class, weighted by the size of the class."
    )
    kernels = {
        "MHV": ("recursion", 2),
        "MHV vertices": ("vertices", 3),
        "currents": ("currents", 4),
    }
    of_gluons = {
        f"One helicity of gluons: {name}": Line(
            "gluons", _kernel(f"operations {key}", f"sector {k}")
        )
        for name, (key, k) in kernels.items()
    }
    _table(results, "Multiply-adds (share of peak)", _rows(_kernel_of) | of_gluons)
    if peaks := [f["peak"] for f in results.values() if "peak" in f]:
        print(f"\nPeak: {1e-9 / min(peaks):.1f} G multiply-adds a second.")
    _table(results, "pyAmpliCol, a point", _rows(lambda row: _time(f"peer {row} sum")))
    _table(results, "One point a call from C", _rows(lambda row: _time(f"{row} one in C")))
    _table(results, "`colour_correlated` / `m2`", _rows(_over_sum("colour")))
    _table(results, "`spin_correlated` / `m2`", _rows(_over_sum("spin")))


def _gluons(results: Results) -> None:
    cells = {
        "`m2`, and pyAmpliCol over that": _against_peer(f"{GLUONS} sum"),
        **{name: _against_peer(key) for name, key in SECTORS.items()},
        "`sample` / `m2`": _ratio("sample", f"{GLUONS} sum"),
        "`m2_leading_colour` / `m2`": _ratio("leading", f"{GLUONS} sum"),
        "One thread / two": lambda f: f"{f['threads']:.2f}",
        "One point a call from Python": _time("one in Python"),
        "Generation: seconds, MiB": _generation,
    }
    _table(results, "Gluons", {name: Line("gluons", cell) for name, cell in cells.items()})


def report(results: Results) -> None:
    _page(results)
    print("\nThe tables above are those of docs/speed.md.")
    for part in (_against_earlier, _channels, _gluons):
        part(results)
