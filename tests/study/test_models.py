"""Studies on the continuum models, of a footing, and of laboratory values. The soils are made up."""

import math
from types import SimpleNamespace

import pytest

from pilefem import Case, InputError, Study, study
from pilefem.case.study import Output as Asked
from pilefem.output.study.wording import shown_in
from pilefem.results.group import Extreme, GroupResult
from pilefem.results.run import LoadResult, RunResult
from pilefem.workflows.study.outputs import output_of, value_of

ELASTIC = {"bottom": 10, "unit_weight": 20, "material": "elastic", "E": 10_000, "nu": 0.3}
OEDOMETRIC = 0.7 / (1.3 * 0.4)  # over E


def site(model, layer, *stages):
    analysis = {"model": model, "refinement": 0.5, "domain": {"width": 30, "depth": 10}}
    return Case(layers=[layer], stages=stages, analysis=analysis)


@pytest.mark.parametrize("model", ["axisymmetric", "plane_strain"])
def test_heave_is_held_to_the_limit_of_a_settlement(in_process, model):
    case = site(model, ELASTIC, {"action": "zero"}, {"action": "scour", "depth": 2})
    outputs = [{"key": "stages.1.ground_settlement", "max": "15 mm"}]
    result = study(Study(case=case, outputs=outputs, grid={"layers.0.E": ["10 MPa", "20 MPa"]}), workers=1)
    exact = [-40 * 8 / (OEDOMETRIC * E) for E in (10_000, 20_000)]
    assert result.column("stages.1.ground_settlement") == pytest.approx(exact, rel=1e-3)
    (summary,) = result.summaries
    assert (summary.exceedance.count, summary.least_favourable_row) == (1, 0)
    with pytest.raises(InputError, match=r"has 2 \[\[stages"):
        study(Study(case=case, outputs=["stages.2.ground_settlement"], grid={"layers.0.nu": [0.3]}))


def test_a_stage_that_collapses_does_not_pass_with_its_settlement_so_far(in_process):
    clay = {"bottom": 10, "unit_weight": 18, "E": 10_000, "nu": 0.3, "cu": 20, "drainage": "undrained", "K0": 1}
    case = site("plane_strain", clay, {"action": "surcharge", "pressure": 20, "x_from": -2, "x_to": 2})
    outputs = [{"key": "stages.0.ground_settlement", "max": "9 m"}, "stages.0.completed"]
    result = study(Study(case=case, outputs=outputs, grid={"stages.0.pressure": [20, 200]}), workers=1)
    assert result.rows[1].outputs == (None, pytest.approx((2 + math.pi) * 20 / 200, rel=0.15))  # Prandtl's load
    assert (result.summaries[0].exceedance.probability, result.summaries[1].least_favourable_row) == (0.5, 1)


def test_an_envelope_that_lacks_a_load_case_is_missing():
    group = GroupResult("rigid", "", "", (), (Extreme("settlement", "m", 0.001, 0, 0.002, 0),))
    loads = (LoadResult("a", 1.0, 0.002), LoadResult("b", 0.6))
    result = RunResult(SimpleNamespace(), "winkler", loads, group=group, failure="b is not carried")
    assert math.isnan(value_of(result, ("group", "movements", "0", "greatest")).value)
    assert value_of(result, ("loads", "0", "settlement")).value == 0.002


@pytest.mark.parametrize(
    ("key", "unit", "limits", "expected"),
    [
        ("stages.2.factor_of_safety", "", {}, "low"),
        ("stages.2.final_settlement", "m", {"max": "4 cm"}, "large"),
        ("stages.2.neighbour.relative_settlement", "", {}, "large"),
        ("stages.2.drag_load", "kN", {}, "high"),
        ("loads.0.ux", "m", {"max": "0 mm"}, "high"),
        ("loads.0.ux", "m", {"max": "-5 mm"}, "high"),
        ("group.movements.0.least", "m", {"max": "40 mm"}, "large"),
        ("capacity.value", "kN", {"max": 900}, "low"),
        ("methods.footing_bearing.utilisation", "", {}, "high"),
        ("methods.footing_resistance.allowable_pressure", "kPa", {}, "low"),
        ("methods.footing_settlement.compressible_depth", "m", {"max": 12}, "high"),
    ],
)
def test_which_way_an_output_is_unfavourable(key, unit, limits, expected):
    assert output_of(Asked(key=key, **limits), unit).unfavourable == expected


