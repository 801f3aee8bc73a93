"""What the report shows of the run with stages: its tables and its pictures."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

from pilefem.case import Case
from pilefem.case.sequence import stage_name
from pilefem.output.report.figures import inline
from pilefem.output.report.solid import Pictures
from pilefem.output.stage_findings import per_length, rounded_down
from pilefem.results.run import RunResult
from pilefem.results.verification import VerificationResult

MODELS = {
    "axisymmetric": "The site is axisymmetric, so earthworks are rings about the foundation, and only N acts.",
    "plane_strain": "The site is a section along x in plane strain. It takes N, Hx and My.",
    "3d": "The site is modelled in three dimensions.",
}
ACTIONS = {
    "excavate": "Excavation",
    "scour": "Scour",
    "fill": "Placing fill",
    "surcharge": "Surcharge on the ground",
    "install": "Installing the foundation",
    "water": "Change of the water table",
    "load": "Loading the foundation",
    "unload": "Unloading the foundation",
    "wait": "Consolidation",
    "zero": "Zeroing the movements",
    "safety": "Strength reduction",
}


class Column(NamedTuple):
    key: str
    label: str
    unit: str
    decimals: int
    scale: float = 1.0


Summary = tuple[str, list[Column], list[tuple[str, list[float | None]]]]

_GROUND = (
    Column("time", "Time at its end", "days", 1),
    Column("ground_settlement", "Settlement of the ground", "mm", 1, 1e3),
    Column("excess_pore_pressure", "Excess pore pressure", "kPa", 1),
    Column("degree_of_consolidation", "Degree of consolidation", "%", 0, 100),
    Column("time_to_90", "Time to 90 %", "days", 1),
    Column("final_ground_settlement", "Final settlement", "mm", 1, 1e3),
    Column("factor_of_safety", "Factor of safety", "", 2),
)
_FOUNDATION = (
    Column("settlement", "Settlement", "mm", 1, 1e3),
    Column("final_settlement", "Final settlement", "mm", 1, 1e3),
    Column("ux", "Shift along x", "mm", 1, 1e3),
    Column("uy", "Shift along y", "mm", 1, 1e3),
    Column("rotation_y", "Tilt toward +x", "mrad", 2, 1e3),
    Column("rotation_x", "Tilt toward +y", "mrad", 2, 1e3),
    Column("raft_load", "Load on the soil under the cap", "kN", 0),
)
_PILES = (
    Column("max_axial_force", "Largest axial force in a pile", "kN", 0),
    Column("drag_load", "Drag on a pile", "kN", 0),
    Column("neutral_plane", "Depth of the neutral plane", "m", 1),
    Column("max_moment", "Largest bending moment", "kN·m", 0),
)
_NEIGHBOUR = (
    Column("neighbour.settlement", "Added settlement", "mm", 1, 1e3),
    Column("neighbour.relative_settlement", "Added relative settlement", "‰", 2, 1e3),
    Column("neighbour.tilt", "Tilt toward +x", "mrad", 2, 1e3),
    Column("neighbour.ux", "Shift along x", "mm", 1, 1e3),
)


def name(case: Case, index: int) -> str:
    return stage_name(case.stages[index], index)


def summaries(result: VerificationResult, shown: Sequence[int]) -> Iterator[Summary]:
    """Tables without their empty rows and columns."""
    run = result.staged
    assert run is not None
    loads = [run.loads[i] for i in shown if i < len(run.loads) and not result.case.loads[i].moves_the_ground]
    force = Column("load", "N", "kN" + per_length(result.case), 0)
    for title, columns, states in (
        ("The ground at the end of each stage", _GROUND, run.stages),
        ("The foundation at the end of each stage", (force, *_FOUNDATION), run.stages),
        ("The piles at the end of each stage", _PILES, run.stages),
        ("The neighbour at the end of each stage", _NEIGHBOUR, run.stages),
        ("Load cases after the stages" if run.stages else "Load cases", (*_FOUNDATION, *_PILES), loads),
    ):
        kept = [c for c in columns if any(round((_read(state, c) or 0) * c.scale, c.decimals) for state in states)]
        rows = [(state.name, [_read(state, column) for column in kept]) for state in states]
        if rows := [row for row in rows if any(value is not None for value in row[1])]:
            yield title, kept, rows


def _read(state: object, column: Column) -> float | None:
    value: Any = reduce(lambda holder, key: getattr(holder, key, None), column.key.split("."), state)
    if value is not None and column.key == "factor_of_safety":
        return rounded_down(value)
    return None if value is None else float(value)


def stage_pictures(run: RunResult, say: Callable[[str], str]) -> Pictures:
    from pilefem.output import stages

    given = zip(run.stages, run.case.stages, strict=False)
    named = tuple(stage if own.name else replace(stage, name=say(stage.name)) for stage, own in given)
    try:
        drawings = stages.figures(replace(run, case=run.case.replace({"title": ""}), stages=named), say)
        drawn = sum(f"stage-{i}" in drawings or f"stage-{i}-slip" in drawings for i in range(len(named)))
        note = "Only the most telling stages are drawn." * (drawn < len(named))
        return Pictures([inline(draw) for draw in drawings.values()], note)
    except Exception as error:  # a picture is not worth losing the report for
        return Pictures([], f"The views could not be drawn: {type(error).__name__}: {error}")
