"""Users' text, made safe to show on one line, in markup, or in a spreadsheet."""

import re
import unicodedata

# Controls, invisible formatting, lone surrogates, and line and paragraph separators.
_UNPRINTABLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}
# A spreadsheet in a decimal-comma locale starts a new cell at each semicolon.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Spell out each character that could steer a terminal, break a line or hide other text."""
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNPRINTABLE else character
        for character in text
    )


def for_markup(text: str) -> str:
    """Spell out only the characters that no XML or HTML file may hold, even if escaped."""
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)


def without_formulas(text: str) -> str:
    """Put an apostrophe wherever a spreadsheet would start to read a formula."""
    return _FORMULA_START.sub(r"\1'", text)
