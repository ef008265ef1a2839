"""Limits how often a widget refreshes."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, SignalInstance
from PySide6.QtWidgets import QWidget

_STAGGER_MILLISECONDS = 12
_MOST_DEFERRALS = 8  # so that the other refreshes cannot hold one back for good


class Throttle(QObject):
    """Calls `refresh` after any of the signals: at once, but at most every `pause` milliseconds."""

    _last_call = 0.0  # by any of them

    def __init__(
        self, owner: QWidget, refresh: Callable[[], None], *signals: SignalInstance, pause: int = 100
    ) -> None:
        super().__init__(owner)
        self._refresh, self._due, self._milliseconds = refresh, False, pause
        self._deferrals = 0
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._on_timeout)
        for signal in signals:
            signal.connect(self._request)
        refresh()

    def _request(self) -> None:
        self._due = True
        if not self._pause.isActive():
            self._refresh_if_due()

    def refresh_now(self) -> None:
        self._due = True
        self._refresh_if_due()

    def _on_timeout(self) -> None:
        """During a drag or a run the refreshes are staggered, so that no frame pays for all of them."""
        is_busy = time.perf_counter() - Throttle._last_call < _STAGGER_MILLISECONDS / 1000
        if self._due and is_busy and self._deferrals < _MOST_DEFERRALS:
            self._deferrals += 1
            self._pause.start(_STAGGER_MILLISECONDS)
        else:
            self._refresh_if_due()

    def _refresh_if_due(self) -> None:
        if self._due:
            self._due, self._deferrals = False, 0
            self._pause.start(self._milliseconds)
            self._refresh()
            Throttle._last_call = time.perf_counter()
