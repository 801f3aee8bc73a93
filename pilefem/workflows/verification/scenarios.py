"""The most and the least favourable cases (TKP 7.5.4)."""

import math
import threading
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pilefem.case import Case
from pilefem.results.calibration import FittedCapacity
from pilefem.results.measured import MeasuredCurve
from pilefem.results.run import RunResult
from pilefem.results.verification import Scenario
from pilefem.solver.models import Progress
from pilefem.solver.threads import side_by_side
from pilefem.workflows.run import run
from pilefem.workflows.verification.evidence import Evidence, attempt, named
from pilefem.workflows.verification.requirements import numerical_requirements, sway_of

_STRENGTHS = ("c", "c_gradient", "cu", "cu_gradient")
_MODULI = ("E", "E_gradient", "E50_ref", "Eoed_ref", "Eur_ref")


def scenarios(found: Evidence, progress: Progress | None) -> Iterator[Scenario]:
    """Each model's final case, with the soil's strength and stiffness both down by the scatter, and both up."""
    options = found.case.verification
    sources = list(filter(None, map(found.final, ("winkler", "axisymmetric", "group"))))
    titles, caller = {-1: "Least favourable case", 1: "Most favourable case"}, threading.get_ident()

    def solved(sign: int) -> dict[str, RunResult | str]:
        factors = 1 + sign * options.strength_scatter, 1 + sign * options.stiffness_scatter
        heard = progress if threading.get_ident() == caller else None  # a callback need not be safe in threads
        job = partial(_run_varied, factors=factors, progress=named(heard, titles[sign]))
        return {source: _damped(attempt(job, found.results[source].case), found.results[source]) for source in sources}

    outcomes = dict(zip(titles, side_by_side(solved, list(titles)), strict=True))
    for source in sources:
        for sign, results in outcomes.items():
            yield _scenario(found, source, sign > 0, results)


def _run_varied(case: Case, factors: tuple[float, float], progress: Progress | None) -> RunResult:
    return run(varied(case, *factors), progress=progress)


def _damped(result: RunResult | str, base: RunResult) -> RunResult | str:
    """Beyond its record a calibrated model is trusted only in part, and so are its variants, by the same share."""
    fitted = base.capacity
    if isinstance(result, str) or not (result.capacity and result.capacity.allowable):
        return result
    if not (isinstance(fitted, FittedCapacity) and fitted.value and fitted.expected):
        return result
    share = min(fitted.expected / fitted.value, 1.0)
    return replace(result, capacity=replace(result.capacity, allowable=share * result.capacity.allowable))


def _scenario(found: Evidence, source: str, favourable: bool, results: dict[str, RunResult | str]) -> Scenario:
    result = results[source]
    if isinstance(result, str):
        return Scenario(source, favourable, failure=result)
    solved = {name: each for name, each in results.items() if not isinstance(each, str)}
    service = [
        load
        for i, load in enumerate(result.loads)
        if found.case.loads[i].limit_state != "strength" and found.answers(source, i)
    ]
    alone = found.case.group and not result.group  # its deflection is not the cap's
    return Scenario(
        source,
        favourable,
        result.capacity.value if result.capacity else None,
        result.capacity.allowable if result.capacity else None,
        largest([load.settlement for load in service]),
        None if alone else largest([sway_of(load) for load in service]),
        MeasuredCurve(result.curve.load, result.curve.displacement) if result.curve else None,
        tuple(held for held in numerical_requirements(found, solved) if held.source == source),
        result.failure,
    )


def varied(case: Case, strength: float, stiffness: float) -> Case:
    """Springs are scaled as they stand. In a continuum c, cu, tan φ and stiffness are, and their defaults follow."""
    changes: dict[str, object] = {"analysis.self_check": False}
    if case.analysis.model == "winkler":
        for key, value in case.adjust:
            changes[f"adjust.{key}"] = value * (strength if key.endswith("strength") else stiffness)
        return case.replace(changes)
    for i, layer in enumerate(case.layers):
        for keys, factor in ((_STRENGTHS, strength), (_MODULI, stiffness)):
            for key in keys:
                if value := getattr(layer, key):
                    per_metre = "/m" * key.endswith("gradient")
                    changes[f"layers.{i}.{key}"] = f"{value * factor!r} kPa{per_metre}"
        changes |= {f"layers.{i}.{key}": value / stiffness for key in ("Cc", "Cs") if (value := getattr(layer, key))}
        if layer.phi:
            changes[f"layers.{i}.phi"] = phi = math.degrees(math.atan(strength * math.tan(math.radians(layer.phi))))
            if layer.psi:
                changes[f"layers.{i}.psi"] = min(layer.psi, phi)
    return case.replace(changes)


def largest(values: list[float | None]) -> float | None:
    known = [abs(value) for value in values if value is not None]
    return max(known) if known and len(known) == len(values) else None
