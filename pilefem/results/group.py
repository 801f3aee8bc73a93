"""What a group of piles adds to a result."""

from dataclasses import dataclass
from typing import Annotated

from pilefem.results.fields import Array, Bulk, Metres, Unit
from pilefem.results.profiles import Profiles

_Length = Annotated[float, Unit("m")]
_Force = Annotated[float, Unit("kN")]
_Moment = Annotated[float, Unit("kN·m")]


@dataclass(frozen=True)
class PileResult:
    """One pile under one load case, in its own axes: those of the case, tipped with the pile by its rake."""

    N: _Force  # at the head, as are the next five
    Hx: _Force
    Hy: _Force
    Mx: _Moment
    My: _Moment
    Mz: _Moment
    settlement: _Length  # along the pile
    max_moment: _Moment
    max_shear: _Force
    max_axial_force: _Force
    p_multiplier: Annotated[float, Unit("")]
    utilisation: Annotated[float | None, Unit("")]  # of the allowable load by the hand method
    neutral_plane: Annotated[float | None, Unit("m")]
    profiles: Annotated[Profiles | None, Bulk()] = None


@dataclass(frozen=True)
class CapForces:
    """The cap at the centres of a grid of cells, as arrays [along x, along y]. A rigid cap has no moments or shears."""

    x: Metres
    y: Metres
    settlement: Metres
    soil_pressure: Annotated[Array | None, Unit("kPa")] = None
    moment_x: Annotated[Array | None, Unit("kN·m/m")] = None  # for bars along x; positive stretches the underside
    moment_y: Annotated[Array | None, Unit("kN·m/m")] = None
    moment_xy: Annotated[Array | None, Unit("kN·m/m")] = None
    shear_x: Annotated[Array | None, Unit("kN/m")] = None
    shear_y: Annotated[Array | None, Unit("kN/m")] = None


@dataclass(frozen=True)
class PileEnvelope:
    """A pile's place, and its extremes over the load cases that were carried. `*_case` is an index into `loads`."""

    x: _Length
    y: _Length
    rake_x: Annotated[float, Unit("")]
    rake_y: Annotated[float, Unit("")]
    width: _Length
    toe_depth: _Length
    max_N: Annotated[float | None, Unit("kN")] = None
    max_N_case: int | None = None
    min_N: Annotated[float | None, Unit("kN")] = None
    min_N_case: int | None = None
    max_moment: Annotated[float | None, Unit("kN·m")] = None
    max_moment_case: int | None = None
    max_shear: Annotated[float | None, Unit("kN")] = None
    max_shear_case: int | None = None
    max_utilisation: Annotated[float | None, Unit("")] = None
    max_utilisation_case: int | None = None


@dataclass(frozen=True)
class Extreme:
    """The least and the greatest of one of the cap's movements over the load cases."""

    quantity: str
    unit: str
    least: float
    least_case: int
    greatest: float
    greatest_case: int


@dataclass(frozen=True)
class GroupResult:
    """How the group was modelled, and its envelopes."""

    cap: str
    axial_interaction: str
    lateral_interaction: str
    piles: tuple[PileEnvelope, ...]
    movements: tuple[Extreme, ...]
