"""From what a file states to readings in kPa at rising vertical depths."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pilefem.case.units import unit_factor
from pilefem.errors import InputError
from pilefem.measurements.cells import UnsettledError
from pilefem.measurements.remarks import name_rows
from pilefem.measurements.soundings.raw import Channel, Raw, runs_upward
from pilefem.results.fields import Array

MAX_DEPTH = 200.0  # m
MIN_READINGS = 5
USUAL_AREA_RATIO = 0.8

_LIMITS = {"qc": 150e3, "fs": 5e3, "u2": 9e3}  # kPa; no cone reads more
_VOIDS = (999.0, 999.9, 999.99, 999.999, 8888.0, 9999.0, 9999.9, 9999.99, 9999.999, 32767.0, 32768.0, 99999.0, 999999.0)
_SLIP = 0.1  # m by which the rods may come back when one is added
_MAX_TILT = 45.0  # degrees


class Trace(NamedTuple):
    """Depth in m and stresses in kPa. fs and u2 are NaN where they were not read."""

    depth: Array
    qc: Array
    qt: Array
    fs: Array
    u2: Array


@np.errstate(over="ignore")  # an infinite reading is void, or is refused as beyond the limits
def trace_of(raw: Raw, units: Mapping[str, str]) -> Trace:
    """`units` are the user's, for depth, qc and fs. What is done and doubted goes to the remarks of `raw`."""
    remarks = raw.remarks
    # A column that is void throughout must not hide the one that can stand in for it.
    channels = raw.channels = {name: c for name, c in raw.channels.items() if np.isfinite(c.values).any()}
    for name, other in (("depth", "length"), ("qc", "qt"), ("fs", "Rf")):
        if name not in channels and other not in channels:
            raise InputError(f"holds no readings of {name}; the soil is told from depth, qc and fs together")
    depth, rows = _depth(raw, units.get("depth")), np.asarray(raw.rows, dtype=int)
    cone = channels.get("qc") or channels["qt"]
    if "fs" in channels:
        # In kPa 999 may be a reading, but not in both columns at once.
        both = np.isin(cone.values, _VOIDS) & (cone.values == channels["fs"].values)
        cone = cone._replace(values=np.where(both, np.nan, cone.values))
    qc = _stress(raw, "qc", cone, units.get("qc"))
    fs = _stress(raw, "fs", channels["fs"], units.get("fs")) if "fs" in channels else _from_ratio(raw, qc)
    u2 = _pore_pressure(raw, len(qc))

    read = np.isfinite(depth) & np.isfinite(qc)
    if not read.all():
        remarks.how_read.append(f"void depth or qc, left out: {name_rows(rows[~read].tolist())}")
    if void := rows[read & np.isnan(fs)].tolist():
        remarks.how_read.append(f"void fs: {name_rows(void)}")
    kept = _descending(raw, depth, np.flatnonzero(read))
    if raw.predrilled:
        below = kept[depth[kept] >= raw.predrilled - 0.005]
        remarks.how_read.append(f"pre-drilled to {raw.predrilled:g} m; readings above that: {len(kept) - len(below)}")
        kept = below
    if np.isfinite(fs[kept]).sum() < MIN_READINGS:
        where = f" below the pre-drilled {raw.predrilled:g} m" if raw.predrilled else ""
        raise InputError(f"has fewer than {MIN_READINGS} readings of qc and fs{where}; check that the file is whole")
    depth, qc, fs, u2 = depth[kept], qc[kept], fs[kept], u2[kept]
    _check_sizes(raw, cone, qc, fs)
    return Trace(depth, qc, _corrected(raw, qc, u2, np.broadcast_to(raw.area_ratio, len(rows))[kept]), fs, u2)


def _factor(name: str, channel: Channel, given: str | None, target: str) -> float:
    unit = given or channel.unit
    if unit is None:
        raise UnsettledError(f"{channel.label}: its header has no plain unit; give the unit of {name}", f"{name}_unit")
    try:
        return unit_factor(unit, target)
    except InputError as error:
        raise UnsettledError(f"{channel.label}: {error.message}; give the unit of {name}", f"{name}_unit") from None


def _depth(raw: Raw, unit: str | None) -> Array:
    vertical = "depth" in raw.channels
    channel = raw.channels["depth" if vertical else "length"]
    values = np.where(np.isin(-channel.values, _VOIDS), np.nan, channel.values)
    depth = values * _factor("depth", channel, unit, "m")
    raw.remarks.how_read.append(f"depth: {channel.label}, in {unit or channel.unit}")
    if (depth < -_SLIP).any() and (depth > _SLIP).any():
        raise UnsettledError(f"{channel.label}: changes sign, as levels do; name the column of depths", "depth_column")
    depth = np.abs(depth)
    if (deep := np.flatnonzero(depth > MAX_DEPTH)).size:
        message = f"row {raw.rows[deep[0]] + 1}: a depth of {depth[deep[0]]:g} m is beyond the limit of {MAX_DEPTH:g} m"
        raise UnsettledError(f"{message}; correct it, or give the unit", "depth_unit")
    return depth if vertical else _plumb(raw, depth)


