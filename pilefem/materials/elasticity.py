"""Hooke's constants."""

from typing import TypeVar

from pilefem.results.fields import Array

Modulus = TypeVar("Modulus", float, Array)


def bulk_and_shear(young: Modulus, nu: float) -> tuple[Modulus, Modulus]:
    return young / (3 * (1 - 2 * nu)), young / (2 * (1 + nu))
