"""What the structure allows its foundation, and what the piles themselves can bear."""

from contextlib import suppress
from typing import Annotated, Literal

from pydantic import BeforeValidator, StrictBool

from pilefem.case.base import Table
from pilefem.case.quantities import Keyword, Length, Quantity
from pilefem.case.units import parse_quantity
from pilefem.errors import InputError

_Movement = Annotated[float, Quantity("m", above=0, most=10, usual=(0, 1), mistaken_for=("mm",))]


def _in_radians(given: object) -> object:
    """A rotation may be written as an angle, or as a slope such as "4 mm/m"."""
    with suppress(InputError):
        return parse_quantity(given, "rad")[0] if isinstance(given, str) else given
    return given


class Limits(Table):
    """Limits that `check` and `verify` hold the load cases to. One that is left out is not checked."""

    settlement: _Movement | None = None
    deflection: _Movement | None = None  # at the head, or at the top of the pier if its height is given
    rotation: Annotated[float, Quantity("", above=0, most=0.2), BeforeValidator(_in_radians)] | None = None
    span: Length | None = None  # the shorter adjoining span, from which a bridge code derives limits
    bridge: Annotated[Literal["road", "small_road", "railway"], Keyword] = "road"  # a small one is up to 25 m long
    thrust: StrictBool = False  # the spans thrust, as arches do: TKP (А.26) then allows less pressure on the soil
    moment: Annotated[float, Quantity("kN*m", above=0)] | None = None  # the design bending resistance of one pile
    safety_factor: Annotated[float, Quantity("", least=1, most=10)] | None = None  # the least, in a safety stage
    socket_factor: Annotated[float, Quantity("", above=0, most=1)] | None = None  # Kc, read from TKP Figure А.3
