"""A hash that tells whether two dossiers come from the same input."""

import hashlib
import json
from pathlib import Path
from typing import Any

from pilefem.case import Case, load_case


def input_hash(case: Case, nested: bool = False) -> str:
    """SHA-256 of the case's values and of the contents of the files that it names.

    Comments, the order of keys, the folder and the report's language do not change it.
    """
    values = case.to_dict()
    values["verification"] = case.verification.to_dict() | {"language": None}
    if nested:  # calibration reads only the pile and the record of a further case
        values.pop("calibration", None)
        del values["verification"]
    return hashlib.sha256(json.dumps(_with_contents(values), sort_keys=True, default=str).encode()).hexdigest()


def _with_contents(value: Any, key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: _with_contents(item, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_with_contents(item) for item in value]
    if key == "case":
        return input_hash(load_case(value), nested=True)
    if key in ("file", "mesh") and Path(value).is_file():
        with Path(value).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    return value