def _plumb(raw: Raw, length: Array) -> Array:
    """z = Σ Δl·cos α, where α is the resultant inclination."""
    tilts = [raw.channels[name] for name in ("tilt", "tilt_x", "tilt_y") if name in raw.channels]
    known = np.isfinite(length)
    if not tilts or not known.any():
        return length
    parts = tilts[:1] if "tilt" in raw.channels else tilts
    degrees = [np.degrees(c.values) if re.match("rad|рад", (c.unit or "").lower()) else c.values for c in parts]
    sound = known & (np.abs(degrees) <= _MAX_TILT).all(axis=0)
    if not sound.any():
        raw.remarks.warnings.append(f"{parts[0].label}: holds no usable inclination, so the rods are taken as plumb")
        return length
    cosine = 1 / np.sqrt(1 + (np.tan(np.radians(np.array(degrees)[:, sound])) ** 2).sum(axis=0))
    cosine = np.interp(np.flatnonzero(known), np.flatnonzero(sound), cosine)
    depth = length.copy()
    depth[known] = length[known][0] + np.r_[0, np.cumsum(np.diff(length[known]) * cosine[1:])]
    raw.remarks.how_read.append(f"corrected for inclination, by {np.nanmax(length) - np.nanmax(depth):.3f} m in all")
    return depth


def _stress(raw: Raw, name: str, channel: Channel, unit: str | None) -> Array:
    """A run of nines is void if it is negative or more than any cone reads."""
    values = channel.values * _factor(name, channel, unit, "kPa")
    beyond = np.abs(values) > _LIMITS[name]
    void = np.isin(-channel.values, _VOIDS) | (beyond & np.isin(np.abs(channel.values), (99.0, *_VOIDS)))
    void |= (channel.values == -99) & (name != "u2")
    if (wrong := np.flatnonzero(beyond & ~void)).size:
        raise UnsettledError(
            f"row {raw.rows[wrong[0]] + 1}, {channel.label}: {channel.values[wrong[0]]:g} {unit or channel.unit} "
            f"is beyond the limit of {_LIMITS[name] / 1e3:g} MPa; empty the cell, or give the right unit",
            f"{name}_unit",
        )
    raw.remarks.how_read.append(f"{name}: {channel.label}, in {unit or channel.unit}")
    return np.where(void, np.nan, values)


def _from_ratio(raw: Raw, qc: Array) -> Array:
    ratio = raw.channels["Rf"]
    if ratio.unit != "%":
        raise InputError(f"{ratio.label}: stands in for fs, and needs the unit % in its header; add it")
    raw.remarks.how_read.append(f"fs: qc times {ratio.label}")
    return np.where((ratio.values >= 0) & (ratio.values < 99), ratio.values, np.nan) * qc / 100


def _pore_pressure(raw: Raw, count: int) -> Array:
    if "u2" in raw.channels:
        try:
            return _stress(raw, "u2", raw.channels["u2"], None)
        except UnsettledError as error:
            raw.remarks.warnings.append(f"{error.message.partition('; ')[0]}; the pore pressure is not used")
    return np.full(count, np.nan)


def _descending(raw: Raw, depth: Array, read: NDArray[np.intp]) -> NDArray[np.intp]:
    """The readings in the order of depth."""
    if runs_upward(depth[read]):
        raw.remarks.warnings.append("the depths fall down the file, so it is read from its end; levels are not depths")
        read = read[::-1]
    reached = np.maximum.accumulate(np.r_[-1.0, depth[read]])[:-1]
    if (back := np.flatnonzero(depth[read] < reached - _SLIP - 1e-9)).size:
        raise InputError(
            f"row {raw.rows[read[back[0]]] + 1}: the depth goes back from {reached[back[0]]:g} m to "
            f"{depth[read[back[0]]]:g} m; correct this row or the one before, or sort the rows by depth"
        )
    if slipped := int((depth[read] < reached).sum()):
        raw.remarks.how_read.append(f"readings that step back a little, and are sorted by depth: {slipped}")
    return read[np.argsort(depth[read], kind="stable")]


def _check_sizes(raw: Raw, cone: Channel, qc: Array, fs: Array) -> None:
    """A unit that is wrong by a thousand shows in the size of qc, or in the friction ratio."""
    if np.median(qc) <= 0 or qc.max() < 100:
        message = f"{cone.label}: qc is mostly {np.median(qc):.3g} kPa, too little for soil; give its unit"
        raise UnsettledError(message, "qc_unit")
    sound = np.isfinite(fs) & (qc > 0)
    ratio = float(np.median(100 * fs[sound] / qc[sound])) if sound.any() else 0.0
    if not 0.05 <= ratio <= 20:
        message = f"fs is mostly {ratio:.3g} % of qc, where soils give 0.05 to 20 %; check the columns and the units"
        raise UnsettledError(message, "fs_unit")
    for name, values, drift in (("qc", qc, 50), ("fs", fs, 2)):
        if count := int((values < -drift).sum()):
            raw.remarks.warnings.append(f"{name} is below zero in {count} readings; the gauge's zero may have drifted")


def _corrected(raw: Raw, qc: Array, u2: Array, area_ratio: Array) -> Array:
    """qt = qc + (1 − a)·u2."""
    if "qc" not in raw.channels:
        raw.remarks.warnings.append("there is no qc, so qt stands for it; in soft clay that overstates E and cu")
        return qc
    if np.isnan(u2).all():
        return qc
    stated = (area_ratio >= 0.3) & (area_ratio <= 1)
    told = [f"{ratio:g}" for ratio in np.unique(area_ratio[stated])]
    told += [] if stated.all() else [f"{USUAL_AREA_RATIO:g} (assumed)"]
    raw.remarks.how_read.append(f"qt = qc + (1 − a)·u2, with a = {' and '.join(told)}")
    return np.asarray(qc + (1 - np.where(stated, area_ratio, USUAL_AREA_RATIO)) * np.nan_to_num(u2))
