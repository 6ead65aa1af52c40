"""The tables and the plot of speed.py."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure
from measuring import duration, print_table

Figures = dict[str, float]
Cell = Callable[[int, Figures], str]

# Each with gluons added, and the most partons for which the peer is timed.
CHANNELS = {"u g > u g": 8, "u d > u d": 8, "u u > u u": 7, "u d > u d s s~": 8}
TITLES = {
    "sum": "`g g > g g`",
    **{f"{start} sum": f"`{start}`" for start in CHANNELS},
    "sector 2": "Gluons, one MHV helicity",
    "slowest": "Gluons, one helicity of the slowest sector",
}


def _key(figures: Figures, name: str) -> str:
    """The slowest sector is gluonplet's slowest beyond MHV."""
    beyond_mhv = [f"sector {k}" for k in range(3, 7) if f"sector {k}" in figures]
    return max(beyond_mhv, key=figures.__getitem__, default="") if name == "slowest" else name


def _table(title: str, results: dict[int, Figures], rows: dict[str, Cell]) -> None:
    def cell(make: Cell, n: int) -> str:
        try:
            return make(n, results[n])
        except KeyError:  # not measured at this n
            return ""

    shown = [n for n in results if any(cell(make, n) for make in rows.values())]
    if not shown:
        return
    print_table(
        [title, *shown], {name: [cell(make, n) for n in shown] for name, make in rows.items()}
    )


def _of_peer(figures: Figures, name: str) -> str:
    key = _key(figures, name)
    return key.removesuffix("sum") + "peer sum" if key.endswith("sum") else f"peer {key}"


def _against_peer(name: str) -> Cell:
    return lambda _, f: f"{f[_of_peer(f, name)] / f[_key(f, name)]:.0f}"


def _time(name: str, key: Callable[[Figures, str], str] = _key) -> Cell:
    return lambda _, f: duration(f[key(f, name)])


def _ratio(name: str, other: str) -> Cell:
    return lambda _, f: f"{f[name] / f[_key(f, other)]:.2f}"


def _kernel(count: str, time: str) -> Cell:
    return lambda _, f: f"{f[count]:,.0f} ({100 * f[count] * f['peak'] / f[time]:.0f}%)"


def _for_channels(name: str) -> dict[str, Cell]:
    return {f"`{start}`": _ratio(f"{start} {name}", f"{start} sum") for start in CHANNELS}


def report(results: dict[int, Figures]) -> None:
    _table("pyAmpliCol / gluonplet", results, {t: _against_peer(k) for k, t in TITLES.items()})
    _table("gluonplet, a point", results, {t: _time(name) for name, t in TITLES.items()})
    _table("pyAmpliCol, a point", results, {t: _time(name, _of_peer) for name, t in TITLES.items()})
    earlier = {
        "`m2`": "sum",
        "`m2_mhv`": "mhv",
        "`colour_correlated`": "correlated",
        "One point a call from C": "one in C",
    }
    _table(
        "Earlier commit / this one",
        results,
        {t: _ratio(f"earlier {k}", k) for t, k in earlier.items()},
    )
    kernels = {
        "`g g > g g`": _kernel("operations sum", "sum"),
        **{f"`{start}`": _kernel(f"{start} operations", f"{start} sum") for start in CHANNELS},
        "Gluons, MHV": _kernel("operations recursion", "sector 2"),
        "Gluons, MHV vertices": _kernel("operations vertices", "sector 3"),
        "Gluons, currents": _kernel("operations currents", "sector 4"),
    }
    _table("Multiply-adds (share of peak)", results, kernels)
    print(
        f"\nPeak: {1e-9 / min(f['peak'] for f in results.values()):.1f} G multiply-adds a second."
    )
    for title, name in (
        ("One point a call from C / batch", "one in C"),
        ("`colour_correlated` / `m2`", "correlated"),
    ):
        _table(title, results, {"`g g > g g`": _ratio(name, "sum"), **_for_channels(name)})
    _table("Slowest crossing / this channel", results, _for_channels("crossing"))
    costs: dict[str, Cell] = {
        "A batch that mixes channels / its parts": _ratio("quarks mixed", "quarks parts"),
        "Gluons: a helicity for each point / slowest sector": _ratio("mixed", "slowest"),
        "Gluons: `sample` / `m2`": _ratio("sample", "sum"),
        "Gluons: `m2_leading_colour` / `m2`": _ratio("leading", "sum"),
        "Gluons: one thread / two": lambda _, f: f"{f['threads m2']:.2f}",
        "The same for bare multiply-adds": lambda _, f: f"{f['threads bare']:.2f}",
    }
    _table("Relative times", results, costs)
    sizes: dict[str, Cell] = {
        "Generating all channels": _time("quarks generation"),
        "Its memory, MiB": lambda _, f: f"{f['quarks generation MiB']:.0f}",
        "Generating gluons": _time("generation"),
        "Their memory, MiB": lambda _, f: f"{f['generation MiB']:.0f}",
        "Starting Python and importing gluons": _time("import"),
        "Process with one helicity of gluons, MiB": lambda _, f: f"{f['MiB']:.0f}",
    }
    _table("Generation and memory", results, sizes)
    four = results[4]
    print(
        f"\nOne four-gluon call from Python: {duration(four['one in Python'])}; "
        f"`(p * p).sum(axis=1)`: {duration(four['numpy'])}."
    )
    for name, first, last in (("sector 2", 8, 12), ("slowest", 9, 11)):
        if last in results:
            start, end = (results[n][_key(results[n], name)] for n in (first, last))
            growth = (end / start) ** (1 / (last - first))
            print(f"{TITLES[name]}: {growth:.1f} times per gluon from n = {first} to {last}.")


def draw(results: dict[int, Figures], path: Path) -> None:
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    sums, single = figure.subplots(1, 2, sharey=True)
    for number, (name, title) in enumerate(TITLES.items()):
        axes = sums if name.endswith("sum") else single
        for key, style, label in ((_key, "-o", title.strip("`")), (_of_peer, "--x", None)):
            times = {n: f[key(f, name)] for n, f in results.items() if key(f, name) in f}
            axes.semilogy(times.keys(), times.values(), style, color=f"C{number}", label=label)
    for axes, title in ((sums, "Summed over helicities"), (single, "One helicity")):
        axes.set(xlabel="partons", title=title)
        axes.locator_params("x", integer=True)
        axes.grid(alpha=0.3)
        axes.legend(fontsize=8, loc="lower right")
    sums.set_ylabel("seconds a point, one core")
    figure.suptitle("gluonplet (solid) and pyAmpliCol (dashed)")
    figure.savefig(path, dpi=100)
