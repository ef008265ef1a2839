"""The Solve menu's commands."""

from heron_gui.common.formatting import sentence
from heron_gui.solvers.methods import ITERATIVE_SOLVERS
from heron_gui.solvers.problem import problem_of
from heron_gui.ui.models import Models
from heron_gui.ui.models.speeds import SPEEDS
from heron_gui.ui.panels.answer import copy_answer
from heron_gui.ui.shell.commands.command import (
    Command,
    has_answer,
    has_targets,
    needs_plan_workspace,
    option_value,
)
from heron_gui.ui.shell.context import Context
from heron_gui.ui.workers.analysis import CheckLocation


def _can_run(models: Models) -> object:
    return has_targets(models) and not models.analysis.obstacle and problem_of(models.document.scene).has_run


def _play_or_pause(context: Context) -> None:
    playback = context.models.playback
    (playback.pause if playback.playing else playback.play)()


def _method(name: str) -> Command:
    return Command(
        ITERATIVE_SOLVERS[name].title, "Tick several methods to race them from the same start",
        lambda c: c.models.playback.set_methods({name}.symmetric_difference(c.models.playback.methods)),
        checked=lambda m: name in m.playback.methods,
        unsupported=lambda m: sentence(problem_of(m.document.scene).refusal(name)),
    )  # fmt: skip


def _check_at(location: CheckLocation, text: str, tip: str) -> Command:
    return Command(
        text,
        tip,
        lambda c: c.models.analysis.check_at(location),
        (),
        has_targets,
        lambda m: m.analysis.location is location,
        exclusive=True,
    )


COMMANDS: dict[str, Command] = {
    "play": Command(
        "&Play", "Run the method, or pause it", _play_or_pause, ("Space",), _can_run, icon="play"
    ),
    "step": Command(
        "&Step", "One iterate on", lambda c: c.models.playback.step(), (".",), _can_run, icon="step"
    ),
    "step back": Command(
        "Step &Back",
        "One iterate back",
        lambda c: c.models.playback.step(False),
        (",",),
        lambda m: m.playback.k > 1,
    ),
    "to end": Command(
        "Run to the &End",
        "As fast as it can go",
        lambda c: c.models.playback.seek(c.models.playback.last),
        ("End",),
        _can_run,
    ),
    "reset": Command(
        "&Reset",
        "Clear the run",
        lambda c: c.models.playback.reset(),
        ("Home",),
        lambda m: m.playback.started,
        icon="reset",
    ),
    **{
        f"speed {name}": option_value("speed", name, speed.title, "How fast Play goes")
        for name, speed in SPEEDS.items()
    },
    **{f"method {name}": _method(name) for name in ITERATIVE_SOLVERS},
    "check iterate": _check_at(
        CheckLocation.ITERATE, "Check at xₖ", "Make the cosine check at the run's iterate"
    ),
    "check optimum": _check_at(CheckLocation.OPTIMUM, "Check at x*", "Make the cosine check at the answer"),
    "how many": Command(
        "&How Many Facilities?",
        "Plot the cost against their number",
        lambda c: c.window.show_facility_counts(),
        enabled=has_targets,
    ),
    "keep plan": Command(
        "&Keep as a Plan",
        "Keep the placement on show, to compare others with it",
        lambda c: c.window.keep_plan(),
        ("Ctrl+K",),
        has_answer,
        unsupported=needs_plan_workspace,
    ),
    "search longer": Command(
        "Search &Longer",
        "Look further for better places for the facilities",
        lambda c: c.models.analysis.search_longer(),
        enabled=lambda m: m.analysis.can_search,
    ),
    "stop refining": Command(
        "St&op Searching or Proving",
        "Keep the best answer so far",
        lambda c: c.models.analysis.cancel_refining(),
        enabled=lambda m: m.analysis.refining,
    ),
    "table": Command(
        "&Table of Iterates…",
        "k, xₖ and Vₖ as in the paper",
        lambda c: c.window.show_iterates(),
        ("T",),
        _can_run,
    ),
    "copy answer": Command(
        "&Copy Answer",
        "x*, D* and the gap, with every digit",
        lambda c: copy_answer(c.dialog_parent, c.models),
        (),
        has_answer,
    ),
}
