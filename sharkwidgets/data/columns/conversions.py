"""Lengths of one kind, such as total length, turned into another before they are fitted."""

import pandas as pd

from ...core.ageing.conversion import LengthConversion, fit_conversion
from ...core.errors import DataError, Remedy
from ...core.sample import Sample
from ...core.text import plural
from ...core.units import CM_PER, Units, length_factor, measure_of
from ..table import Table
from . import roles
from .finding import candidates
from .units import measure_of_column, sizes_in

AS_MEASURED = Remedy("Use the lengths as they were measured", convert=None)


def length_columns(table: Table) -> dict[str, str]:
    """The columns that hold a body length, each with its kind, such as "Fork length"."""
    return {name: measure_of_column(table, name) for name in candidates(table, roles.BODY_LENGTH)}


def _equation(line: LengthConversion) -> str:
    return (
        f"{line.target} = {line.slope:.4g} × {line.source} {'+' if line.intercept >= 0 else '−'} "
        f"{abs(line.intercept):.4g}"
    )


def _to_column(table: Table, name: str, lengths: pd.Series, target: str) -> tuple[pd.Series, Units]:
    """The other column where it was measured, and elsewhere the line through the animals that have both."""
    measured, units = sizes_in(table, target)
    table.roles[target] = "length converted to"
    pairs = pd.DataFrame({"source": lengths, "target": measured}).dropna()
    try:
        line = fit_conversion(Sample(pairs, units), name, target)
    except DataError as error:
        raise DataError(error.cause, [AS_MEASURED], error.in_python) from None
    converted = (line.slope * lengths + line.intercept).where(measured.isna()).dropna()
    table.record(
        "lengths_converted",
        f"Lengths are {target}. For {plural(len(converted), 'row')} with none it is converted by "
        f"{_equation(line)} ({plural(len(pairs), 'animal')} with both, r² = {line.r_squared:.3f}), which is taken "
        "as exact.",
    )
    if (line.r_squared or 0) < 0.9:
        words = (
            f"{name} predicts {target} poorly (r² = {line.r_squared:.2f}). Check both for slips and mixed units."
        )
        table.doubt("poor_length_conversion", words, "The length conversion fits poorly.")
    return measured.fillna(converted), units


def _by_line(table: Table, lengths: pd.Series, units: Units, line: LengthConversion) -> tuple[pd.Series, Units]:
    source, target = measure_of(line.source), measure_of(line.target)
    if "Length" not in (source, units.measure) and source != units.measure:
        raise DataError(
            f"The lengths are {units.measure.lower()}, but the conversion is from {source.lower()}.", [AS_MEASURED]
        )
    has_units = line.unit in CM_PER and units.length in CM_PER
    intercept = line.intercept * (length_factor(str(line.unit), str(units.length)) if has_units else 1.0)
    table.record("lengths_converted", f"Lengths are converted by {_equation(line)}, which is taken as exact.")
    return line.slope * lengths + intercept, Units(units.length, measure=target)


def converted_sizes(table: Table, name: str) -> tuple[pd.Series, Units]:
    """A column of sizes, in the kind of length that the option `convert` asks for."""
    (lengths, units), wanted = sizes_in(table, name), table.obey("convert")
    if isinstance(wanted, LengthConversion):
        lengths, units = _by_line(table, lengths, units, wanted)
    elif wanted is not None and (target := table.named(wanted, "convert")) != name:
        lengths, units = _to_column(table, name, lengths, target)
    else:
        return lengths, units
    table.reject(name, lengths <= 0, "which converts to a length of zero or less")
    return lengths.where(lengths > 0), units
