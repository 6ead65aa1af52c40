"""The tables and the plot of speed.py."""

from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure
from measuring import duration, print_table

Figures = dict[str, float]
Cell = Callable[[int, Figures], str]

TARGETS = {
    "sum": {4: 100, 5: 100, 6: 100, 7: 60, 8: 50, 9: 50},
    "sector 2": {4: 20, 5: 20, 6: 30, 7: 30, 8: 30, 9: 30},
    "slowest": dict.fromkeys(range(6, 10), 10),
}
TITLES = {
    "sum": "Summed over helicities",
    "sector 2": "One MHV helicity",
    "slowest": "One helicity, the slowest sector",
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
    print_table(
        [title, *shown], {name: [cell(make, n) for n in shown] for name, make in rows.items()}
    )


def _against_peer(name: str) -> Cell:
    return lambda n, f: f"{f['peer ' + _key(f, name)] / f[_key(f, name)]:.0f} ({TARGETS[name][n]})"


def _time(name: str, whose: str = "") -> Cell:
    return lambda _, f: duration(f[whose + _key(f, name)])


def _ratio(name: str, other: str) -> Cell:
    return lambda _, f: f"{f[name] / f[_key(f, other)]:.2f}"


def _kernel(method: str) -> Cell:
    def cell(n: int, f: Figures) -> str:
        key = {"recursion": "sector 2", "vertices": "sector 3", "currents": "sector 4"}.get(
            method, method
        )
        operations = f[f"operations {method}"]
        return f"{operations:,.0f} ({100 * operations * f['peak'] / f[key]:.0f}%)"

    return cell


def report(results: dict[int, Figures]) -> None:
    _table(
        "pyAmpliCol / gluonplet (target), n =",
        results,
        {t: _against_peer(name) for name, t in TITLES.items()},
    )
    for whose, program in (("", "gluonplet"), ("peer ", "pyAmpliCol")):
        _table(
            f"{program}, a point", results, {t: _time(name, whose) for name, t in TITLES.items()}
        )
    kernels = {
        "MHV": "recursion",
        "MHV vertices": "vertices",
        "Currents": "currents",
        "Helicity sum": "sum",
    }
    _table(
        "Multiply-adds (share of peak)",
        results,
        {t: _kernel(method) for t, method in kernels.items()},
    )
    print(
        f"\nPeak: {1e-9 / min(f['peak'] for f in results.values()):.1f} G multiply-adds a second."
    )
    costs: dict[str, Cell] = {
        "One point a call from C / batch": _ratio("one in C", "sum"),
        "A helicity for each point / slowest sector": _ratio("mixed", "slowest"),
        "`sample` / `m2`": _ratio("sample", "sum"),
        "`m2_leading_colour` / `m2`": _ratio("leading", "sum"),
        "`colour_correlated` / `m2`": _ratio("correlated", "sum"),
        "One thread / two": lambda _, f: f"{f['threads m2']:.2f}",
        "The same for bare multiply-adds": lambda _, f: f"{f['threads bare']:.2f}",
        "MHV square: recursion / Parke-Taylor and Fourier sum": _ratio(
            "sector 2", "mhv by fourier"
        ),
    }
    _table("Relative times", results, costs)
    sizes: dict[str, Cell] = {
        "Generation": _time("generation"),
        "pyAmpliCol's generation": _time("peer generation"),
        "Ratio": _ratio("peer generation", "generation"),
        "Generation, MiB": lambda _, f: f"{f['generation MiB']:.0f}",
        "Starting Python and importing": _time("import"),
        "Process with one helicity, MiB": lambda _, f: f"{f['MiB']:.0f}",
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
    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes = figure.subplots()
    for (name, title), colour in zip(
        TITLES.items(), ("#1f4e79", "#c55a11", "#548235"), strict=True
    ):
        for whose, program, style in (("", "gluonplet", "-o"), ("peer ", "pyAmpliCol", "--x")):
            times = {n: f[key] for n, f in results.items() if (key := whose + _key(f, name)) in f}
            axes.semilogy(
                times.keys(),
                times.values(),
                style,
                color=colour,
                label=f"{program}: {title[0].lower()}{title[1:]}",
            )
    axes.set(xlabel="gluons", ylabel="seconds a point, one core", xticks=list(results))
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8, loc="lower right")
    figure.savefig(path, dpi=110)
