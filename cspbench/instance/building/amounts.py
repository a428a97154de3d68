"""What the user typed, in the unit of the table that it is for."""

from fractions import Fraction

from cspbench.instance.options import Amount
from cspbench.reading.headings import TIME_UNITS
from cspbench.reading.source import Source, quote
from cspbench.reading.units import ratio, split_amount

KINDS = ("times", "distances", "money")


def amount_in(
    source: Source, what: str, amount: Amount, unit: str, table: str = "travel"
) -> Fraction:
    """Return it exactly as it is written, so that 1327.1 is no less than 13271 tenths."""
    if not isinstance(amount, str):
        return Fraction(str(amount))
    number, given = split_amount(amount)
    return number * factor(source, f"{what} {amount}", given, unit, table)


def unit_of_table(source: Source, table: str, own: str, given: str | None) -> str:
    if own and given not in (None, own):
        raise source.error(f"--{table}-unit is {given}, but the file of the {table} says {own}")
    return own or given or ""


def is_in(amount: Amount | None, unit: str) -> bool:
    """Say whether it has a unit of this one's kind."""
    return isinstance(amount, str) and ratio(split_amount(amount)[1], unit) is not None


def factor(source: Source, what: str, given: str, unit: str, table: str) -> Fraction:
    """Return what turns `what`, which is in the `given` unit if it has one, into the table's.

    A column that is only known to be of some kind is in the table's unit, if that is of the kind.
    """
    kind = "times" if unit in TIME_UNITS else "distances"
    if not given or (given in KINDS and (not unit or given == kind)):
        return Fraction(1)
    if not unit:
        cause = f"{what} has a unit, but that of the {table} is not known"
        raise source.error(f"{cause}; say it, as with --{table}-unit {given}, or use bare numbers")
    if given in KINDS or (found := ratio(given, unit)) is None:
        is_slow = table == "travel" and (given == "times" or ratio(given, "s"))
        fix = "; give a speed, as with --speed 40km/h" * bool(is_slow)
        raise source.error(f"{what} is in {given}, but the {table} is in {unit}{fix}")
    return found


def minutes_per_unit(source: Source, speed: str, unit: str) -> float:
    number, given = split_amount(str(speed))
    if not number > 0 or not ratio(given, "km/h"):
        raise source.error(
            f"--speed must be above 0 and have a unit, as 40km/h has, not {quote(speed)}"
        )
    if not unit:
        raise source.error("--speed needs the unit of the travel; say it, as with --travel-unit km")
    if (pace := ratio(given, f"{unit}/min")) is None:
        raise source.error(
            f"--speed turns lengths into minutes, but the travel is in {unit} already"
        )
    return float(1 / (number * pace))
