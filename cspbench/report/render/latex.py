"""Tables as LaTeX: a fragment to input, and a document that compiles alone."""

import re
from collections.abc import Iterable, Iterator, Sequence

from cspbench.report.model.listing import Listing
from cspbench.report.model.published import paper_methods
from cspbench.report.render.latex_fit import LONGEST_LINE, Panel, fit
from cspbench.report.render.latex_text import as_text, printed_length
from cspbench.report.tables.table import Entry, Group, Table

PACKAGES = r"\usepackage{booktabs,longtable,pdflscape}"


def table_latex(table: Table) -> str:
    """Return a landscape longtable, in the largest font that fits and in panels if none does."""
    size, panels = fit(table)
    lines = [
        "% Made by cspbench. Run LaTeX twice to settle the columns. The preamble needs:",
        f"% {PACKAGES}",
        r"\begin{landscape}",
        rf"\fontsize{{{size}}}{{{size + 2}}}\usefont{{T1}}{{lmr}}{{m}}{{n}}",
        "% Centre the table. It may reach into the margins, where a page number would be.",
        r"\pagestyle{empty}",
        r"\setlength{\LTleft}{0pt plus 1fill minus 1fill}\setlength{\LTright}{\LTleft}",
        r"\setlength{\LTcapwidth}{\linewidth}",
    ]
    for number, panel in enumerate(panels, start=1):
        part = f" Part {number} of {len(panels)}." if len(panels) > 1 else ""
        lines.append(rf"\setlength{{\tabcolsep}}{{{panel.padding:.1f}pt}}")
        lines += _longtable(panel, table.caption + part, table)
    notes = filter(None, [table.emphasis, *table.notes])
    lines += [r"\raggedright", *map(_paragraph, notes), r"\par", r"\end{landscape}"]
    return "\n".join(lines)


def listing_latex(listing: Listing) -> str:
    """Return a title, a longtable across an upright page, and the notes."""
    lines = [r"\begingroup\footnotesize\usefont{T1}{lmr}{m}{n}\raggedright"]
    lines.append(rf"\medskip\textbf{{{_paragraph(listing.title)}}}\par\nopagebreak")
    if listing.rows:
        layout = ("l" * listing.text_columns).ljust(len(listing.headings), "r")
        headings = [_stack(map(as_text, h.split("\n")), "b") for h in listing.folded_headings]
        widest = [max(cells, key=printed_length) for cells in zip(*listing.rows, strict=True)]
        lines += [
            r"\setlength{\tabcolsep}{4.5pt}",
            r"\setlength{\LTleft}{0pt plus 1fill minus 1fill}\setlength{\LTright}{\LTleft}",
            rf"\begin{{longtable}}{{{layout}}}",
            " & ".join(map(_wrapped, widest)) + r" \kill",  # as in `_longtable`
            r"\toprule " + " & ".join(headings) + r" \\ \midrule \endhead",
            r"\bottomrule \endfoot",
            *(" & ".join(map(_wrapped, row)) + r" \\" for row in listing.rows),
            r"\end{longtable}",
        ]
    lines += [_paragraph(note) + r"\par" for note in listing.notes]
    return "\n".join([f"% Made by cspbench. The preamble needs: {PACKAGES}", *lines, r"\endgroup"])


def latex_document(fragments: Sequence[str]) -> str:
    return "\n".join(
        [
            r"\documentclass[a4paper]{article}",
            r"\usepackage[T1]{fontenc}",
            r"\usepackage{lmodern}",
            r"\usepackage[margin=15mm]{geometry}",
            PACKAGES,
            r"\begin{document}",
            *fragments,
            r"\end{document}",
        ]
    )


