"""The state of one window. Widgets watch these models and change them, and never each other."""

from PySide6.QtCore import QObject, Signal

from heron_gui.ui.models.analysis import Analysis
from heron_gui.ui.models.comparison import Comparison
from heron_gui.ui.models.cost_curve import CostCurve
from heron_gui.ui.models.document import Document
from heron_gui.ui.models.options import Options
from heron_gui.ui.models.planning import Planning
from heron_gui.ui.models.playback import Playback
from heron_gui.ui.models.status import StatusMessages
from heron_gui.ui.models.toolbox import Toolbox
from heron_gui.ui.models.viewpoint import Viewpoint
from heron_gui.ui.workers.jobs import LatestJob


class Models(QObject):
    failed = Signal(object)  # an exception that the user should see
    picture_changed = Signal()  # anything that a view of the scene shows

    def __init__(self, options: Options) -> None:
        super().__init__()
        self.options = options
        self.document = Document()
        self.toolbox = Toolbox(self.document)
        self.status = StatusMessages()
        self.planning = Planning()
        self.viewpoint = Viewpoint(self.document)
        self.playback = Playback(self.document, options)
        self.analysis = Analysis(self.document, self.playback)
        self.cost_curve = CostCurve(self.document, self.analysis)
        self.comparison = Comparison(self.document, self.analysis)
        self.comparison.failed.connect(self.failed)
        self.table_jobs = LatestJob()  # searching and sorting the sites
        self.table_jobs.failed.connect(self.failed)
        self.document.numbered = self.analysis.numbered
        self.cost_curve.failed.connect(self.failed)
        self.playback.failed.connect(self.failed)
        self.analysis.failed.connect(self.failed)
        document = self.document
        for signal in (document.changed, document.selection_changed, document.hover_changed):
            signal.connect(self.picture_changed)
        for signal in (self.analysis.changed, self.planning.changed, options.changed, options.theme_changed):
            signal.connect(self.picture_changed)

    def shut_down(self) -> None:
        self.playback.shut_down()
        self.cost_curve.shut_down()
        self.comparison.shut_down()
        self.table_jobs.stop()
        self.analysis.shut_down()
