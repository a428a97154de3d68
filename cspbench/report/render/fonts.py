"""Fonts for users' names: matplotlib's own, and for other scripts whichever the machine has."""

import logging
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from matplotlib import font_manager

_OWN = "DejaVu Sans"


class Font(NamedTuple):
    family: str
    is_truetype: bool


def families_for(text: str) -> list[str]:
    """Return the families to draw a text with. The last lets the viewer of an SVG file choose."""
    return [*dict.fromkeys([_OWN, *(font.family for font in fonts_for(text))]), "sans-serif"]


def fonts_for(text: str) -> list[Font]:
    return [font for font in map(font_for, dict.fromkeys(text)) if font]


@cache
def font_for(character: str) -> Font | None:
    own = font_manager.findfont(font_manager.FontProperties(family=[_OWN]))
    if character == "\n" or font_manager.get_font(own).get_char_index(ord(character)):
        return Font(_OWN, is_truetype=True)
    return next((_enrolled(path) for path, codes in _machines() if ord(character) in codes), None)


@cache
def _machines() -> list[tuple[str, frozenset[int]]]:
    """Return the machine's fonts and their characters, with plain ones without serifs first.

    Matplotlib's own list is not used, as it lacks those that were installed after its first use.
    """
    found = []
    for path in font_manager.findSystemFonts():
        with suppress(OSError, RuntimeError):  # such as a font of bitmaps
            font = font_manager.get_font(path)
            if font.scalable and "lastresort" not in font.family_name.replace(" ", "").lower():
                is_plain = font.style_name in ("Regular", "Book", "Medium")
                rank = not is_plain, "Serif" in font.family_name, -font.num_glyphs, path
                found.append((rank, path, frozenset(font.get_charmap())))
    return [(path, codes) for _, path, codes in sorted(found)]


@cache
def _enrolled(path: str) -> Font:
    font_manager.fontManager.addfont(path)
    logging.getLogger(font_manager.__name__).setLevel(logging.ERROR)  # It may have no bold.
    with Path(path).open("rb") as file:
        is_truetype = b"CFF" not in file.read(512)  # the name of a table in the file's index
    return Font(font_manager.get_font(path).family_name, is_truetype)
