"""The process that paints for a notebook: pickled scenes and results come in, and pictures go out."""

import os
import pickle
import sys

from heron_gui.common.choices import PLAN
from heron_gui.console.notebook import PICTURE_SIZE
from heron_gui.scene import Scene, unchecked_copy
from heron_gui.solvers.problem import problem_of
from heron_gui.solvers.result import Result


def _png(scene: Scene, result: Result | None) -> bytes:
    from PySide6.QtWidgets import QApplication  # before pyqtgraph, which would prefer PyQt6

    _application = QApplication.instance() or QApplication(["heron-gui"])
    from heron_gui.ui.export.figures import canvas_figure
    from heron_gui.ui.export.formats import encoded
    from heron_gui.ui.export.headless import still_snapshot
    from heron_gui.ui.workers.analysis import AnalysisRequest, analyse

    if scene.dimension == 2 and (scene.projection or problem_of(scene).is_search):
        scene = unchecked_copy(scene, workspace=PLAN)
    analysed = analyse(AnalysisRequest(scene, remembered=result)) if result else None
    snapshot = still_snapshot(scene, analysed, None if scene.dimension == 3 else (0, 1), PICTURE_SIZE)
    return encoded(canvas_figure(scene, snapshot, analysed), ".png")


def main() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not get among the replies
    if sys.platform.startswith("linux"):  # elsewhere the offscreen platform has no fonts
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    os.environ["QT_MAC_DISABLE_FOREGROUND_APPLICATION_TRANSFORM"] = "1"  # no icon in the Dock
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        scene, result = pickle.load(sys.stdin.buffer)
        try:
            reply: tuple[bytes | None, str] = _png(scene, result), ""
        except Exception as error:  # such as a missing system library; the notebook still gets its table
            reply = None, str(error)
        pickle.dump(reply, replies)
        replies.flush()


if __name__ == "__main__":
    main()
