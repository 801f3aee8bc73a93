"""Field types of the case: numbers that accept units and know their physical range."""

import math
import re
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from pilefem.case.units import parse_quantity, unit_factor

_LARGEST = 1e15  # keeps every product in the solvers far from overflow
_SMALLEST = 1e-12


class Stated(float):
    """A value outside the usual range that came with its unit, so it is no slip and is not questioned again."""


@dataclass(frozen=True)
class Quantity:
    """Reads a number, or a string with a unit, into `unit`.

    `above`, `least` and `most` are physical limits. `usual` catches a bare number typed in the wrong unit, and
    `mistaken_for` lists the units to suggest for it.
    """

    unit: str
    above: float | None = None
    least: float = -_LARGEST
    most: float = _LARGEST
    usual: tuple[float, float] = (0.0, math.inf)
    mistaken_for: tuple[str, ...] = ()

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def read(self, given: object) -> float:
        if isinstance(given, str):
            value, stated = parse_quantity(given, self.unit)
        elif isinstance(given, float | Real) and not isinstance(given, bool):
            # an integer of 400 digits is valid TOML, and overflows a float
            value = math.inf if isinstance(given, int) and given.bit_length() > 1000 else float(given)
            stated = isinstance(given, Stated)
        else:
            raise ValueError(f"must be a number{f' in {self.unit}, or a string with a unit' if self.unit else ''}")
        if not math.isfinite(value):
            raise ValueError("must be a finite number")
        if self.above is not None and value <= self.above:
            raise ValueError(f"must be greater than {self._show(self.above)}, not {self._show(value)}")
        if value < self.least:
            raise ValueError(f"must be at least {self._show(self.least)}, not {self._show(value)}")
        if value > self.most:
            mend = "" if stated else self._suggestion(value)
            raise ValueError(f"must be at most {self._show(self.most)}, not {self._show(value)}{mend}")
        if 0 < abs(value) < _SMALLEST and self.least < 0:
            return 0.0  # such as r·cos 90°
        if 0 < abs(value) < _SMALLEST:
            raise ValueError(f"{self._show(value)} is too small to compute with; the limit is {_SMALLEST:g}")
        if value == 0 or self.usual[0] <= abs(value) <= self.usual[1]:
            return value
        if stated:
            return Stated(value)
        raise ValueError(
            f"a bare number is in {self.unit}, and {self._show(value)} is implausible{self._suggestion(value)}. "
            f'To insist on it, write "{self._show(value)}"'
        )

    def _suggestion(self, value: float) -> str:
        low, high = self.usual[0], min(self.usual[1], self.most)
        units = [unit for unit in self.mistaken_for if low <= abs(value) * unit_factor(unit, self.unit) <= high]
        return "".join(f'; if you meant {unit}, write "{value:g} {unit}"' for unit in units[:2])

    def _show(self, value: float) -> str:
        return f"{value:g} {self.unit}".strip()


def keyword(given: object) -> object:
    """Let "Medium sand" and "medium-sand" stand for "medium_sand"."""
    return re.sub(r"[\s-]+", "_", given.strip().lower()) if isinstance(given, str) else given


Keyword = BeforeValidator(keyword)

Positive = Annotated[float, Quantity("", above=0)]
Fraction = Annotated[float, Quantity("", least=0, most=1)]
Poisson = Annotated[float, Quantity("", least=0, most=0.4999)]
Angle = Annotated[float, Quantity("deg", least=0, most=60)]

Depth = Annotated[float, Quantity("m", least=-1e4, most=1e4, usual=(0, 1000), mistaken_for=("mm",))]
Length = Annotated[float, Quantity("m", above=0, most=1e4)]
Width = Annotated[float, Quantity("m", above=0, least=0.01, most=100, usual=(0.03, 15), mistaken_for=("mm", "cm"))]
Displacement = Annotated[float, Quantity("m", least=-10, most=10, usual=(0, 1), mistaken_for=("mm",))]
Area = Annotated[float, Quantity("m2", above=0, usual=(0, 100), mistaken_for=("cm2", "mm2"))]
Inertia = Annotated[float, Quantity("m4", above=0, usual=(0, 500), mistaken_for=("cm4", "mm4"))]

Force = Annotated[float, Quantity("kN")]
Moment = Annotated[float, Quantity("kN*m")]
LineLoad = Annotated[float, Quantity("kN/m", least=0)]
Stress = Annotated[float, Quantity("kPa", least=0)]
UnitWeight = Annotated[float, Quantity("kN/m3", least=0, usual=(4, 100), mistaken_for=("t/m3", "kg/m3", "N/m3"))]
SoilModulus = Annotated[float, Quantity("kPa", above=0, usual=(300, 1e8), mistaken_for=("MPa", "Pa"))]
PileModulus = Annotated[float, Quantity("kPa", above=0, usual=(3e5, 2e9), mistaken_for=("MPa", "GPa", "Pa"))]
SpringStiffness = Annotated[float, Quantity("kPa/m", above=0)]
