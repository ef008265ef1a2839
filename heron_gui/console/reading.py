"""The scene that a command line describes: its file, the files beside it, and the flags that change it."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from heron_gui.common.choices import AUTO
from heron_gui.common.formatting import typed_count, typed_number
from heron_gui.console.arguments import flag_of, table_options
from heron_gui.errors import SceneError
from heron_gui.files.companions import (
    allowed_zone,
    avoided_zone,
    candidate_list,
    fixed_facilities,
    read_companion,
)
from heron_gui.files.loading import Loaded, as_study, load_file
from heron_gui.files.text import naming
from heron_gui.problem.metric import metric_of
from heron_gui.scene import Scene, unchecked_copy


def _count(text: str) -> float | str:
    return AUTO if text.strip().lower() == AUTO else typed_count(text)


def _problem_overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    overrides: dict[str, Any] = {"weighted": False} if arguments.ignore_weights else {}
    numbers = dict.fromkeys(("within", "capacity", "opening_cost", "rate", "max_distance"), typed_number)
    readers: dict[str, Any] = {**numbers, "objective": str, "norm": str, "facilities": _count}
    for key, reader in readers.items():
        if (given := getattr(arguments, key)) is not None:
            try:
                overrides[key] = reader(given)
                Scene([], **overrides)
            except SceneError as error:
                raise SceneError(error.cause, flag_of(error.place or key)) from None
    return overrides


def read_scene(arguments: argparse.Namespace, as_a_study: bool = False) -> tuple[Scene, list[str]]:
    """With its notices. `as_a_study`, a file of sites is read as the window opens it."""
    overrides, options = _problem_overrides(arguments), table_options(arguments)
    scene, notices, _, assumed = load_file(arguments.file, options)
    scene = as_study(scene) if as_a_study and assumed else scene
    assumptions = [*scene.assumptions, *assumed]

    def read(path: str, take: Callable[[Loaded], Any]) -> Any:
        loaded = read_companion(path, scene, options)
        notices.extend(loaded.notices)
        assumptions.extend(loaded.assumptions)
        with naming(path):
            return take(loaded)

    if arguments.fixed is not None:
        overrides |= read(arguments.fixed, partial(fixed_facilities, scene=scene))
    if arguments.candidates in ("sites", "towns"):
        overrides["candidates"] = arguments.candidates
    elif arguments.candidates is not None:
        overrides |= read(arguments.candidates, partial(candidate_list, scene=scene))
    if arguments.inside is not None:
        overrides["constraint"] = read(arguments.inside, lambda loaded: allowed_zone(loaded.scene, scene))
    if arguments.avoid:
        overrides["avoid"] = [
            read(path, lambda loaded: avoided_zone(loaded.scene, scene)) for path in arguments.avoid
        ]
    if arguments.on_land:
        if not scene.projection:
            raise SceneError("needs a map, and these sites have no longitudes and latitudes", "--on-land")
        overrides["on_land"] = True
    if overrides:  # another norm is taken in a map's plane, which may then be too small
        notices = [notice for notice in notices if notice != metric_of(scene).warning(scene)]
        scene = scene.changed(**overrides, answer=None)
        notices.append(metric_of(scene).warning(scene))
    return unchecked_copy(scene, assumptions=tuple(assumptions)), notices
