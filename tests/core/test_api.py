"""The package as a library."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import heron_gui as heron
from heron_gui.kernels.compiler import source_fingerprint
from heron_gui.sets import SET_TYPES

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
        "Scene",
        "SceneError",
        "Result",
        "Report",
        "Intersection",
        "__version__",
    }
    assert set(heron.__all__) == sets | others <= set(vars(heron))


def test_the_library_and_the_command_import_no_qt_and_nothing_that_few_runs_need():
    modules = python("import sys, heron_gui.cli; print(*sys.modules)", cwd=PACKAGE.parent).split()
    assert "heron_gui.api" in modules
    assert not {"PySide6", "PyQt6", "pyqtgraph", "OpenGL", "pyproj", "tqdm", "cvxpy"} & set(modules)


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


def test_the_fingerprint_covers_every_file_with_a_kernel(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "heron_gui", ignore=shutil.ignore_patterns("__pycache__"))
    signs = ("import numba", "from numba", "@kernel", "@inlined", "@entry", ": Pointer, ")
    files = [path for path in copy.rglob("*.py") if any(map(path.read_text("utf-8").__contains__, signs))]
    assert len(files) > 10
    for path in files:
        before = source_fingerprint(copy)
        path.write_bytes(path.read_bytes() + b"\n")
        assert source_fingerprint(copy) != before, path


def test_an_edit_to_a_kernel_in_another_file_is_never_hidden_by_the_cache(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "heron_gui", ignore=shutil.ignore_patterns("__pycache__"))
    (copy / "sets" / "callee.py").write_text(
        "from heron_gui.kernels.compiler import kernel\n@kernel\ndef inner():\n    return 1\n"
    )
    (copy / "sets" / "caller.py").write_text(
        "from heron_gui.kernels.compiler import entry\nfrom heron_gui.sets.callee import inner\n"
        "@entry\ndef outer():\n    return inner()\n"
    )
    code = "from heron_gui.sets.caller import outer; print(outer(), sum(outer.stats.cache_hits.values()))"
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}}
    assert [python(code, **options) for _ in range(2)] == ["1 0", "1 1"]
    callee = copy / "sets" / "callee.py"
    callee.write_text(callee.read_text().replace("return 1", "return 22"))
    assert python(code, **options) == "22 0"
