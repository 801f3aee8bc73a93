"""What a calibration leaves open, in an engineer's words."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from pilefem.results.calibration import POOR_FIT, Band, FittedCapacity, FittedParameter, FittedTest
from pilefem.results.fields import Array
from pilefem.workflows.calibration.estimate import Estimate
from pilefem.workflows.calibration.posterior import Z90
from pilefem.workflows.calibration.saturation import Saturation
from pilefem.workflows.calibration.variables import Variable

_DETERMINED = 0.5  # the widest interval that counts as determined, as a share of the prior's
_VAGUE = 4.0  # however wide the prior, an interval whose ends are further apart than this factor determines little
_ENTANGLED = 0.8  # correlation
_SURPRISING = 2.0  # prior standard deviations; tonnes read as kN are beyond this


def fitted_parameters(variables: Sequence[Variable], estimate: Estimate) -> tuple[FittedParameter, ...]:
    determined = (_narrowing(variables, estimate) <= _DETERMINED) & ~estimate.on_bound
    return tuple(
        FittedParameter(
            key=variable.key,
            value=variable.value(estimate.x[i]),
            low=variable.value(estimate.low[i]),
            high=variable.value(estimate.high[i]),
            unit=variable.unit,
            prior=variable.prior,
            prior_low=variable.value(-Z90 * variable.prior_sd),
            prior_high=variable.value(Z90 * variable.prior_sd),
            determined=bool(determined[i]),
            on_bound=bool(estimate.on_bound[i]),
        )
        for i, variable in enumerate(variables)
    )


def undetermined(variables: Sequence[Variable], estimate: Estimate) -> Iterator[str]:
    """The parameters that the data says little about, and the pairs that it cannot tell apart."""
    narrowing = _narrowing(variables, estimate)
    for i, variable in enumerate(variables):
        if estimate.no_effect[i]:
            yield f"{variable.key} is not determined: it has no effect on the fitted points, so it keeps its prior."
        elif narrowing[i] > _DETERMINED:
            yield f"{variable.key} is not determined by the data: its interval is wide, or rests on the prior."
    if estimate.rugged:
        yield "Different starts lead to different fits. This is the best one found; its intervals may be too narrow."
    deviations = np.sqrt(np.diag(estimate.covariance))
    correlation = estimate.covariance / np.outer(deviations, deviations)
    for i, j in combinations(range(len(variables)), 2):
        if abs(correlation[i, j]) > _ENTANGLED and max(narrowing[i], narrowing[j]) > _DETERMINED / 2:
            trade = "more of one and less of the other" if correlation[i, j] < 0 else "more of both, or less of both,"
            yield (
                f"The data does not separate {variables[i].key} from {variables[j].key}: "
                f"{trade} gives nearly the same curve."
            )


def saturated(variable: Variable, found: Saturation, shortfall: float) -> str:
    """`shortfall` is the most that the fitted model stays below a reading, as a share of the largest load."""
    span = f"from {variable.value(found.start):.4g} to {variable.value(found.tried):.4g} {variable.unit}".strip()
    text = (
        f"{variable.key} {'has little effect' if found.weak else 'saturates'}: raising it {span} changes the loads by "
        f"only {100 * found.change:.1f} %, so the data sets it no upper limit."
    )
    if shortfall > POOR_FIT:
        text += (
            f" It cannot close the gap to the readings, up to {100 * shortfall:.0f} % of the largest load; "
            "check the soil's own strength and moduli, or fit them."
        )
    return text


def failed(count: int, last: Exception | None) -> str:
    cause = f" The last: {last}" if last else ""
    return f"The model failed at {count} of the trial values, so the intervals are untested near those.{cause}"


def extrapolated(band: Band | None, capacity: FittedCapacity | None) -> Iterator[str]:
    if band is None:
        return
    if band.extrapolated_from == 0:
        yield (
            "The whole curve is a prediction: no test is of this pile in this direction. "
            "The band's allowance for how piles differ is assumed, not measured."
        )
    elif band.displacement[-1] > band.extrapolated_from * 1.001:
        text = f"The curve is extrapolated beyond {band.extrapolated_from * 1e3:.3g} mm, the last measured displacement"
        if capacity and capacity.extrapolated and capacity.displacement:
            text += f"; so is the capacity, which is read at {capacity.displacement * 1e3:.3g} mm"
        yield text + "."
        if capacity and capacity.value and capacity.expected and capacity.expected < 0.99 * capacity.value:
            yield (
                "Beyond their last reading, real piles gain less than fitted springs do: expect a capacity of "
                f"{capacity.expected:.0f} kN rather than the model's {capacity.value:.0f} kN."
            )


def cautions(variables: Sequence[Variable], estimate: Estimate, tests: Sequence[FittedTest]) -> Iterator[str]:
    """The warnings: signs that the case, the record or the model is wrong."""
    for test in tests:
        if test.poor:
            yield (
                f"Poor fit to {test.name}: the misfit is {100 * test.rms:.1f} % of the largest load. Check the "
                "record's units, the pile's stiffness and the bounds, or fit other keys, before using this result."
            )
    for i, variable in enumerate(variables):
        x = estimate.x[i]
        value = f"{variable.value(x):.4g} {variable.unit}".strip()
        if x <= variable.x(variable.least) or x >= variable.x(variable.most):
            side = "lower" if x <= estimate.lower[i] else "upper"
            yield f"{variable.key} sits on its {side} bound, {value}: the bound sets it, not the data."
        elif estimate.on_bound[i]:
            yield f"{variable.key} stops at {value}: beyond that the case is refused or the model finds no equilibrium."
        elif abs(x) > _SURPRISING * variable.prior_sd:
            yield f"{variable.key} = {value} is far from its prior, {variable.prior:.4g}; check the case and the units."
    if not estimate.converged:
        yield (
            "The search had not settled when it reached its limit of runs; "
            "fit fewer keys, or start from the fitted values."
        )


def _narrowing(variables: Sequence[Variable], estimate: Estimate) -> Array:
    """Each interval's width as a share of the prior's, before any bound cuts either."""
    deviation = np.maximum(np.sqrt(np.diag(estimate.covariance)), (estimate.high - estimate.low) / (2 * Z90))
    deviation[list(estimate.open_ended)] = np.inf
    widest = np.log(_VAGUE) / (2 * Z90) / _DETERMINED
    return np.asarray(deviation / [v.prior_sd if v.spread else min(v.prior_sd, widest) for v in variables])