def _longtable(panel: Panel, caption: str, table: Table) -> Iterator[str]:
    groups = panel.groups
    # An empty column parts each group from the next, as in the paper.
    layout = "c".join("".join("r" if s.numeric else "l" for s in g.series) for g in groups)
    span = rf"\multicolumn{{{len(layout)}}}{{l}}"
    yield rf"\begin{{longtable}}{{{layout}}}"
    yield rf"\caption[{{{as_text(table.label)}}}]{{{_paragraph(caption)}}} \\"
    # A hidden row of the widest entries all but lines the header up in the first pass.
    yield _row(groups, [_entry(entry) for entry in panel.widest]) + r" \kill"
    yield from (*_header(groups), r"\endfirsthead")
    yield rf"{span}{{\textit{{Continued from previous page}}}} \\"
    yield from (*_header(groups), r"\endhead")
    yield from (r"\midrule", rf"{span}{{\textit{{Continued on next page}}}} \\", r"\endfoot")
    yield from (r"\bottomrule", r"\endlastfoot")
    yield from _body(groups, table.names)
    yield r"\end{longtable}"


def _header(groups: Sequence[Group]) -> list[str]:
    titles, rules, first = [], [], 1
    for group in groups:
        last = first + len(group.series) - 1
        titles.append(rf"\multicolumn{{{len(group.series)}}}{{c}}{{{_title(group.title)}}}")
        if group.title:
            rules.append(rf"\cmidrule{{{first}-{last}}}")
        first = last + 2
    headings = _row(groups, [series.heading for group in groups for series in group.series])
    return [r"\toprule", " & & ".join(titles) + r" \\", "".join(rules), headings + r" \\ \midrule"]


def _body(groups: Sequence[Group], names: Sequence[str]) -> Iterator[str]:
    """Name a graph once above its values of k, and keep those rows on one page."""
    columns = [series.entries for group in groups for series in group.series]
    *rows, average = ([_entry(entry) for entry in row] for row in zip(*columns, strict=True))
    for index, row in enumerate(rows):
        if index > 0 and names[index] == names[index - 1]:
            row[0] = ""
        if index == len(rows) - 1:
            ending = r" \\* \midrule"
        else:
            ending = r" \\*" if names[index] == names[index + 1] else r" \\ \addlinespace"
        yield _row(groups, row) + ending
    yield _row(groups, average) + r" \\"


def _row(groups: Sequence[Group], cells: Sequence[str]) -> str:
    remaining = iter(cells)
    return " & & ".join(" & ".join(next(remaining) for _ in group.series) for group in groups)


def _title(title: str) -> str:
    text = _wrapped(title)
    if title.split(" ")[0] in paper_methods():
        text = re.sub(r"F(vp|h)", r"F\\textsubscript{\1}", text)
    return text if title in ("", "BestUB", "Best known") else rf"\textit{{{text}}}"


def _entry(entry: Entry) -> str:
    text = _wrapped(entry.text)
    if entry.bold:
        text = rf"\textbf{{{text}}}"
    if entry.underlined:
        text = rf"\underline{{{text}}}"
    if entry.spread:
        text += rf"$\pm${entry.spread}"
    return text + (rf"\,({','.join(entry.marks)})" if entry.marks else "")


def _wrapped(text: str) -> str:
    """Write a cell's text, in several lines if it is long."""
    return _stack(_pieces(text), "t")


def _stack(lines: Iterable[str], anchor: str) -> str:
    first, *rest = lines
    stack, side = r"\\".join([first, *rest]), "l" if anchor == "t" else "r"
    tabular = rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"
    return tabular if rest else first


def _paragraph(text: str) -> str:
    """Write running text, in which a line may break inside a long name."""
    return " ".join(r"\allowbreak{}".join(_pieces(word)) for word in text.split(" "))


def _pieces(text: str) -> list[str]:
    if printed_length(text) <= LONGEST_LINE:
        return [as_text(text)]
    pieces = [""]
    for word in re.findall(r"[^ ]* ?", text):
        if pieces[-1] and printed_length(pieces[-1] + word.rstrip()) > LONGEST_LINE:
            pieces.append("")
        for character in word:
            if printed_length(pieces[-1] + character.strip()) > LONGEST_LINE:
                pieces.append("")
            pieces[-1] += character
    return [as_text(piece.rstrip()) for piece in pieces]
