"""The case as the program understood it, laid out for the report."""

from collections.abc import Collection, Iterator
from pathlib import PurePath
from typing import Any, NamedTuple, get_args

from pilefem.case import Case, Layer
from pilefem.case.base import Table
from pilefem.case.quantities import Quantity
from pilefem.output.report.labels import LABELS, TABLES
from pilefem.results.defaults import Default
from pilefem.results.verification import VerificationResult

# Key, symbol, unit, and the factor to that unit.
LAYER_COLUMNS = (
    ("unit_weight", "gamma", "kN/m³", 1.0),
    ("liquidity_index", "I_L", "", 1.0),
    ("void_ratio", "e", "", 1.0),
    ("E", "E", "MPa", 1e-3),
    ("nu", "nu", "", 1.0),
    ("phi", "phi_II", "°", 1.0),
    ("c", "c_II", "kPa", 1.0),
    ("phi_I", "phi_I", "°", 1.0),
    ("c_I", "c_I", "kPa", 1.0),
)
_ELSEWHERE = (
    "title",
    "code",
    "format_version",
    "layers",
    "loads",
    "stages",
    "verification.explanations",
    "verification.language",
)
DEFAULTS = {
    "winkler": "Defaults of the Winkler model",
    "axisymmetric": "Defaults of the continuum model",
    "plane_strain": "Further defaults of the plane-strain model",
    "3d": "Further defaults of the 3D model",
    "staged": "Further defaults of the model of the whole site",
}
_POWERS = str.maketrans("234*", "²³⁴·")


class Entry(NamedTuple):
    key: str
    value: str
    unit: str
    given: bool


def entries(case: Case) -> dict[str, list[Entry]]:
    """Under their headings: every key that was given, and the defaults of those that have a label."""
    general = "Site, pile and options" if case.has_pile else "Site and options"
    found: dict[str, list[Entry]] = {general: []}
    for entry in _entries(case, "", True):
        if entry.given or entry.key in LABELS:
            found.setdefault(TABLES.get(entry.key.partition(".")[0], general), []).append(entry)
    return found


def from_the_laboratory(layer: Layer) -> list[str]:
    """The keys that were derived from `lab`."""
    if layer.lab is None:
        return []
    stated = {key: value for key in layer.model_fields_set if (value := getattr(layer, key)) is not None}
    return [key for key in layer.lab.derived(stated) if key not in stated]


def other_keys(table: Table, shown: Collection[str]) -> list[Entry]:
    """What is given in a layer or a load besides its columns."""
    return [entry for entry in _entries(table, "", True) if entry.given and entry.key.partition(".")[0] not in shown]


def _entries(table: Table, prefix: str, given: bool) -> Iterator[Entry]:
    for name, field in type(table).model_fields.items():
        key, value, is_given = prefix + name, getattr(table, name), given and name in table.model_fields_set
        if value is None or value == () or (key in _ELSEWHERE and (prefix or isinstance(table, Case))):
            continue
        if isinstance(value, Table):
            yield from _entries(value, f"{key}.", is_given)
        elif isinstance(value, tuple) and isinstance(value[0], Table):
            for i, item in enumerate(value):
                keys = (f"{e.key} = {e.value} {e.unit}".strip() for e in other_keys(item, ()))
                yield Entry(f"{key}.{i}", ", ".join(keys), "", is_given)
        else:
            text = PurePath(value).name if name in ("file", "case") else _text(value)
            unit = _unit((*field.metadata, field.annotation))
            if unit == "kPa" and isinstance(value, float) and value >= 1e6:  # zeros are hard to count
                text, unit = _text(value / 1e3), "MPa"
            yield Entry(key, text, unit, is_given)


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(map(_text, value))}]"
    return (
        str(value).lower() if isinstance(value, bool) else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def _unit(parts: tuple[Any, ...]) -> str:
    units = (part.unit.translate(_POWERS) if isinstance(part, Quantity) else _unit(get_args(part)) for part in parts)
    return next(filter(None, units), "")


def defaults(result: VerificationResult) -> dict[str, list[tuple[list[Default], str]]]:
    """By model, before any calibration: the defaults, gathered by origin. Of later models, the further ones."""
    found: dict[str, dict[str, list[Default]]] = {}
    for run in result.runs.values():
        if run.model not in found:
            by_origin = found[run.model] = {}
            of_group = result.group.defaults if result.group and run.model == "winkler" else ()
            first = result.axisymmetric.uncalibrated if run.model == "plane_strain" else None
            own = [default for default in run.defaults if not (first and default in first.defaults)]
            for default in (*own, *(added for added in of_group if added.key.startswith("group."))):
                by_origin.setdefault(default.origin, []).append(default)
    if result.solid:
        plain = result.axisymmetric.uncalibrated
        known = {(default.key, default.origin) for default in plain.defaults} if plain else set()
        for default in result.solid.defaults:
            if (default.key, default.origin) not in known:
                found.setdefault("3d", {}).setdefault(default.origin, []).append(default)
    listed = {default for by_origin in found.values() for values in by_origin.values() for default in values}
    for default in result.staged.defaults if result.staged else ():
        if default not in listed:
            found.setdefault("staged", {}).setdefault(default.origin, []).append(default)
    return {model: [(values, origin) for origin, values in by_origin.items()] for model, by_origin in found.items()}
