"""Numbers and users' text as summaries and plots show them."""

import math
import re
from collections.abc import Iterable

_MOVEMENT = re.compile(r"settlement|deflection|rotation|tilt|displacement|movement|shift|sway|(^|_)u[xy]$", re.I)


def number(value: float | None, scale: float = 1.0, figures: int = 4) -> str:
    """`value` times `scale` to some figures, or to the unit if it is larger; "-" if it is undetermined."""
    if value is None or not math.isfinite(value):
        return "-"
    value = float(value) * scale + 0.0  # the sum turns -0 into 0
    return f"{value:.0f}" if 10 ** (figures - 1) <= abs(value) < 1e9 else f"{value:.{figures}g}"


def shown_in(unit: str, name: str = "movement") -> tuple[str, float]:
    """The unit to show, and the factor to it: mm or mrad if the key or label `name` is that of a movement."""
    return (f"m{unit}", 1e3) if unit in ("m", "rad") and _MOVEMENT.search(name) else (unit, 1.0)


def peak_of(loads: Iterable[float]) -> int:
    """The index of the largest load. On a plateau it is the last, whatever the solver's residuals."""
    values = list(loads)
    top = max(values)
    return max(i for i, load in enumerate(values) if load >= top - 1e-4 * abs(top))


def shorten(text: str, width: int) -> str:
    """Text on one line of at most `width` printable characters."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    return text if len(text) <= width else text[: width - 1].rstrip() + "…"
