"""A footing in the continuum models that suit its shape, and their results held to the loads and to `[limits]`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from pilefem.case import Case, Footing
from pilefem.codes.footings.base import least_width
from pilefem.errors import InputError
from pilefem.measurements.load_tests import read_load_test
from pilefem.results.continuum import Sensitivity
from pilefem.results.run import RunResult
from pilefem.results.verification import MODEL_TITLES, Held, Scenario
from pilefem.solver.models import Progress
from pilefem.workflows.run import run
from pilefem.workflows.verification.evidence import (
    Evidence,
    add_outside_checks,
    attempt,
    named,
    on_still_ground,
    without,
)
from pilefem.workflows.verification.requirements import CARRIED, asked, is_lateral, leans, movements, top_sway
from pilefem.workflows.verification.scenarios import largest, varied

FAILURE = 0.1  # of the width: the settlement up to which the resistance is read
_LONGEST_CIRCLE = 3.0  # the ratio of a rectangle's sides
_FINEST = 4.0
_ACROSS = {"Hx": "Hy", "Hy": "Hx", "Mx": "My", "My": "Mx"}


def footing_of(case: Case) -> Footing:
    assert case.footing is not None
    return case.footing


def is_compact(footing: Footing) -> bool:
    longer = max(footing.width, footing.length or 0)
    return footing.shape != "strip" and longer <= _LONGEST_CIRCLE * least_width(footing)


def is_turned(case: Case) -> bool:
    """Whether the section runs along y: it cuts the shorter side, or a square the way that it tips most."""
    footing = footing_of(case)
    if footing.shape != "rectangle":
        return False
    if footing.length not in (None, footing.width):
        return least_width(footing) < footing.width
    return max((abs(x.Mx) for x in case.loads), default=0) > max((abs(x.My) for x in case.loads), default=0)


def gather_without_a_pile(case: Case, progress: Progress | None) -> Evidence:
    """The first model gives settlement and resistance. A compact rectangle also runs as a strip, for Hx and My."""
    found = Evidence(case, case)
    if case.test and case.test.measured and case.test.direction == "compression":
        found.measured = read_load_test(case.test.measured)
    add_outside_checks(found)
    if case.footing is None:
        return found
    models = ["axisymmetric" if is_compact(case.footing) else "plane_strain"]
    tipped = any(load.Hx or load.My for load in _modelled(case, "plane_strain").loads)
    if case.footing.shape == "rectangle" and (tipped or (case.analysis.model == "plane_strain" and case.loads)):
        models.append("plane_strain")
    for model in dict.fromkeys(models):
        own, title = _modelled(case, model), named(progress, MODEL_TITLES[model])
        if model == models[0]:
            reach = f"{FAILURE * least_width(case.footing)!r} m"
            own = own.replace({"test": {"max_displacement": reach, "capacity_displacement": reach}})
        elif first := found.runs.get(models[0]):
            own = as_deep_as(own, first)
        outcome = attempt(run, own, progress=title)
        if isinstance(outcome, str) or not (outcome.loads or outcome.curve):
            found.unavailable[model] = outcome if isinstance(outcome, str) else outcome.failure or ""
        else:
            found.runs[model] = _self_checked(outcome, title) if model == models[0] else outcome
    return found


def as_deep_as(case: Case, other: RunResult) -> Case:
    assert other.discretisation is not None
    return case.replace({"analysis.domain.depth": f"{other.discretisation.domain_depth!r} m"})


def _modelled(case: Case, model: str) -> Case:
    """The footing alone in level ground, as the hand methods take it."""
    loads = [on_still_ground(load) for load in case.loads]
    changes: dict[str, object] = {"analysis.model": model, "analysis.self_check": False}
    if model == "plane_strain" and is_turned(case):
        loads = [{_ACROSS.get(key, key): value for key, value in load.items()} for load in loads]
        footing = footing_of(case)
        changes |= {"footing.width": footing.length or footing.width, "footing.length": footing.width}
        changes |= {"footing.pit": None}
    return without(case, "test", "works", "section", "boreholes").replace(changes | {"loads": loads})


def _self_checked(result: RunResult, progress: Progress | None) -> RunResult:
    """The heaviest service load again, on a finer mesh and in a wider domain. The depth is a datum, and stays."""
    case, size = result.case, result.discretisation
    carried = [(x, s.settlement) for x, s in zip(case.loads, result.loads, strict=False) if s.settlement and x.N > 0]
    if size is None or not carried:
        return result
    load, settled = max(carried, key=lambda pair: (pair[0].limit_state != "strength", pair[0].N))
    alone = as_deep_as(without(case, "test"), result).replace({"loads": [load.to_dict()]})
    variants = {"domain twice as wide": {"analysis.domain.width": 2 * size.domain_width}}
    if 2 * case.analysis.refinement <= _FINEST:
        variants = {"elements half the size": {"analysis.refinement": 2 * case.analysis.refinement}} | variants
    checks = []
    for name, changes in variants.items():
        other = attempt(run, alone.replace(changes), progress=named(progress, f"Self-check: {name}"))
        unknowns, moved = 0, None
        if isinstance(other, RunResult) and other.loads and other.discretisation:
            unknowns, moved = other.discretisation.unknowns, other.loads[0].settlement
        change = None if moved is None else moved / settled - 1
        checks.append(Sensitivity(name, unknowns, None, None, load.N, moved, change))
    return replace(result, discretisation=replace(size, self_check=tuple(checks)))


def footing_requirements(found: Evidence, results: Mapping[str, RunResult]) -> Iterator[Held]:
    """Each model carries what it takes of a load. A strip that stands in for a compact footing answers for its tilt."""
    for source, result in results.items():
        axial = source == "solid" or (source == "axisymmetric") == is_compact(footing_of(found.case))
        for i, (load, solved) in enumerate(zip(result.case.loads, result.loads, strict=False)):
            in_section = source == "plane_strain" and bool(load.Hx or load.My)
            lateral = in_section or (source == "solid" and (is_lateral(load) or leans(solved)))
            if not found.answers(source, i) or not (axial or lateral):
                continue
            if solved.load_factor < 1:
                yield Held(source, i, asked(CARRIED, 1.0, solved.load_factor, "", ""))
            if load.limit_state != "strength":
                yield from (Held(source, i, each) for each in movements(found.case, solved, axial, lateral))


def footing_scenarios(found: Evidence, progress: Progress | None) -> Iterator[Scenario]:
    """The load cases of each model, with the soil's strength and stiffness both down by the scatter, and both up."""
    options = found.case.verification
    for source, plain in found.runs.items() if found.case.loads else ():
        for sign, title in ((-1, "Least favourable case"), (1, "Most favourable case")):
            factors = 1 + sign * options.strength_scatter, 1 + sign * options.stiffness_scatter
            try:
                result = attempt(run, varied(without(plain.case, "test"), *factors), progress=named(progress, title))
            except InputError as error:
                result = error.message
            if isinstance(result, str):
                yield Scenario(source, sign > 0, failure=result)
                continue
            service = [
                solved
                for i, solved in enumerate(result.loads)
                if found.case.loads[i].limit_state != "strength" and found.answers(source, i)
            ]
            sways = [top_sway(found.case, solved) for solved in service] if source == "plane_strain" else []
            yield Scenario(
                source,
                sign > 0,
                settlement=largest([s.settlement for s in service]) if source == found.ranked()[0] else None,
                deflection=largest(sways),
                requirements=tuple(footing_requirements(found, {source: result})),
                failure=result.failure,
            )
