"""Piles with a free length, held against buckling although the case is solved to the first order."""

from pilefem.results.verification import MODEL_TITLES, Held
from pilefem.solver.models import Progress
from pilefem.workflows.verification.evidence import Evidence, attempt, named, run_changed, without
from pilefem.workflows.verification.requirements import asked

_BUCKLING = "Share of the load that has equilibrium with second-order effects"


def buckling(found: Evidence, progress: Progress | None) -> tuple[tuple[Held, ...], tuple[str, ...]]:
    """The load cases on springs once more, with P-delta. Gives those that lose their equilibrium, and warnings."""
    case, source = found.case, found.final("group") or found.final("winkler")
    if source is None or not case.loads or case.analysis.second_order or case.pile.head_depth >= case.soil_top:
        return (), ()
    first = found.results[source]
    changes = {"analysis.second_order": True}
    second = attempt(
        run_changed, without(first.case, "test"), changes=changes, progress=named(progress, MODEL_TITLES[source])
    )
    if isinstance(second, str):  # a lateral spring may lack a key that no load has needed
        return (), (f"buckling is not checked: {second}",)
    lost = [i for i, solved in enumerate(first.loads) if second.loads[i].load_factor < 1 <= solved.load_factor]
    return tuple(Held(source, i, asked(_BUCKLING, 1.0, second.loads[i].load_factor, "", "")) for i in lost), ()
