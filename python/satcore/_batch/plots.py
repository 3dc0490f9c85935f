"""The cactus plot, of how many runs each solver finishes in a given time, and the scatter plot."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from satcore._base.errors import SatcoreError
from satcore._formats.backups import Kind, replacing

Times = Sequence[float | None]  # None is unsolved

# Shapes tell the lines apart where colours do not. The colours are Okabe and Ito's.
_MARKERS = "osD^vPX*"
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_STYLE = {
    # A label is shown as typed, never read as a formula, and stays searchable text.
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.alpha": 0.3,
}
# What matplotlib puts near the start of an SVG, a PNG and a PDF file.
_SIGNATURES = (b"<dc:title>Matplotlib v", b"Software\0Matplotlib", b"%PDF-1.4\n%\xac\xdc \xab\xba")
_MOST_MARKERS = 100  # on a line
_UNSOLVED_AT = 1.6  # times the limit


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise SatcoreError("a plot needs matplotlib: pip install 'satcore[plot]'") from error


def draw_cactus(times: Mapping[str, Times], time_limit: float, path: str) -> None:
    with _axes(path, (6, 4)) as axes:
        for index, runs in enumerate(times.values()):
            solved = sorted(seconds for seconds in runs if seconds is not None)
            every = 1 + len(solved) // _MOST_MARKERS
            axes.plot(range(1, len(solved) + 1), solved, markevery=every, lw=1, **_look(index))
        axes.set(xlim=(0, max(map(len, times.values())) + 0.5), ylim=(0, time_limit))
        axes.set(xlabel="runs solved", ylabel="seconds per run")
        axes.xaxis.get_major_locator().set_params(integer=True)
        axes.legend(axes.get_lines(), list(times), loc="upper left")


def draw_scatter(
    times: Mapping[str, Times], answers: Sequence[str], limit: float, path: str
) -> None:
    """The first solver goes up. A run that is unsolved stands beyond the line of the limit."""
    (first, ups), (second, acrosses) = times.items()
    least = min([limit / 10, *(seconds for seconds in (*ups, *acrosses) if seconds)]) / 1.5
    with _axes(path, (4.5, 4.5)) as axes:
        for index, answer in enumerate(("SAT", "UNSAT")):
            chosen = [place for place, each in enumerate(answers) if each == answer]
            x, y = (
                [
                    _UNSOLVED_AT * limit if each[i] is None else max(each[i] or 0, least)
                    for i in chosen
                ]
                for each in (acrosses, ups)
            )
            if chosen:
                axes.plot(x, y, linestyle="", label=answer, fillstyle="none", **_look(index))
        ends = least, 1.3 * _UNSOLVED_AT * limit
        axes.plot([least, limit], [least, limit], color="grey", lw=0.8, zorder=1)
        axes.plot(
            [least, limit, limit], [limit, limit, least], "--", color="grey", lw=0.8, zorder=1
        )
        axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal")
        axes.set(xlabel=f"{second}, seconds", ylabel=f"{first}, seconds")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
        if any(answers):
            axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)


def _look(index: int) -> dict[str, Any]:
    marker, colour = _MARKERS[index % len(_MARKERS)], _COLOURS[index % len(_COLOURS)]
    return {"marker": marker, "markersize": 4, "color": colour}


@contextmanager
def _axes(path: str, size: tuple[float, float]) -> Iterator[Any]:
    """What is drawn on them is saved. The suffix picks the format."""
    require_matplotlib()
    from matplotlib import style
    from matplotlib.figure import Figure

    with style.context(_STYLE):
        figure = Figure(figsize=size)
        yield figure.subplots()
        try:
            with replacing(path, Kind("a plot", _is_plot)) as file:
                format = os.path.splitext(path)[1][1:]
                # A tight box grows to fit long labels.
                figure.savefig(file, format=format, dpi=200, bbox_inches="tight")
        except (OSError, ValueError) as error:
            raise SatcoreError(f"cannot write the plot {path}: {error}") from error


def _is_plot(head: bytes, name: str) -> bool:
    return any(signature in head[:1024] for signature in _SIGNATURES)
