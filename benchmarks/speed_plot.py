"""The plot of speed.py."""

from pathlib import Path

from matplotlib.figure import Figure
from rows import ROWS
from speed_report import ALL_SIZES, KIND_OF, MASSLESS, SECTORS, Results


def _sums(rows: tuple[str, ...]) -> dict[str, tuple[str, str]]:
    return {row: (KIND_OF[row], f"{row} sum") for row in rows}


# For each curve, its kind of folder and its figure.
_PANELS = {
    "Jets": _sums(MASSLESS),
    "Z and W with jets": _sums(ROWS["leptons"]),
    "Top pairs": _sums(ROWS["top"]),
    "Gluons, one helicity": {name: ("gluons", key) for name, key in SECTORS.items()},
}


def draw(results: Results, path: Path) -> None:
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    for axes, (title, curves) in zip(figure.subplots(2, 2).flat, _PANELS.items(), strict=True):
        for number, (label, (kind, key)) in enumerate(curves.items()):
            folders = {n: results.get(f"{kind} {n}", {}) for n in ALL_SIZES}
            # Open markers, since some curves lie on others.
            look = {"color": f"C{number}", "marker": "os^Dv"[number], "fillstyle": "none"}
            for name, style, entry in ((key, "-", label), (f"peer {key}", "--", None)):
                if times := {n: 1e6 * f[name] for n, f in folders.items() if name in f}:
                    axes.semilogy(times.keys(), times.values(), style, label=entry, **look)
        axes.set(xlabel="legs", ylabel="µs a point", title=title)
        axes.locator_params("x", integer=True)
        axes.grid(alpha=0.3)
        if axes.lines:
            axes.legend(fontsize=9, loc="upper left")
    figure.suptitle("gluonplet (solid) and pyAmpliCol (dashed), on one core")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=100)
