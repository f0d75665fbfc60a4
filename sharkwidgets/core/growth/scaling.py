"""Parameters written for any unit, put into a sample's own."""

from collections.abc import Iterable
from dataclasses import replace

from ..inference.parameters import Parameter
from ..units import Units


def in_units(parameters: Iterable[Parameter], units: Units, length: float, time: float) -> tuple[Parameter, ...]:
    """Scale each parameter by a typical `length` and `time`, as its dimension asks."""
    typical = {"length": length, "age": time, "rate": 1 / time, "speed": length / time}

    def scaled(p: Parameter) -> Parameter:
        factor = typical.get(p.unit, 1.0)
        search = p.search and (p.search[0] * factor, p.search[1] * factor)
        return replace(p, unit=units.of(p.unit), scale=p.scale * factor, search=search)

    return tuple(map(scaled, parameters))
