"""The compiled search for sets of stops whose riders need more rounds than touch them."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.lists import Lists
from cspbench.jit.decorators import compiled, inlined, inner

_TENURE = 4  # steps for which a stop stays where it was put


class Family(NamedTuple):
    """Weighted sets of stops, and where they stand against the set that is being tried."""

    stops: Lists
    at_stop: Lists
    weights: Floats
    inside: Ints  # how many stops of each are in the set
    change: Floats  # in `total`, if each stop changed sides
    total: Floats  # its one entry is the weight of those that count


class Trial(NamedTuple):
    """A set of stops. A group counts if it lies within the set, and a round if it touches it."""

    is_inside: Bools
    groups: Family
    rounds: Family
    pull: Floats  # for a stop outside, its share of the groups that it would help to complete
    free_from: Ints  # the step from which each stop may change sides again
    capacity: float


class Finds(NamedTuple):
    sets: Bools
    lacks: Floats  # of rounds, for each set
    size: Ints  # its one entry counts the sets


@inlined
def _tally_group(trial: Trial, group: int, sign: float) -> None:
    groups = trial.groups
    first, end = groups.stops.start[group], groups.stops.start[group + 1]
    missing, load = end - first - groups.inside[group], sign * groups.weights[group]
    groups.total[0] += load * (missing == 0)
    share = load / max(missing, 1)
    for entry in range(first, end):
        stop = groups.stops.item[entry]
        if missing == 0:
            groups.change[stop] -= load
        elif not trial.is_inside[stop]:
            groups.change[stop] += load * (missing == 1)
            trial.pull[stop] += share


@inlined
def _tally_round(trial: Trial, number: int, sign: float) -> None:
    rounds = trial.rounds
    hits, value = rounds.inside[number], sign * rounds.weights[number]
    rounds.total[0] += value * (hits > 0)
    if hits < 2:
        for entry in range(rounds.stops.start[number], rounds.stops.start[number + 1]):
            stop = rounds.stops.item[entry]
            rounds.change[stop] += value if hits == 0 else -value * trial.is_inside[stop]


@inner
def _tally(trial: Trial, stop: int, sign: float, step: int) -> None:
    """Add or take back what the stop's groups and rounds give, after moving their counts."""
    groups, rounds = trial.groups, trial.rounds
    for entry in range(groups.at_stop.start[stop], groups.at_stop.start[stop + 1]):
        groups.inside[groups.at_stop.item[entry]] += step
        _tally_group(trial, groups.at_stop.item[entry], sign)
    for entry in range(rounds.at_stop.start[stop], rounds.at_stop.start[stop + 1]):
        rounds.inside[rounds.at_stop.item[entry]] += step
        _tally_round(trial, rounds.at_stop.item[entry], sign)


@inner
def _flip(trial: Trial, stop: int) -> None:
    _tally(trial, stop, -1.0, 0)
    trial.is_inside[stop] = not trial.is_inside[stop]
    _tally(trial, stop, 1.0, 1 if trial.is_inside[stop] else -1)


@inner
def _empty(trial: Trial) -> None:
    groups, rounds = trial.groups, trial.rounds
    groups.total[0] = rounds.total[0] = 0.0
    for stop in range(len(trial.is_inside)):
        trial.is_inside[stop], trial.free_from[stop] = False, 0
        groups.change[stop] = rounds.change[stop] = trial.pull[stop] = 0.0
    for group in range(len(groups.weights)):
        groups.inside[group] = 0
        _tally_group(trial, group, 1.0)
    for number in range(len(rounds.weights)):
        rounds.inside[number] = 0
        _tally_round(trial, number, 1.0)


@inner
def _note(trial: Trial, finds: Finds, least: float) -> float:
    """Keep the set, or one that differs by a stop, if it lacks more rounds than `least`."""
    groups, rounds, best, flipped = trial.groups, trial.rounds, least, -1
    for stop in range(len(trial.is_inside)):
        load, touches = groups.total[0] + groups.change[stop], rounds.total[0] + rounds.change[stop]
        lack = np.ceil(load / trial.capacity) - touches
        if lack > best + 1e-9:
            best, flipped = lack, stop
    if flipped >= 0 and finds.size[0] < len(finds.lacks):
        for stop in range(len(trial.is_inside)):
            finds.sets[finds.size[0], stop] = trial.is_inside[stop] != (stop == flipped)
        finds.lacks[finds.size[0]] = best
        finds.size[0] += 1
    return best


@inner
def _best_move(trial: Trial, grows: bool, step: int, greed: float) -> int:
    """Return the stop to add, or to drop, that leaves the most riders for the fewest rounds."""
    chosen, best = -1, -np.inf
    for stop in range(len(trial.is_inside)):
        if trial.is_inside[stop] != grows and trial.free_from[stop] <= step:
            load = trial.pull[stop] if grows else trial.groups.change[stop]
            merit = greed * load / trial.capacity - trial.rounds.change[stop]
            if merit > best:
                chosen, best = stop, merit
    return chosen


@compiled
def walk(trial: Trial, finds: Finds, seeds: Ints, greeds: Floats, dwell: int, least: float) -> int:
    """From each seed, grow a set to all the stops, and shrink it from that seed again.

    Whenever its riders pass a multiple of the capacity, which is where a set lacks the most, it
    goes back and forth for `dwell` steps. Returns the number of steps.
    """
    n, steps = len(trial.is_inside), 0
    for run in range(len(seeds)):
        _empty(trial)
        for grows in (True, False):
            stop, full, left, best = seeds[run], -1.0 if grows else np.inf, 0, least
            while stop >= 0:
                _flip(trial, stop)
                steps += 1
                trial.free_from[stop] = steps + _TENURE
                needed = np.ceil(trial.groups.total[0] / trial.capacity)
                if left == 0 and needed > 0 and (needed - 1 > full if grows else needed <= full):
                    full, left, best = needed - 1, dwell, least
                best = _note(trial, finds, best)
                stop = -1
                if left > 0:
                    left -= 1
                    stop = _best_move(trial, needed <= full, steps, greeds[run])
                if stop < 0:
                    stop = _best_move(trial, grows, steps + n + _TENURE, greeds[run])
    return steps


@compiled
def shrink(groups: Lists, at_stop: Lists, loads: Ints, is_inside: Bools, spare: int) -> None:
    """Drop stops from a set, those with the least captive load first, until `spare` is used up."""
    is_within, loss = np.ones(len(loads), np.bool_), np.zeros(len(is_inside), np.int64)
    for group in range(len(loads)):
        for entry in range(groups.start[group], groups.start[group + 1]):
            is_within[group] &= is_inside[groups.item[entry]]
        for entry in range(groups.start[group], groups.start[group + 1]):
            loss[groups.item[entry]] += loads[group] * is_within[group]
    while True:
        chosen = -1
        for stop in range(len(loss)):
            is_inside[stop] &= loss[stop] > 0
            if is_inside[stop] and (chosen < 0 or loss[stop] < loss[chosen]):
                chosen = stop
        if chosen < 0 or loss[chosen] > spare:
            return
        spare -= loss[chosen]
        for place in range(at_stop.start[chosen], at_stop.start[chosen + 1]):
            group = at_stop.item[place]
            if is_within[group]:
                is_within[group] = False
                for entry in range(groups.start[group], groups.start[group + 1]):
                    loss[groups.item[entry]] -= loads[group]
