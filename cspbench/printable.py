"""Users' text, made safe to show on one line."""

import unicodedata

# Controls, invisible formatting, lone surrogates, and line and paragraph separators.
_UNPRINTABLE = {"Cc", "Cf", "Cs", "Zl", "Zp"}


def printable(text: str) -> str:
    """Spell out each character that could steer a terminal, break a line or hide other text."""
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1] if unicodedata.category(character) in _UNPRINTABLE else character
        for character in text
    )