@pytest.mark.parametrize(
    ("key", "unit"),
    [
        ("loads.0.settlement", "m"),
        ("group.movements.0.greatest", "m"),
        ("methods.driving_heave.heave", "m"),
        ("loads.0.rotation_y", "rad"),
        ("methods.footing_settlement.tilt", "rad"),
    ],
)
def test_a_bare_limit_in_the_unit_that_is_shown_is_refused(key, unit):
    with pytest.raises(InputError, match=f'write "4 m{unit}"'):
        output_of(Asked(key=key, max=4), unit)
    for limit in (0.004, f"4 m{unit}"):
        output = output_of(Asked(key=key, max=limit), unit)
        assert output.max == pytest.approx(0.004) and shown_in(output) == (f"m{unit}", 1000)


def test_the_narrowest_footing(in_process):
    layer = {"bottom": 30, "soil": "medium_sand", "E": 30_000, "nu": 0.3, "void_ratio": 0.6, "unit_weight": 19}
    base = {"width": 2, "length": 5, "depth": 2, "unit_weight": 20}
    loads = [{"N": 1000, "Hx": 100, "limit_state": "strength"}]
    case = Case(code="dbn-bridges", layers=[layer | {"phi": 32, "c": 0}], footing=base, loads=loads)
    outputs = [{"key": "methods.footing_pressure.pressure", "max": 130}]
    search = {"key": "footing.width", "min": 1.5, "max": 3, "step": 0.25}
    result = study(Study(case=case, command="check", outputs=outputs, shortest=search))
    # N/(b·l), and the footing's own weight with its load factor: 1.1 · 20 kN/m³ · 2 m.
    exact = [1000 / (5 * width) + 44 for width in result.column("footing.width")]
    assert result.column("methods.footing_pressure.pressure") == pytest.approx(exact)
    assert result.shortest[0].value == 2.5


def test_laboratory_values_are_derived_anew_in_each_case(in_process, tmp_path):
    def friction(*unit_weights):
        """Of a square pile 0.5 m wide and 10 m long, where f = β·γ·z with β = 0.3."""
        return pytest.approx([2 * 0.3 * weight * 10**2 / 2 for weight in unit_weights], rel=1e-3)

    layer = {"bottom": 30, "E": 30_000, "lab": {"unit_weight": [18, 20]}}
    layer["tz"] = {"law": "api_sand", "beta": 0.3, "limit": 200}
    pile = {"shape": "square", "width": 0.5, "toe_depth": 10, "E": "1e6 GPa"}
    pile["qz"] = {"law": "elastic_plastic", "stiffness": 1e5, "limit": 100}
    case, key = Case(layers=[layer], pile=pile, test={"displacements": [0.05]}), "layers.0.lab.unit_weight"

    def vary(**design):
        return study(Study(case=case, outputs=["curve.shaft.1"], **design), workers=1)

    assert vary(grid={key: [17, [17, "19000 N/m3"]]}).column("curve.shaft.1") == friction(17, 18)
    (tmp_path / "cases.csv").write_text(f"{key},pile.width\n,0.5\n21,0.5\n")
    assert vary(table=str(tmp_path / "cases.csv")).column("curve.shaft.1") == friction(19, 21)
    normal = {"distribution": "normal", "sd": 0.5}
    one = vary(sample={"count": 4, "inputs": {f"{key}.1": normal}})
    assert one.column("curve.shaft.1") == friction(*(18 + one.column(f"{key}.1")) / 2)
    with pytest.raises(InputError, match="lists several results"):
        vary(sample={"count": 4, "inputs": {key: normal}})
