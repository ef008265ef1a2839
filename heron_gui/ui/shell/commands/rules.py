"""The commands that add a plan's rules."""

from functools import partial
from typing import Any

from heron_gui.common.choices import AUTO
from heron_gui.ui.models import edits
from heron_gui.ui.models.edits.rules import add_rule
from heron_gui.ui.shell.commands.command import Command, has_targets
from heron_gui.ui.shell.context import Context


def _add(key: str, context: Context) -> None:
    result = context.models.analysis.result
    context.models.document.apply(
        "Add Rule", partial(add_rule, key=key, answer=result.answer if result else None)
    )


def _number(key: str, text: str, tip: str) -> Command:
    return Command(
        text,
        tip,
        partial(_add, key),
        enabled=lambda m: has_targets(m) and getattr(m.document.scene, key) is None,
    )


def _set(context: Context, **values: Any) -> None:
    context.models.document.apply("Add Rule", partial(edits.change_problem, **values))


def _toggle_auto(context: Context) -> None:
    result, is_auto = context.models.analysis.result, context.models.document.scene.facilities == AUTO
    _set(context, facilities=max(result.answer.placed if result else 1, 1) if is_auto else AUTO)


COMMANDS: dict[str, Command] = {
    "rule candidates": Command(
        "Candidates from a &File…",
        "The only places to open. They may have the columns name, capacity and opening cost",
        lambda c: c.files.choose_and_load_candidates(),
        enabled=has_targets,
    ),
    "rule sites": Command(
        "Candidates at the &Sites",
        "Open facilities only where a site is",
        partial(_set, candidates="sites"),
        enabled=has_targets,
    ),
    "rule towns": Command(
        "Candidates in &Towns",
        "Open facilities only in the map's towns near the sites",
        partial(_set, candidates="towns"),
        enabled=lambda m: has_targets(m) and m.document.scene.projection,
    ),
    "rule capacity": _number("capacity", "&Capacity", "Limit the demand that each facility serves"),
    "rule cost": _number("opening_cost", "&Opening Cost", "Charge for each facility that is opened"),
    "rule reach": _number("max_distance", "&Distance Limit", "Allow no site farther from its facility"),
    "rule coverage": _number("within", "Co&verage", "Bring the most weight within a distance"),
    "rule auto": Command(
        "Choose the &Number of Facilities",
        "The cheapest number, or with no opening costs the fewest that meet the rules",
        _toggle_auto,
        enabled=has_targets,
        checked=lambda m: m.document.scene.facilities == AUTO,
    ),
}
