"""The cactus plot: how many runs each solver finishes within a given time."""

import os
from collections.abc import Mapping, Sequence

from satcore._base.errors import SatcoreError
from satcore._formats.backups import Kind, replacing

# Shapes tell the lines apart where colours do not.
_MARKERS = "osD^vPX*"
# A label is shown as typed, never read as a formula, and stays searchable text in an SVG file.
_PLAIN_TEXT = {"text.parse_math": False, "text.usetex": False, "svg.fonttype": "none"}
# What matplotlib puts near the start of an SVG, a PNG and a PDF file.
_SIGNATURES = (b"<dc:title>Matplotlib v", b"Software\0Matplotlib", b"%PDF-1.4\n%\xac\xdc \xab\xba")


def require_matplotlib() -> None:
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise SatcoreError("a plot needs matplotlib: pip install 'satcore[plot]'") from error


def draw_cactus(
    times: Mapping[str, Sequence[float | None]], time_limit: float, path: str | os.PathLike[str]
) -> None:
    """Draws a line for each label's times, None being unsolved. The suffix picks the format."""
    require_matplotlib()
    from matplotlib import style
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    with style.context(_PLAIN_TEXT):
        figure = Figure(figsize=(8, 5))
        axes = figure.subplots()
        for index, runs in enumerate(times.values()):
            solved = sorted(seconds for seconds in runs if seconds is not None)
            marker = _MARKERS[index % len(_MARKERS)]
            axes.plot(range(1, len(solved) + 1), solved, marker=marker, markersize=4, linewidth=1)
        axes.set_xlim(0, max(map(len, times.values())) + 0.5)
        axes.set_ylim(0, time_limit)
        axes.set_xlabel("runs solved")
        axes.set_ylabel("seconds per run")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
        axes.legend(axes.get_lines(), list(times), loc="upper left", bbox_to_anchor=(1.01, 1))
        try:
            with replacing(path, Kind("a plot", _is_plot)) as file:
                format = os.path.splitext(path)[1][1:]
                # A tight box grows to fit long labels.
                figure.savefig(file, format=format, dpi=150, bbox_inches="tight")
        except (OSError, ValueError) as error:
            raise SatcoreError(f"cannot write the plot {path}: {error}") from error


def _is_plot(head: bytes, name: str) -> bool:
    return any(signature in head[:1024] for signature in _SIGNATURES)
