"""Any text as ASCII LaTeX that pdflatex prints in a T1 font.

pylatexenc 2.11 does not fit: 711 of its 1,540 replacements, all Cyrillic among them, need further
packages or stop pdflatex, and it leaves `[`, `*` and `--` to be read as markup.
"""

import re
import unicodedata

from cspbench.printable import printable

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
_MATHEMATICS = {
    **dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", _GREEK.split(), strict=True)),
    "±": "pm",
    "×": "times",
    "≤": "leq",
    "≥": "geq",
    "∞": "infty",
    "→": "to",
}
_COMMANDS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{
        character: f"\\{command}{{}}"
        for character, command in {
            "\\": "textbackslash",
            "^": "textasciicircum",
            "~": "textasciitilde",
            "<": "textless",
            ">": "textgreater",
            "|": "textbar",
            '"': "textquotedbl",
            "`": "textasciigrave",
            "–": "textendash",
            "—": "textemdash",
            "’": "textquoteright",
            "‘": "textquoteleft",
            "“": "textquotedblleft",
            "”": "textquotedblright",
            "…": "ldots",
            "€": "texteuro",
            "£": "pounds",
            "°": "textdegree",
            "ß": "ss",
            "ı": "i",
            **dict(zip("æœøłðþđ", ("ae", "oe", "o", "l", "dh", "th", "dj"), strict=True)),
            **dict(zip("ÆŒØŁÐÞĐ", ("AE", "OE", "O", "L", "DH", "TH", "DJ"), strict=True)),
        }.items()
    },
    # In braces, these cannot be taken for an argument of the line break before them.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    **{character: f"$\\{command}$" for character, command in _MATHEMATICS.items()},
    **{c: rf"\textcommabelow{{{letter}}}" for c, letter in zip("șțȘȚ", "stST", strict=True)},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327\u0328",
        "`'^~=u.\"rHvdck",
        strict=True,
    )
)
_PLAIN = re.compile("[A-Za-z0-9. ]*")  # nearly every cell of a table
_LIGATURE = re.compile(r"([-,'])(?=\1)")


def as_text(text: str) -> str:
    """Escape text. A character that the font lacks becomes its code point, as in [U+4E2D]."""
    if _PLAIN.fullmatch(text):
        return text
    characters = unicodedata.normalize("NFC", printable(text))
    return _LIGATURE.sub(r"\1{}", "".join(map(_character, characters)))


def printed_length(text: str) -> int:
    """Return how many characters `as_text` prints."""
    return len(text) + len("U+0000]") * as_text(text).count("{[}U+")


def _character(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if character.isascii():
        return character
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return f"\\{_ACCENTS[accent]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"
