"""The report's pictures of the 3D model."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from pilefem.output.report.figures import address_of, inline
from pilefem.results.run import RunResult


class Pictures(NamedTuple):
    addresses: list[str]
    note: str = ""  # why they are not the views


def solid_pictures(run: RunResult, say: Callable[[str], str]) -> Pictures:
    """The views in space, or sections where those cannot be drawn."""
    from pilefem.output import continuum
    from pilefem.output.solid.views import ViewsUnavailableError, view_pictures

    loads = [
        load if given.name else replace(load, name=say(load.name))
        for load, given in zip(run.loads, run.case.loads, strict=False)
    ]
    run = replace(run, case=run.case.replace({"title": ""}), loads=tuple(loads))
    try:
        try:
            views = view_pictures(run, say).values()
        except ViewsUnavailableError as error:
            sections = continuum.figures(run)
            names = sorted((name for name in sections if not name.endswith("stress")), key=lambda name: name != "mesh")
            return Pictures([inline(sections[name]) for name in names], f"Sections stand in for the views: {error}")
    except Exception as error:  # a picture is not worth losing the report for
        return Pictures([], f"The views could not be drawn: {type(error).__name__}: {error}")
    return Pictures(list(map(address_of, views)))
