"""Works the window with real mouse and key events, in the scene's own coordinates."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QImage, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QListView, QMenu, QMessageBox, QWidget

import heron_gui as heron
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.widgets.assets import example_named
from heron_gui.ui.widgets.throttle import Throttle

ROOT = Path(__file__).parent.parent
LEFT, NONE, SHIFT = (
    Qt.MouseButton.LeftButton,
    Qt.KeyboardModifier.NoModifier,
    Qt.KeyboardModifier.ShiftModifier,
)
PATIENCE = 60_000  # a cold run compiles the solver


def example(name):
    return heron.load(example_named(name).path)


def require_program(name):
    if not (shutil.which(name) or os.environ.get("HERON_SKIP_NOTHING")):
        pytest.skip(f"needs {name}")


def python(code, *arguments, **environment):
    """Run a program in a process of its own."""
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=240,
        cwd=ROOT,
        env=os.environ | environment,
    )


def pixels(picture):
    """A widget or an image, as rows of red, green and blue."""
    image = picture.grab().toImage() if isinstance(picture, QWidget) else picture
    image = image.convertToFormat(QImage.Format.Format_RGBX8888)
    return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)


def count_near(picture, colour, tolerance=24):
    wanted = [int(colour[i : i + 2], 16) for i in (1, 3, 5)]
    return int((np.abs(pixels(picture) - wanted).max(axis=2) <= tolerance).sum())


def press_button(dialog, text):
    (button,) = [one for one in dialog.findChildren(QAbstractButton) if one.text().replace("&", "") == text]
    QTest.mouseClick(button, LEFT)


class Driver:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.models = qtbot, window, window.models
        self.document, self.playback, self.canvas = (
            self.models.document,
            self.models.playback,
            window.central.canvas,
        )
        self.expected_dialogs, self._default_answer = [], None
        self._watch = QTimer(window, interval=10)
        self._watch.timeout.connect(self._answer_dialog)
        self._watch.start()
        self.frame()

    @property
    def scene(self):
        return self.document.scene

    @property
    def orbit_view(self):
        """None until a 3D scene has been shown with OpenGL."""
        return self.window.central.orbit_view

    @property
    def caption(self):
        return self.window.central.caption

    @property
    def problem_line(self):
        return self.window.central.problem_line

    @property
    def notice(self):
        return self.window.central.notice

    @property
    def timeline(self):
        return self.window.central.timeline

    @property
    def view_bar(self):
        return self.window.central.view_bar

    @property
    def toolbar(self):
        return self.window.toolbar

    @property
    def status_bar(self):
        return self.window.statusBar()

    @property
    def iterates_dialog(self):
        return self.window.iterates_dialog

    def panel(self, kind):
        """The window's panel of this class, brought to the front if it is behind a tab."""
        panel = self.window.findChild(kind)
        panel.parentWidget().raise_()
        return panel

    def action(self, name):
        return self.window.commands[name]

    def open_file(self, path):
        self.window.file_actions.open(path)

    def frame(self):
        """A view in which every multiple of 0.05 falls on a pixel."""
        self._lay_out()
        width, height = self.canvas.width(), self.canvas.height()
        view = PlaneView(self.models.viewpoint.axes, (0, 0), 0.025, width, height)
        self.canvas.set_view(view.holding((0, 0), (width // 2, height // 2)))

    def open(self, scene):
        self.document.open(scene)
        found = self.analysis_result() if scene.targets else None
        self.frame()
        return found

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def analysis_result(self):
        analysis = self.models.analysis
        self.wait(lambda: analysis.result and analysis.result.scene is self.scene and not analysis.busy)
        return analysis.result

    def finished_run(self):
        self.wait(lambda: self.playback.k == self.playback.last and not self.playback.playing)
        return self.analysis_result()

    def refreshed(self):
        """Waits until the analysis is done, and every panel has caught up with it."""
        throttles = self.window.findChildren
        self.wait(
            lambda: (
                not (
                    self.models.analysis.busy
                    or self.models.comparison.busy
                    or any(one._due for one in throttles(Throttle))
                )
            )
        )
        self._lay_out()

    def _lay_out(self):
        for _ in range(6):  # each pass lays out one more level of nested widgets
            QApplication.processEvents()

    def shows(self, label, text):
        self.analysis_result() if self.scene.targets else None

        def holds():
            assert text in label.text()

        self.qtbot.waitUntil(holds, timeout=PATIENCE)

    def at(self, point):
        return self.canvas.mapTo(self.window, QPoint(*(round(one) for one in self.canvas.view.at(*point))))

    def _place(self, where):
        return where if isinstance(where, QPoint) else self.at(where)

    def move(self, where):
        QTest.mouseMove(self.window.windowHandle(), self._place(where))

    def press(self, where, modifier=NONE, button=LEFT):
        self.move(where)
        QTest.mousePress(self.window.windowHandle(), button, modifier, self._place(where))

    def release(self, where, modifier=NONE, button=LEFT):
        QTest.mouseRelease(self.window.windowHandle(), button, modifier, self._place(where))

    def click(self, where, modifier=NONE, button=LEFT):
        if isinstance(where, QWidget):
            QApplication.processEvents()
            where = where.mapTo(self.window, QPoint(8, where.height() // 2))
        self.press(where, modifier, button)
        self.release(where, modifier, button)

    def double_click(self, where):
        QTest.mouseDClick(self.window.windowHandle(), LEFT, NONE, self._place(where))

    def drag(self, start, end, modifier=NONE, button=LEFT):
        start, end = self._place(start), self._place(end)
        self.press(start, modifier, button)
        self.move((start + end) / 2)
        self.move(end)
        self.release(end, modifier, button)

    def keys(self, *keys):
        for key in keys:
            combination = QKeySequence(key)[0]
            QTest.keyClick(self.window.windowHandle(), combination.key(), combination.keyboardModifiers())

    def draw(self, tool, start, end):
        self.keys(tool)
        self.drag(start, end)
        self.keys("V")

    def field(self, name):
        def found():
            return [
                one
                for one in self.window.findChildren(QLineEdit)
                if one.accessibleName() == name and one.isVisible()
            ]

        self.wait(found)
        return found()[0]

    def type(self, name, text, enter=True):
        self.click(self.field(name))
        field = QApplication.focusWidget()
        self.keys("Ctrl+A", "Backspace")
        QTest.keyClicks(field, text)
        if enter:
            self.keys("Return")
        return field

    def choose(self, box, text):
        """Pick an item of a combo box with the mouse."""
        self.click(box)
        view = box.view()
        self.wait(view.isVisible)
        at = view.visualRect(box.model().index(box.findText(text), 0)).center()
        for step in (QPoint(15, 0), QPoint()):  # Qt ignores a quick click unless the mouse has moved
            QTest.mouseMove(view.viewport(), at + step)
        QTest.mouseClick(view.viewport(), LEFT, NONE, at)
        box.hidePopup()
        self.refocus()

    def cell(self, table, row, column=0):
        self.wait(lambda: table.model().rowCount() > row)
        self.refreshed()
        table.scrollTo(index := table.model().index(row, column))
        return table.viewport().mapTo(self.window, table.visualRect(index).center())

    def type_in_cell(self, table, row, column, text):
        self.click(self.cell(table, row, column))
        self.keys("F2")
        QTest.keyClicks(QApplication.focusWidget(), text)
        self.keys("Return")
        self.refreshed()

    def tab(self, title):
        """Click a tab under the map of the Plan workspace, and return its panel."""
        tables = self.window.docks.tables()
        self._lay_out()
        index = [tables.tabs.tabText(one) for one in range(tables.tabs.count())].index(title)
        self.click(tables.tabs.mapTo(self.window, tables.tabs.tabRect(index).center()))
        return getattr(tables, title.lower())

    def menu(self, *path):
        menu = self.window.menuBar()
        for text in path:
            if isinstance(menu, QMenu):
                menu.aboutToShow.emit()
            action = next(one for one in menu.actions() if one.text().replace("&", "").startswith(text))
            menu = action.menu()
        self.wait(action.isEnabled)
        action.trigger()

    def expect_dialog(self, answer):
        """`answer` is a button's text, a path to type, or a function of the dialog."""
        self.expected_dialogs.append(answer)

    def forbid_dialogs(self):
        """From now on a dialog fails the test, instead of waiting for an answer."""
        self._default_answer = lambda dialog: pytest.fail(f"unexpected {type(dialog).__name__}")

    def _answer_dialog(self):
        dialog = QApplication.activeModalWidget()
        if not dialog or dialog.inherits("QProgressDialog"):
            return
        answer = self.expected_dialogs.pop(0) if self.expected_dialogs else self._default_answer
        if answer is None:
            return
        try:
            if isinstance(answer, Path):
                dialog.findChild(QListView, "listView").clearSelection()  # or it would outrank the name
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
                dialog.accept()
            elif isinstance(answer, str):
                press_button(dialog, answer)
            else:
                answer(dialog)
        finally:
            if dialog.isVisible():
                dialog.reject()

    def errors(self):
        """The messages on show, which this closes."""
        boxes = [box for box in self.window.findChildren(QMessageBox) if box.isVisible()]
        texts = [box.text() + box.detailedText() for box in boxes]
        for box in boxes:
            box.close()
        self.refocus()
        return texts

    def refocus(self):
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)
