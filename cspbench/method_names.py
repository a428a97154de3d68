"""The names of our own methods, which a report can spell out without loading any."""

# Each name, with its spelling that needs no shell quoting.
SHORT_SPELLINGS = {
    "CSP-I": "i",
    "CSP-I&Fvp": "fvp",
    "CSP-I&Fh": "fh",
    "CSP-I&Fvp-X": "fvp-x",
    "CSP-I&Fh-X": "fh-x",
    "CSP-Priced": "priced",
    "CSP-Fleet": "fleet",
    "Compact": "compact",
}
OUR_METHODS = {
    spelling.casefold(): name
    for name, short in SHORT_SPELLINGS.items()
    for spelling in (name, short)
}
