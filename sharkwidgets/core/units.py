"""Units of length and time, and conversion between them."""

from dataclasses import dataclass

from .errors import check_choice
from .text import with_unit

DAYS_PER_YEAR = 365.25
CM_PER = {"mm": 0.1, "cm": 1.0, "m": 100.0, "in": 2.54, "ft": 30.48}
YEARS_PER = {"years": 1.0, "months": 1 / 12, "weeks": 7 / DAYS_PER_YEAR, "days": 1 / DAYS_PER_YEAR}
WEIGHT_UNITS = ("g", "kg", "lb")


def length_factor(source: str, target: str) -> float:
    """What to multiply a length in `source` by to have it in `target`."""
    check_choice("A length unit", source, CM_PER)
    check_choice("A length unit", target, CM_PER)
    return CM_PER[source] / CM_PER[target]


@dataclass(frozen=True)
class Units:
    """What a sample's sizes and ages are measured in. `length` is None where the data do not say."""

    length: str | None = None
    age: str = "years"
    measure: str = "Length"

    @property
    def length_label(self) -> str:
        return with_unit(self.measure, self.length)

    @property
    def age_label(self) -> str:
        return with_unit("Age", self.age)

    @property
    def suffix(self) -> str:
        return f" {self.length}" if self.length else ""

    def of(self, dimension: str) -> str:
        per = f"per {self.age.removesuffix('s')}"
        named = {"length": self.length or "", "age": self.age, "rate": per}
        return {**named, "speed": f"{self.length or ''} {per}".strip()}.get(dimension, dimension)
