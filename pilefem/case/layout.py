"""The piles of a group in space, each with the case that describes it alone."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pilefem.case.analysis import Foundation
from pilefem.case.case import Case
from pilefem.case.pile import Pile
from pilefem.errors import InputError


class Placed(NamedTuple):
    """`alone` is this pile, vertical and unloaded, in the same ground. Piles that are alike share one such object."""

    x: float
    y: float
    rake_x: float
    rake_y: float
    alone: Case

    @property
    def slant(self) -> float:
        """Length along the pile per metre of depth."""
        return math.sqrt(1 + self.rake_x**2 + self.rake_y**2)


def standing_alone(case: Case) -> Placed:
    """The case's own pile, vertical at the origin."""
    return Placed(0.0, 0.0, 0.0, 0.0, case)


def all_piles(case: Case) -> list[Placed]:
    """The group's piles, or else the one pile."""
    return placed_piles(case) if case.group else [standing_alone(case)]


def placed_piles(case: Case) -> list[Placed]:
    """The group's piles in order. Refuses piles that coincide or cross, or that stand outside the cap."""
    assert case.group is not None
    group, layout = case.group, case.group.layout()
    types: dict[str | None, dict[str, Any]] = {kind.name: kind.to_dict() for kind in group.types}
    types[None] = case.pile.to_dict()
    foundation = case.foundation or Foundation(pile_count=len(layout))
    kinds: dict[tuple[str | None, float | None, str | None], Case] = {}
    found = []
    for j, pile in enumerate(layout):
        kind = (pile.type, pile.toe_depth, pile.head)
        if kind not in kinds:
            keys = {key: value for key, value in types[pile.type].items() if key != "name"}
            keys |= {"head_depth": case.pile.head_depth} | (
                {} if pile.toe_depth is None else {"toe_depth": pile.toe_depth}
            )
            keys["head"] = pile.head or keys.get("head") or case.pile.head or "fixed"
            try:
                own = Pile.from_dict(keys)
            except InputError as error:
                raise InputError(f"group.piles.{j}: {error.message}") from None
            if own.toe_depth <= case.site.scour_depth:
                raise InputError(f"group.piles.{j}: site.scour_depth leaves no soil around it; lower its toe_depth")
            kinds[kind] = case.model_copy(update={"group": None, "loads": (), "pile": own, "foundation": foundation})
        found.append(Placed(pile.x, pile.y, pile.rake_x, pile.rake_y, kinds[kind]))
        if group.cap and (
            abs(pile.x) + kinds[kind].pile.width / 2 > group.cap.length / 2 + 1e-9
            or abs(pile.y) + (kinds[kind].pile.breadth or kinds[kind].pile.width) / 2 > group.cap.width / 2 + 1e-9
        ):
            raise InputError(f"group.cap: pile {j} at ({pile.x:g}, {pile.y:g}) reaches outside it; enlarge the cap")
    _check_clearance(found, case.pile.head_depth)
    return found


def _outline(pile: Pile) -> list[float]:
    """The shaft as a rounded box (half sides, radius); the bell's radius and top; the toe's depth."""
    widest = max((section for _, _, section in pile.sections()), key=lambda section: section.gross_area)
    plan = [0, 0, widest.width / 2] if widest.is_round else [widest.width / 2, widest.breadth / 2, 0]
    if pile.head_width or pile.blade_width:
        plan = [0, 0, max(pile.head_width or 0, pile.blade_width or 0, pile.width) / 2]
    bell = [pile.bell.width / 2, pile.toe_depth - pile.bell.height] if pile.bell else [0, pile.toe_depth]
    return [*plan, *bell, pile.toe_depth]


def _check_clearance(piles: list[Placed], head_depth: float) -> None:
    """Compare the plans at the depths where two piles come nearest, and at the higher toe for their bells."""
    outlines = {id(pile.alone): pile.alone.pile for pile in piles}
    shapes = {key: _outline(pile) for key, pile in outlines.items()}
    table = np.array([[*pile[:4], *shapes[id(pile.alone)]] for pile in piles])
    heads, rakes, box, (radius, bell, bell_top, toe) = table[:, :2], table[:, 2:4], table[:, 4:6], table[:, 6:].T
    i, j = _neighbours(heads, rakes * (toe - head_depth)[:, None], np.maximum(radius + box[:, 0], bell))
    apart, closing, shared = heads[j] - heads[i], rakes[j] - rakes[i], np.minimum(toe[i], toe[j]) - head_depth
    nearest = np.clip(-(apart * closing).sum(axis=1) / np.maximum((closing**2).sum(axis=1), 1e-30), 0, shared)
    for down in (nearest, shared):
        offset = np.abs(apart + closing * down[:, None])
        belled = [(bell[k] > 0) & (head_depth + down > bell_top[k]) for k in (i, j)]
        boxes = sum(box[k] * ~wide[:, None] for k, wide in zip((i, j), belled, strict=True))
        room = sum(np.where(wide, bell[k], radius[k]) for k, wide in zip((i, j), belled, strict=True))
        beyond = offset - boxes
        clear = np.hypot(*np.maximum(beyond, 0).T) + np.minimum(beyond.max(axis=1), 0) - room
        if (clash := np.flatnonzero(clear < -1e-9)).size:
            k = clash[0]
            fault = "cross" if down[k] > 0 and closing[k].any() else "overlap" if offset[k].any() else "coincide"
            raise InputError(
                f"group.piles: piles {min(i[k], j[k])} and {max(i[k], j[k])} {fault}: at a depth of "
                f"{head_depth + down[k]:.3g} m their axes are {np.hypot(*offset[k]):.3g} m apart; "
                "move them apart, or change the rake"
            )


def _neighbours(
    heads: NDArray[np.float64], drift: NDArray[np.float64], radius: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The pairs whose plans overlap along x, found by a sweep."""
    low = heads[:, 0] + np.minimum(drift[:, 0], 0) - radius
    high = heads[:, 0] + np.maximum(drift[:, 0], 0) + radius
    order = low.argsort()
    counts = np.searchsorted(low[order], high[order]) - np.arange(len(order)) - 1
    first = np.repeat(np.arange(len(order)), counts)
    second = first + 1 + np.arange(len(first)) - np.repeat(np.cumsum(counts) - counts, counts)
    return order[first], order[second]
