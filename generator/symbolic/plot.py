"""The sparsity pattern of the radiation matrices. Needs matplotlib."""

from pathlib import Path

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from gluonplet.runtime.files import written_whole

from .derivation import Derivation

FORMATS = sorted(FigureCanvasBase.get_supported_filetypes())
_HEIGHT_INCHES = 6.0
_POINTS_PER_INCH = 72


def draw_sparsity(result: Derivation, path: Path) -> None:
    size = (max(6.0, 1.7 * len(result.radiation)), _HEIGHT_INCHES)
    figure = Figure(figsize=size, layout="constrained")
    panels = figure.subplots(1, len(result.radiation), sharey=True)
    rows, columns = len(result.basis), len(result.smaller_basis)
    marker = min(8.0, max(0.4, 0.75 * _HEIGHT_INCHES * _POINTS_PER_INCH / rows))
    for panel, (emitter, matrix) in zip(panels, result.radiation.items(), strict=True):
        entries = matrix.entries()
        x, y = [entry.column for entry in entries], [entry.row for entry in entries]
        panel.scatter(x, y, s=marker**2, marker="s", linewidths=0, color="#1f4e79", rasterized=True)
        panel.set(xlim=(-0.5, columns - 0.5), ylim=(rows - 0.5, -0.5))
        panel.set_title(
            f"$T_{{{emitter}}}$: {100 * len(x) / (rows * columns):.2g}% filled", size=10
        )
        panel.locator_params(integer=True, nbins=4)
    figure.suptitle(f"Radiation matrices: {result.title}")
    n, lines = result.problem.partons
    noun = "partons" if lines else "gluons"
    figure.supxlabel(f"basis vector of {n - 1} {noun}", size=10)
    figure.supylabel(f"basis vector of {n} {noun}", size=10)
    with written_whole(path) as file:
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=120)
