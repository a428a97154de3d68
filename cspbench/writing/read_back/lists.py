"""Stops one after another: a tour file of TSPLIB, or a bare list."""

from cspbench.reading.limits import MAX_STOPS
from cspbench.reading.names import names_in
from cspbench.reading.source import Source
from cspbench.reading.tsplib.sections import Section, split_sections
from cspbench.writing.read_back.stops import StopFinder, check_count

_END = ("-1", False)


def is_tsplib(source: Source, text: str) -> bool:
    file = split_sections(source, text)
    return bool(file.keys or file.sections)


def from_tsplib(
    source: Source, text: str, finder: StopFinder, n: int, *, has_rounds: bool
) -> list[list[int]]:
    file = split_sections(source, text)
    tours = _tours(source, file.section("TOUR_SECTION"), finder, has_rounds=has_rounds)
    # Some programs state the size of the tour, and some that of the instance.
    size = sum(map(len, tours))
    if size and (stated := file.count("DIMENSION")) not in (None, size, n):
        raise source.error(
            f"DIMENSION is {stated}, but the tour has {size} vertices and the instance {n}, so it "
            "may be cut short or for another instance; if not, correct or remove DIMENSION"
        )
    return tours


def from_list(
    source: Source, text: str, finder: StopFinder, *, has_rounds: bool
) -> list[list[int]]:
    return _tours(source, Section(1, text), finder, has_rounds=has_rounds)


def _tours(
    source: Source, section: Section, finder: StopFinder, *, has_rounds: bool
) -> list[list[int]]:
    tours: list[list[int]] = [[]]
    names = ((line, *name) for line, words in section.lines() for name in names_in(words, finder))
    for count, (line, name, is_quoted) in enumerate(names, 1):
        check_count(source, count - min(len(tours), MAX_STOPS), line)  # without the ends of rounds
        has_ended = len(tours) > 1 and not tours[-1]
        if (name, is_quoted) == _END:
            tours.append([])
        elif has_ended and name.upper() == "EOF":
            continue
        elif has_ended and not has_rounds:
            advice = "give one tour a file, or the limits of its rounds"
            raise source.error(f"more follows the tour's closing -1; {advice}", line)
        else:
            tours[-1].append(finder.find(name, line))
    return [tour for tour in tours if tour]
