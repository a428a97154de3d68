"""Tables as LaTeX: a fragment to input, and a document that compiles alone."""

import re
from collections.abc import Iterator, Sequence

from cspbench.report.cells import Entry
from cspbench.report.latex_text import as_text, printed_length
from cspbench.report.panels import split_into_panels
from cspbench.report.published import paper_methods
from cspbench.report.table import Group, Series, Table

PACKAGES = r"\usepackage{booktabs,longtable,pdflscape}"
# The long side of US Letter is 795 pt, and that of A4 is 845 pt.
_ROOM = 750
# For each font size, largest first: a bold digit's width in Latin Modern, and the column padding.
_SIZES = {9: (5.33, 3.0), 8: (4.90, 2.5), 7: (4.60, 2.0), 6: (4.15, 1.4)}
_NAME_LINE = 24


def table_latex(table: Table) -> str:
    """Return a landscape longtable, in the largest font that fits and in panels if none does."""
    for size in _SIZES:
        room = _ROOM - _width(table.stub, size) - _width(table.known, size)
        if sum(_width(group, size) for group in table.methods) <= room:
            break
    panels = split_into_panels(table.methods, lambda group: _width(group, size), room)
    lines = [
        f"% Made by cspbench. The preamble needs {PACKAGES}",
        r"\begin{landscape}",
        rf"\fontsize{{{size}}}{{{size + 2}}}\usefont{{T1}}{{lmr}}{{m}}{{n}}",
        rf"\setlength{{\tabcolsep}}{{{_SIZES[size][1]}pt}}",
        "% Centre the table, also when it reaches into the margins.",
        r"\setlength{\LTleft}{0pt plus 1fill minus 1fill}\setlength{\LTright}{\LTleft}",
        r"\setlength{\LTcapwidth}{\linewidth}",
    ]
    for number, panel in enumerate(panels, start=1):
        part = f" Part {number} of {len(panels)}." if len(panels) > 1 else ""
        lines += _longtable([table.stub, table.known, *panel], table.caption + part, table)
    notes = ["Bold is a row's best LB, and an underlined gap is zero.", *table.notes]
    lines += [r"\raggedright", *(rf"{as_text(note)}\par" for note in notes), r"\end{landscape}"]
    return "\n".join(lines)


def latex_document(fragments: Sequence[str]) -> str:
    return "\n".join(
        [
            r"\documentclass[a4paper]{article}",
            r"\usepackage[T1]{fontenc}",
            r"\usepackage{lmodern}",
            r"\usepackage[margin=15mm]{geometry}",
            PACKAGES,
            r"\pagestyle{empty}",
            r"\begin{document}",
            *fragments,
            r"\end{document}",
        ]
    )


def _longtable(groups: Sequence[Group], caption: str, table: Table) -> Iterator[str]:
    series = [series for group in groups for series in group.series]
    # An empty column parts each group from the next, as in the paper.
    layout = "c".join("".join("r" if s.numeric else "l" for s in g.series) for g in groups)
    span = rf"\multicolumn{{{len(layout)}}}{{l}}"
    yield rf"\begin{{longtable}}{{{layout}}}"
    yield rf"\caption[{{{as_text(table.label)}}}]{{{as_text(caption)}}} \\"
    # A hidden row of the widest entries lines the header up with the body in the first pass.
    yield _row(groups, [_entry(max(s.entries, key=_digits)) for s in series]) + r" \kill"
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
    return text if title in ("", "BestUB") else rf"\textit{{{text}}}"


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
    if printed_length(text) <= _NAME_LINE:
        return as_text(text)
    lines = [""]
    for character in text:
        if printed_length(lines[-1] + character) > _NAME_LINE:
            lines.append("")
        lines[-1] += character
    stack = r"\\".join(map(as_text, lines))
    return rf"\begin{{tabular}}[t]{{@{{}}l@{{}}}}{stack}\end{{tabular}}"


def _width(group: Group, size: int) -> float:
    """Estimate a group's width in points, with the empty column beside it."""
    digit, padding = _SIZES[size]
    digits = max(_digits(Entry(group.title)), sum(map(_widest, group.series)))
    return digits * digit + 2 * padding * (len(group.series) + 1)


def _widest(series: Series) -> float:
    return max(map(_digits, [Entry(series.heading), *series.entries]))


def _digits(entry: Entry) -> float:
    """Estimate an entry's width in bold digits."""
    text = entry.text[:_NAME_LINE] + entry.spread
    width = min(printed_length(entry.text), _NAME_LINE) + len(entry.spread)
    width += 0.5 * sum(map(str.isupper, text)) - 0.42 * (text.count(".") + text.count(","))
    width += 1.6 * bool(entry.spread) + 1.6 * (len(entry.marks) + bool(entry.marks))
    return width if entry.bold else 0.88 * width
