"""The Winkler model beside OpenSeesPy and OpenPile, on the same meshes and steps."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.environments import run_peer
from benchmarks.timing import median_seconds, traced_megabytes
from pilefem import Case, calibrate, run
from pilefem.case import format_case

AXIAL = Case(
    layers=[{"bottom": 30, "tz": {"law": "elastic_plastic", "stiffness": 12500, "limit": 50}}],
    pile={
        "shape": "circle",
        "width": 0.6,
        "toe_depth": 20,
        "E": 30e6,
        "qz": {"law": "elastic_plastic", "stiffness": 1e5, "limit": 3000},
    },
    test={"loads": [120 * step for step in range(1, 21)]},
    analysis={"element_size": 0.2},
)
MONOPILE = Case(
    site={"water_depth": 0},
    layers=[{"bottom": 50, "unit_weight": 20, "phi": 35, "py": {"law": "api_sand", "initial_modulus": 21000}}],
    pile={"shape": "tube", "width": 6, "wall": 0.06, "toe_depth": 30, "E": 210e6},
    loads=[{"Hx": 1e4}],
    analysis={"element_size": 0.25},
)


def compare(job: str, ours: float, peer: str, theirs: float, note: str = "") -> None:
    print(f"{job}: {1000 * ours:.3g} ms; {peer} {1000 * theirs:.4g} ms; ratio {theirs / ours:.3g}. {note}")


def compare_rounds(job: str, peer: str, rounds: list[tuple[float, float]], note: str) -> None:
    """The quickest of (our, their) seconds, as a shared host only ever adds time, and each round's own ratio."""
    ratios = ", ".join(f"{theirs / ours:.3g}" for ours, theirs in rounds)
    ours, theirs = map(min, zip(*rounds, strict=True))
    compare(job, ours, peer, theirs, f"By round: {ratios}. {note}")


def _agreement(ours: float, theirs: float) -> str:
    return f"Head movement {1000 * ours:.5g} mm against {1000 * theirs:.5g} mm."


def _to_calibrate(folder: Path) -> Case:
    """Hyperbolic springs, and a made-up record of 20 points from other multipliers."""
    case = AXIAL.replace({"layers.0.tz.law": "hyperbolic", "pile.qz.law": "hyperbolic"})
    truth = {"shaft_strength": 1.4, "shaft_stiffness": 0.8, "base_strength": 0.7, "base_stiffness": 1.5}
    curve = run(case.replace({"adjust": truth})).curve
    assert curve is not None
    rows = (f"{load:.0f},{1000 * moved:.2f}" for load, moved in zip(curve.load, curve.displacement, strict=True))
    (folder / "record.csv").write_text("\n".join(["load_kN,settlement_mm", *rows]))
    return case.replace({"test": {"measured": str(folder / "record.csv")}})


def main() -> None:
    # The two take turns, because a shared machine's speed drifts by more than the margin here.
    rounds = [(run_peer("opensees", "opensees_axial"), median_seconds(lambda: run(AXIAL))) for _ in range(9)]
    opensees = min((theirs for theirs, _ in rounds), key=lambda found: found["seconds"])
    curve = run(AXIAL).curve
    assert curve is not None
    note = _agreement(curve.displacement[-1], opensees["answer"])
    compare_rounds("Axial curve", "OpenSeesPy", [(ours, theirs["seconds"]) for theirs, ours in rounds], note)

    openpile = run_peer("openpile", "openpile_sand")
    note = _agreement(run(MONOPILE).loads[0].ux or 0, openpile["answer"])
    compare("Monopile in sand", median_seconds(lambda: run(MONOPILE)), "OpenPile", openpile["seconds"], note)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case = _to_calibrate(folder)
        compare(
            "Calibration", median_seconds(lambda: calibrate(case)), "30 OpenSeesPy curves", 30 * opensees["seconds"]
        )

        (folder / "monopile.toml").write_text(format_case(MONOPILE))
        command = [sys.executable, "-m", "pilefem", "run", "monopile.toml"]
        theirs = median_seconds(lambda: run_peer("openpile", "openpile_sand", "once"))
        for job, flags in (("Whole process", []), ("Whole process, no plots", ["--no-plots"])):
            ours = median_seconds(
                lambda f=flags: subprocess.run(command + f, cwd=folder, check=True, capture_output=True)
            )
            compare(job, ours, "OpenPile", theirs)

    for job, case in (("Axial curve", AXIAL), ("Monopile in sand", MONOPILE)):
        times = []
        for elements in (100, 1000, 10_000):
            meshed = case.replace({"analysis.element_size": case.pile.toe_depth / elements})
            seconds = median_seconds(lambda meshed=meshed: run(meshed), 0.5)
            times.append(f"{1000 * seconds:.3g} ms in {traced_megabytes(lambda meshed=meshed: run(meshed)):.2g} MB")
        print(f"{job} at 100, 1,000 and 10,000 elements: {', '.join(times)}")
