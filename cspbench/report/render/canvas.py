"""The look that all figures share, and their files."""

import io
import warnings
from collections.abc import Callable
from pathlib import Path

from matplotlib import rcParams, style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from cspbench.printable import for_markup, printable
from cspbench.report.render.fonts import families_for, font_for, fonts_for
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
    keeps_text = {"svg.fonttype": "none"} if form == "svg" else {}
    with style.context(["default", _STYLE, keeps_text]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure()
        paint(figure.subplots())
        for text in figure.findobj(Text):
            text.set_fontfamily(families_for(text.get_text()))
            if not all(font.is_truetype for font in fonts_for(text.get_text())):
                rcParams["pdf.fonttype"] = 3
        figure.savefig(data, format=form, metadata=_METADATA[form])
    return data.getvalue()


def save(path: Path, paint: Painter) -> None:
    write_output(path, render(paint, figure_format(path)))


def label(text: str) -> str:
    """Return text that can be drawn: a character that no font has becomes its code point.

    In SVG it stays, for the viewer's fonts to draw.
    """
    text = for_markup(printable(text))
    if rcParams["svg.fonttype"] != "none":
        text = "".join(c if font_for(c) else f"[U+{ord(c):04X}]" for c in text)
    half = _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[-half:]}"
