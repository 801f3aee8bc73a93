"""The files of a verification: the report, and its tables."""

from collections.abc import Callable
from typing import Any

from pilefem.output import check, group, stages
from pilefem.output.report.figures import of_curves
from pilefem.output.report.verdict import held_under, load_name
from pilefem.output.tables import Table, from_rows
from pilefem.results.verification import VerificationResult

_COMPARED = ("quantity", "load", "source", "value", "unit", "difference", "remaining", "status")
_HELD = ("load", "source", "requirement", "demand", "limit", "unit", "met", "clause")


def tables(result: VerificationResult) -> dict[str, Table]:
    compared = [
        (row.quantity, load_name(result, row.load), e.source, e.value, row.unit, e.difference, e.remaining, e.status)
        for row in result.comparisons
        for e in row.estimates
    ]
    held = [
        (held_under(result, entry), entry.source, r.label, r.demand, r.limit, r.unit, r.met, r.clause)
        for entry in result.requirements
        for r in [entry.requirement]
    ]
    demands = [(d.name, d.clause, d.status, d.decisive, d.text, " | ".join(d.evidence)) for d in result.demands]
    runs = {**result.runs, "solid": result.solid}
    curves: dict[str, Any] = {source: run.curve for source, run in runs.items() if run and run.curve}
    records = {"test": result.measured, "other_program": result.other_program}
    points = [
        (source, *point)
        for source, curve in (*curves.items(), *((name, test.curve) for name, test in records.items() if test))
        for point in zip(curve.load.tolist(), curve.displacement.tolist(), strict=True)
    ]
    found = {
        "comparisons": from_rows(_COMPARED, compared),
        "model-requirements": from_rows(_HELD, held),
        "demands": from_rows(("name", "clause", "status", "decisive", "demand", "evidence"), demands),
        "curves": from_rows(("source", "load_kN", "displacement_m"), points),
    }
    if whole := result.group_calibrated or result.group:
        found |= {f"group-{name}": table for name, table in group.tables(whole).items()}
    if result.solid and result.solid.group:
        found |= {f"solid-{name}": table for name, table in group.tables(result.solid).items()}
    if result.staged and result.staged.stages:
        found |= stages.tables(result.staged)
    return (check.tables(result.check) if result.check else {}) | {name: t for name, t in found.items() if t}


def figures(result: VerificationResult) -> dict[str, Callable[[], Any]]:
    return {"curves": draw} if (draw := of_curves(result)) else {}


def texts(result: VerificationResult) -> dict[str, str]:
    from pilefem.output.report.page import report

    return {"report.html": report(result)} | (check.texts(result.check) if result.check else {})
