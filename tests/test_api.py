"""The package as a library."""

import subprocess
import sys
from pathlib import Path

import pytest

import heron_gui as heron
from heron_gui.common.choices import ITERATIVE_METHODS
from heron_gui.sets import SET_TYPES
from heron_gui.solvers.methods import ITERATIVE_SOLVERS

PACKAGE = Path(heron.__file__).parent
SCENE = heron.Scene([heron.Point((0, 0))])


def python(code, **options):
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=120, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_public_names():
    sets = {set_type.__name__ for set_type in SET_TYPES}
    others = {
        "load",
        "save",
        "solve",
        "check",
        "from_shape",
        "Scene",
        "SceneError",
        "Result",
        "Report",
        "Intersection",
        "__version__",
    }
    assert set(heron.__all__) == sets | others <= set(dir(heron))
    assert all(hasattr(heron, name) for name in heron.__all__)


def test_the_library_and_the_command_import_no_qt_and_nothing_that_few_runs_need():
    modules = python("import sys, heron_gui.console.command; print(*sys.modules)", cwd=PACKAGE.parent).split()
    assert "heron_gui.api" in modules
    assert not {"PySide6", "PyQt6", "pyqtgraph", "OpenGL", "pyproj", "tqdm", "cvxpy"} & set(modules)


def test_help_loads_no_numerical_library():
    code = "import sys, heron_gui.cli as c; c._parser().format_help(); print(*sys.modules)"
    assert not {"numpy", "numba"} & set(python(code, cwd=PACKAGE.parent).split())


def test_the_public_classes_keep_their_modules():
    code = "import heron_gui as h; print(h.scene.Scene is h.Scene, h.solvers.result.Result is h.Result)"
    assert python(code, cwd=PACKAGE.parent) == "True True"
    modules = {
        "Report": "optimality", "Result": "solvers.result", "Scene": "scene", "SceneError": "errors",
        "Affine": "sets.flat", "Ball": "sets.ball", "Box": "sets.box", "Ellipse": "sets.ellipse",
        "HalfSpace": "sets.halfspace", "Line": "sets.linear", "Ray": "sets.linear", "Segment": "sets.linear",
        "Point": "sets.point", "Points": "sets.point", "Polygon": "sets.polygon",
    }  # fmt: skip
    assert {name: getattr(heron, name).__module__.removeprefix("heron_gui.") for name in modules} == modules


def test_the_parsers_know_every_iterative_solver():
    assert tuple(ITERATIVE_SOLVERS) == ITERATIVE_METHODS


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "subgradiant"}, "did you mean 'subgradient'"),
        ({"iteration": 5}, "did you mean 'iterations'"),
        ({"iterations": 1.5}, "iterations must be a whole number"),
        ({"onto_boundary": True}, "needs a ball"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(heron.SceneError, match=message):
        heron.solve(SCENE, **arguments)


def test_a_scene_without_targets_cannot_be_solved_or_checked():
    for call in (heron.solve, lambda scene: heron.check(scene, (0, 0))):
        with pytest.raises(heron.SceneError, match="no target"):
            call(heron.Scene([]))


def test_what_is_not_a_scene_is_refused(tmp_path):
    for call in (
        heron.solve,
        lambda data: heron.check(data, (0, 0)),
        lambda data: heron.save(data, tmp_path),
    ):
        with pytest.raises(TypeError, match=r"Scene\.from_dict"):
            call(SCENE.to_dict())


@pytest.mark.parametrize(
    "keys", [{"targets": [(0, 0)]}, {"constraint": {"type": "ball"}}, {"projection": (10, 50)}, {"title": 7}]
)
def test_a_scene_checks_its_parts(keys):
    with pytest.raises(heron.SceneError, match=rf"^{next(iter(keys))}\S* must be"):
        SCENE.changed(**keys)
