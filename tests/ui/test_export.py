"""Figures and tables, from the File menu and from the command line."""

import csv
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

import heron_gui as heron
from heron_gui.ui.app import main
from heron_gui.ui.models import edits
from heron_gui.ui.widgets.assets import example_named
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import count_near, example, pixels, python, require_program

NAMES = ["=1+1", "50%_a", "<b>&"]


def export(name, out, *more):
    assert main([str(example_named(name).path), "--export", str(out), *more]) == 0
    return out


def rendered(path, size):
    if path.suffix == ".pdf":
        require_program("pdftoppm")
        scale = ["-scale-to-x", str(size.width()), "-scale-to-y", str(size.height())]
        subprocess.run(["pdftoppm", "-png", "-singlefile", *scale, path, path], check=True)
        return QImage(f"{path}.png")
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill("black")
    with QPainter(image) as painter:
        QSvgRenderer(str(path)).render(painter)
    return image


@pytest.mark.parametrize("suffix", [".svg", ".pdf"])
@pytest.mark.parametrize(
    ("name", "what"), [("paper-squares", "canvas"), ("paper-cubes", "canvas"), ("paper-squares", "plot")]
)
def test_vector_figures_look_like_the_png(qapp, tmp_path, name, what, suffix):
    png = QImage(str(export(name, tmp_path / "a.png", "--what", what, "--iterations", "1000")))
    out = export(name, tmp_path / f"a{suffix}", "--what", what, "--iterations", "1000")
    assert not any(
        mark in out.read_bytes() for mark in (b"<image", b"/Subtype /Image", b'"non-scaling-stroke" d=')
    )
    picture = rendered(out, png.size())
    assert np.abs(pixels(picture) - pixels(png)).mean() < 3
    for colour in (LIGHT.methods[0], LIGHT.optimum):
        assert 0.5 < count_near(picture, colour, 50) / count_near(png, colour, 50) < 2


def test_the_canvas_is_exported_on_white_and_without_handles(ui, tmp_path):
    ui.open(example("paper-squares"))
    ui.keys("Ctrl+Shift+C")
    plain = pixels(QApplication.clipboard().image())
    ui.models.options["theme"] = "dark"
    ui.click((5, 1))
    assert ui.canvas.pointer.handles()
    ui.expect_dialog(tmp_path / "figure.png")
    ui.menu("File", "Export", "Canvas")
    assert np.array_equal(pixels(QImage(str(tmp_path / "figure.png"))), plain)
    assert np.median(plain) == 255


def test_the_plot_is_copied_even_before_a_run(ui):
    ui.open(example("paper-squares"))
    ui.menu("File", "Copy Plot")
    assert count_near(QApplication.clipboard().image(), LIGHT.methods[0]) > 1000


def test_the_animation_moves(ui, tmp_path):
    ui.open(example("fermat-torricelli"))
    ui.expect_dialog(tmp_path / "run.gif")
    ui.menu("File", "Export", "Animation")
    with Image.open(tmp_path / "run.gif") as gif:
        first = np.array(gif.convert("RGB"))
        gif.seek(gif.n_frames - 1)
        assert gif.n_frames > 30
        assert (np.array(gif.convert("RGB")) != first)[40:].any(axis=2).sum() > 500


def test_names_stay_text(ui, tmp_path):
    ui.open(
        heron.Scene(
            [heron.Point((4 * i - 4, i % 2), name=name) for i, name in enumerate(NAMES)], title="<t>\x01"
        )
    )
    for item, name in (("Canvas", "a.svg"), ("Distances", "a.csv"), ("Distances", "a.tex")):
        ui.expect_dialog(tmp_path / name)
        ui.menu("File", "Export", item)
    assert set(NAMES) <= {element.text for element in ElementTree.parse(tmp_path / "a.svg").iter()}
    assert [row[0] for row in csv.reader((tmp_path / "a.csv").read_text().splitlines())][1:4] == [
        "'=1+1",
        *NAMES[1:],
    ]
    assert r"50\%\_a" in (tmp_path / "a.tex").read_text()


def test_the_iterates_are_the_papers(qapp, tmp_path):
    out = export("paper-squares", tmp_path / "a.tex", "--what", "iterates", "--onto-boundary")
    assert "$10$ & $-1.95277$ & $2.92608$ & $26.14035$" in out.read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--export", "a.bmp"], "must end in one of .png"),
        (["--export", "a.png", "--what", "iterates"], "must end in one of .csv, .tex"),
        (["--export", "a.png", "--view", "xz"], "no view of a scene in 2 dimensions"),
        (["--export", "missing/a.png"], "cannot be written"),
        (["--export", "sites.csv"], "would overwrite"),
        (["--what", "plot"], "go with --export"),
    ],
)
def test_a_bad_export_is_one_line_and_code_2(qapp, tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sites.csv").write_text("x,y\n0,0\n1,1\n")
    assert main(["sites.csv", *arguments]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert [path.name for path in tmp_path.iterdir()] == ["sites.csv"]


def test_export_needs_no_display(tmp_path, home):
    code = "import sys; from heron_gui.ui.app import main; sys.exit(main())"
    done = python(
        code,
        example_named("paper-cubes").path,
        "--export",
        tmp_path / "a.PNG",
        DISPLAY="",
        QT_QPA_PLATFORM="",
    )
    assert done.returncode == 0, done.stderr
    assert Image.open(tmp_path / "a.PNG").size == (1600, 1200)


def test_what_leaves_the_window_is_never_the_answer_to_an_earlier_scene(ui, tmp_path, monkeypatch):
    ui.open(heron.Scene([heron.Point((0, 0))], heron.Ball((10, 0), 1)))
    monkeypatch.setattr(ui.models.analysis._jobs, "submit", lambda *_: None)  # as if the solve were slow
    ui.document.apply("Move", lambda scene: edits.move(scene, [edits.CONSTRAINT], (-15, 0)))
    ui.menu("Solve", "Copy Answer")
    assert "x* = (-4, 0)" in QApplication.clipboard().text()
    ui.expect_dialog(tmp_path / "a.csv")
    ui.menu("File", "Export", "Distances")
    assert "#1,1,4," in (tmp_path / "a.csv").read_text()


@pytest.mark.parametrize("what", ["canvas", "plot"])
def test_svg_text_falls_back_to_a_generic_font_family(qapp, tmp_path, what):
    out = export("paper-squares", tmp_path / "a.svg", "--what", what, "--iterations", "10")
    families = {element.get("font-family") for element in ElementTree.parse(out).iter()} - {None}
    assert {family.split(", ")[-1] for family in families} == {"sans-serif"}
