"""The look that all figures share, and their files."""

import io
from collections.abc import Callable
from functools import cache
from pathlib import Path

from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cspbench.printable import printable
from cspbench.writing.destinations import format_of
from cspbench.writing.files import write_output

ACCENT = "#0b5394"

Painter = Callable[[Axes], None]

# Without a date, the same figure is the same bytes.
_METADATA: dict[str, dict[str, str | None]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}
_STYLE = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "figure.figsize": (6.0, 3.8),
    "font.size": 9,
    "grid.color": "0.9",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "savefig.bbox": "tight",
    "savefig.dpi": 300,
    "svg.hashsalt": "cspbench",
    "text.parse_math": False,  # a name with dollar signs is text
}
_LONGEST_LABEL = 100


def figure_format(path: Path) -> str:
    """Return the format that a file's name asks for, or raise `InputError`."""
    return format_of(path, [f".{form}" for form in _METADATA]).removeprefix(".")


def render(paint: Painter, form: str) -> bytes:
    data = io.BytesIO()
    with style.context(["default", _STYLE]):
        figure = Figure()
        paint(figure.subplots())
        figure.savefig(data, format=form, metadata=_METADATA[form])
    return data.getvalue()


def save(path: Path, paint: Painter) -> None:
    write_output(path, render(paint, figure_format(path)))


def label(text: str) -> str:
    """Return text that the font can draw: a character that it lacks becomes its code point."""
    glyphs = _glyphs()
    text = "".join(c if ord(c) in glyphs else f"[U+{ord(c):04X}]" for c in printable(text))
    half = _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[-half:]}"


@cache
def _glyphs() -> frozenset[int]:
    return frozenset(font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap())
