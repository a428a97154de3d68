"""Which columns of a table hold the values of sites, and what those are."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from cspbench.errors import InputError
from cspbench.instance.building.sites import Sites, visit_meant
from cspbench.instance.options import Options
from cspbench.reading.cells.header import Records
from cspbench.reading.headings import (
    NOT_VISITED,
    bare,
    columns_headed,
    heads,
    label_rank,
    measure_of,
    names_money,
    unit_of,
)
from cspbench.reading.numbers import NOT_LISTED, flag, is_number, read_costs
from cspbench.reading.source import NO_COLUMN, quote
from cspbench.reading.tables.axes import is_axis

ROLES = ("visit", "required", "depot", "demand", "visit_cost", "weight", "radius")

_EMPTY = NOT_LISTED - {"x", "X", "inf", "Inf", "INF", "∞"}
_ZERO = re.compile(r"0+(?:[.,]0*)?")
_TELLING_WORDS = {"required", "optional"}
_OUR_WORDS = {*_TELLING_WORDS, "never", "depot"}
_NEAR_IN_SITES = {"visit_cost": "cost|servic", "visit": "vis|requir|depot", "demand": "dema"}


@dataclass
class SiteColumns:
    """The columns of one file, which `are_sites` if it is that of --sites."""

    records: Records
    options: Options
    are_sites: bool

    @cached_property
    def found(self) -> dict[str, int]:
        """Those that the user named, or that have a heading of ours, in the order of `ROLES`."""
        source, headings = self.records.source, self.records.headings
        named, columns = source.named(headings, *source.columns), dict[str, int]()
        for role in self._roles:
            found = [c for c in self._headed_for(role) if c not in named.values()]
            if role in source.columns:
                found = [named[role]] if role in named else []
            if len(names := [headings[column] for column in found]) > 1:
                if names[0].casefold() == names[1].casefold():
                    raise source.error(f"two columns are headed {names[0]}", self.records.line)
                raise source.choice(role, names, self.records.line)
            columns |= dict(zip([role], found, strict=False))
        return columns

    def apply(
        self, sites: Sites, vertices: Sequence[int], taken: Collection[str]
    ) -> dict[str, str]:
        """Set the values, and return the headings that gave any. Those `taken` have other uses."""
        source, used = self.records.source, dict[str, str]()
        for role, column in self.found.items():
            heading, is_named = self.records.headings[column], role in source.columns
            if role == "demand" and not is_named and self._counts_people(column, sites):
                self._exempt_the_empty(sites, vertices, column)
                if "weight" in self.found or "weight" in source.columns:
                    continue
                role = "weight"
            elif role == "weight" and heads(heading, "demand") and "demand" not in source.columns:
                self._exempt_the_empty(sites, vertices, column)
            weights = sites.amounts["weight"].copy()
            try:
                self._set(sites, vertices, role, column)
                used |= {role: heading} if is_named or self._filled(column) else {}
            except InputError as error:
                # Where no weight matters, the column may well mean something else.
                matters = self.options.weighs and sites.demands[vertices].any()
                if role == "weight" and not is_named and not matters:
                    sites.amounts["weight"] = weights
                elif self.are_sites or is_named or "--column" in str(error):
                    raise
                else:
                    fix = source.naming((role, NO_COLUMN))
                    raise InputError(f"{error}; to pass over that column, give {fix}") from None
        self._refuse_near_misses(taken)
        return used

    def refuse_unused_weights(self, taken: Collection[str]) -> None:
        """Counting homes in place of people would answer another question."""
        source, line, headings = self.records.source, self.records.line, self.records.headings
        likely = columns_headed(headings, "weight", "people")
        for column in [*likely, *range(len(headings))]:
            heading, cells = headings[column], self._filled(column)
            is_a_code = label_rank(heading) is not None and not heads(heading, "no code")
            is_other = heads(heading, "no weight", "location type", "radius", *ROLES[:3])
            amounts = [cell for cell in cells if is_number(cell.strip("<>%~ ")) and cell[0] != "-"]
            is_unused = not (heading in ("", *taken) or is_a_code or is_other or is_axis(heading))
            if is_unused and 2 * len(amounts) > len(cells) and {*cells} != {"1"}:
                cause = f"the weights may be {quote(heading)}, or all alike"
                fix = source.naming(("weight", heading))
                raise source.error(f"{cause}; give {fix}, or --weight 1", line)
        for column in (column for column in likely if not self._filled(column)):
            cause = f"the column {quote(headings[column])} is empty"
            raise source.error(f"{cause}; fill it in, or give --weight 1 to count places", line)

    @property
    def _roles(self) -> Sequence[str]:
        roles = ("demand", "weight", "radius") if self.records.source.layer == "homes" else ROLES
        return roles if self.options.rules in ([], ["radius"]) else roles[:-1]

    def _filled(self, column: int) -> list[str]:
        return [cell for cell in self.records.column(column) if cell not in _EMPTY]

    def _headed_for(self, role: str) -> list[int]:
        records, headings = self.records, self.records.headings
        found = columns_headed(headings, role)
        if role == "depot":  # A name or a number under it says which depot a stop belongs to.
            return [c for c in found if {*map(flag, records.column(c))} == {True, False}]
        if role == "weight":
            found = [column for column in found if self._filled(column)]
            plain = [column for column in found if bare(headings[column]) == role]
            return plain or (found if self.options.weighs else found[:1])
        if role == "visit" and not found:  # Our own words need no heading of ours.
            words = [{*map(str.casefold, cells)} - {""} for cells in records.first_columns()]
            found = [c for c, one in enumerate(words) if _TELLING_WORDS <= one <= _OUR_WORDS]
            return [column for column in found if not heads(headings[column], "required")]
        return found

    def _set(self, sites: Sites, vertices: Sequence[int], role: str, column: int) -> None:
        source, heading = self.records.source, self.records.headings[column]
        rows = zip(vertices, self.records.lines, self.records.column(column), strict=True)
        if not (filled := [row for row in rows if row[2] not in _EMPTY]):
            return
        whose, lines, cells = map(list, zip(*filled, strict=True))
        values = cells
        if role in ("required", "depot") or (role == "visit" and heads(heading, "required")):
            yes = bare(heading) not in ("optional", "notrequired")
            meanings = {yes: "depot" if role == "depot" else "required"}
            values = [
                cell if (said := flag(cell)) is None else meanings.get(said) for cell in cells
            ]
            if role != "visit":
                self._refuse_other_visit(role, heading, dict(zip(lines, values, strict=True)))
            # The other answer undoes an earlier file's "required", but leaves a depot or a home.
            for vertex, value in zip(whose, values, strict=True):
                if value is None and role != "depot" and vertex not in sites.depots:
                    sites.is_required[vertex] = False
            role = "visit"
        elif role == "visit":
            self._refuse_bare_no(heading, cells, has_blanks=len(cells) < len(vertices))
        else:
            is_served = (sites.demands > 0 if self.are_sites else sites.is_home)[whose].all()
            if role == "radius" and role not in source.columns and not is_served:
                cause = "may be how far a place is from its stop at most, or how far a stop reaches"
                raise self._doubt(heading, cause, role)
            batch = lines, "\0".join(cells)
            (numbers,), unit = read_costs(source, [batch], self.records.usual_mark, heading)
            values, unit = numbers.tolist(), unit or unit_of(heading) or measure_of(heading) or ""
            if unit := "money" if names_money(heading) else unit:
                sites.units.append((role, source, heading, unit, whose))
        for vertex, line, value in zip(whose, lines, values, strict=True):
            if value is not None:
                sites.set(source, vertex, role, value, line)

    def _exempt_the_empty(self, sites: Sites, vertices: Sequence[int], column: int) -> None:
        """A demand of no people needs no cover, just as one of no stops."""
        for vertex, cell in zip(vertices, self.records.column(column), strict=True):
            if _ZERO.fullmatch(cell):
                sites.demands[vertex] = 0

    def _refuse_other_visit(self, role: str, heading: str, said: Mapping[int, str | None]) -> None:
        """`said` has what each line says under the heading, which is None for a no."""
        records = self.records
        visits = records.column(self.found["visit"]) if "visit" in self.found else ()
        for line, cell in zip(records.lines, visits, strict=False):
            opposite = "never" if said.get(line) else "required" if role == "required" else ""
            if line in said and visit_meant(cell) == opposite:
                claim = "is made" if said[line] else "need not be made"
                cause = f"the visit is {quote(cell)}, but {quote(heading)} says that it {claim}"
                raise records.source.error(cause, line)

    def _refuse_bare_no(self, heading: str, cells: list[str], *, has_blanks: bool) -> None:
        source, others = self.records.source, {visit_meant(c) for c in cells if flag(c) is None}
        is_plain = others & {"optional", "never"} or ("required" in others and has_blanks)
        if False in map(flag, {*cells}) and not is_plain:
            cause = f"under {quote(heading)}, no may mean optional or never"
            fix = f"give {source.naming(('required', heading))} for optional, or else write never"
            raise source.error(f"{cause}; {fix}", self.records.line)

    def _doubt(self, heading: str, cause: str, role: str, other: str | None = None) -> InputError:
        """The column has this role, or else the other, or none."""
        readings = (role, heading), (other, heading) if other else (role, NO_COLUMN)
        source, line = self.records.source, self.records.line
        return source.doubt(f"{quote(heading)} {cause}", *readings, line=line)

    def _counts_people(self, column: int, sites: Sites) -> bool:
        """Ours is a number of stops, but to many a planner a demand is people."""
        records, cells = self.records, {*self._filled(column)}
        if not cells or not all(map(is_number, cells)):
            return False
        batch, heading = ([records.line or 1], "\0".join(cells)), records.headings[column]
        (values,), _ = read_costs(records.source, [batch], records.usual_mark)
        is_too_many = values.max() > np.count_nonzero(~sites.is_home)
        if not self.are_sites and (is_too_many or (values % 1).any()):
            return True
        if is_too_many or (values.max() > 1 and not self.are_sites):
            cause = "may count people, or the stops that must serve each place"
            raise self._doubt(heading, cause, "weight", "demand")
        return False

    def _refuse_near_misses(self, taken: Collection[str]) -> None:
        """Refuse an unused column that is headed nearly like a role that has none."""
        source, headings = self.records.source, self.records.headings
        lacking = [role for role in self._roles if role not in (*self.found, *source.columns)]
        unused = [c for c, one in enumerate(headings) if one not in taken]
        unused = sorted({*unused} - {*self.found.values()})
        for column in unused if "visit" in self._roles and "visit" not in source.columns else ():
            self._refuse_near_visits(column)
        for column, role in product(unused, lacking):
            if _is_near(headings[column], role, source.layer) and self._filled(column):
                cause = f"may be the {role.replace('_', ' ')}, or something else"
                raise self._doubt(headings[column], cause, role)

    def _refuse_near_visits(self, column: int) -> None:
        source, headings = self.records.source, self.records.headings
        heading, words = headings[column], {*map(str.casefold, self._filled(column))}
        cause = "may say which stops are visited, or something else"
        if re.fullmatch(NOT_VISITED, bare(heading)) and any(flag(w) is not None for w in words):
            ours = headings[self.found["visit"]] if "visit" in self.found else NO_COLUMN
            fix = "write required, optional or never under the heading visit in its place"
            other = f"give {source.naming(('visit', ours))}"
            raise source.error(f"{quote(heading)} {cause}; {fix}, or {other}", self.records.line)
        if "visit" not in self.found and words <= _OUR_WORDS and words & {"required", "never"}:
            raise self._doubt(heading, cause, "visit")


def _is_near(heading: str, role: str, layer: str | None) -> bool:
    if role == "radius":
        return layer in ("homes", "sites") and heads(heading, "near radius")
    stems = _NEAR_IN_SITES.get(role) if layer == "sites" else None
    if stems and re.search(stems, bare(heading)):
        return True
    return role == "visit_cost" and heads(heading, "near visit_cost")
