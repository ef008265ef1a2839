"""Keeping, renaming and removing plans."""

import dataclasses
import itertools

from heron_gui.answer import Answer
from heron_gui.answer.comparison import CURRENT
from heron_gui.common import limits
from heron_gui.errors import SceneError, shown
from heron_gui.scene import Scene
from heron_gui.ui.models.edits import Edit


def proposed_name(scene: Scene) -> str:
    names = itertools.chain(["Today"] * (scene.facilities == 0), (f"Plan {n}" for n in itertools.count(1)))
    return next(name for name in names if name not in (plan.name for plan in scene.plans))


def _checked_name(scene: Scene, name: str) -> str:
    if not (name := name.strip()):
        raise SceneError("must not be empty")
    if name in (CURRENT, *(plan.name for plan in scene.plans)):
        raise SceneError(f"{shown(name)} is taken")
    return name


def keep_plan(scene: Scene, answer: Answer, name: str) -> Edit:
    """The first plan becomes the baseline."""
    if len(scene.plans) >= limits.KEPT_PLANS:
        raise SceneError(f"must wait: a scene holds up to {limits.KEPT_PLANS} plans, so remove one first")
    plan = answer.placement(_checked_name(scene, name))
    return Edit(scene.changed(plans=(*scene.plans, plan), baseline=scene.baseline or plan.name))


def rename_plan(scene: Scene, old: str, new: str) -> Edit:
    new = _checked_name(scene, new)
    plans = [dataclasses.replace(plan, name=new) if plan.name == old else plan for plan in scene.plans]
    return Edit(scene.changed(plans=plans, baseline=new if scene.baseline == old else scene.baseline))


def remove_plan(scene: Scene, name: str) -> Edit:
    plans = [plan for plan in scene.plans if plan.name != name]
    baseline = scene.baseline if scene.baseline != name else plans[0].name if plans else ""
    return Edit(scene.changed(plans=plans, baseline=baseline))
