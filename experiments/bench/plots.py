"""Log-log line plots, drawn only when a folder is given for them."""
from pathlib import Path
from typing import Optional

Series = dict[str, list[tuple[float, float]]]


def draw(folder: Optional[Path], name: str, x_label: str, y_label: str, series: Series) -> None:
    if folder is None:
        return
    from matplotlib.figure import Figure
    figure = Figure(figsize=(6.4, 4), dpi=110, layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    for label, points in series.items():
        style = "o-" if label.startswith("libife") else "s--"
        axes.loglog(*zip(*points), style, markersize=4, label=label)
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")
    folder.mkdir(parents=True, exist_ok=True)
    figure.savefig(folder / f"{name}.png")
