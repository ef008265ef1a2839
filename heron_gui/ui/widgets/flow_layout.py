"""A row of widgets that wraps like text."""

from collections.abc import Iterator

from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtWidgets import QLayout, QLayoutItem, QWidget

from heron_gui.ui.widgets.exception_guard import guard_exceptions

_LINE_GAP = 2


@guard_exceptions
class FlowLayout(QLayout):
    def __init__(self, parent: QWidget, gap: int) -> None:
        super().__init__(parent)
        self._items: list[QLayoutItem] = []
        self._gap = gap

    def _places(self, outer: QRect) -> Iterator[tuple[QLayoutItem, QRect]]:
        """Every line is as high as the highest item, and each item is centred in its line."""
        inner, items = (
            outer.marginsRemoved(self.contentsMargins()),
            [one for one in self._items if not one.isEmpty()],
        )
        x, y, height = inner.left(), inner.top(), max((item.sizeHint().height() for item in items), default=0)
        for item in items:
            size = item.sizeHint()
            if x > inner.left() and x + size.width() > inner.right() + 1:
                x, y = inner.left(), y + height + _LINE_GAP
            yield item, QRect(QPoint(x, y + (height - size.height()) // 2), size)
            x += size.width() + self._gap

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def move_widget(self, widget: QWidget, index: int) -> None:
        self._items.insert(index, self._items.pop(self.indexOf(widget)))
        self.invalidate()

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if index < len(self._items) else None

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        bottom = max((place.bottom() + 1 for _, place in self._places(QRect(0, 0, width, 0))), default=0)
        return bottom + self.contentsMargins().bottom()

    def sizeHint(self) -> QSize:
        size = QSize()
        for item in self._items:
            size = size.expandedTo(item.sizeHint())
        return size.grownBy(self.contentsMargins())

    def setGeometry(self, rect: QRect) -> None:
        super().setGeometry(rect)
        for item, place in self._places(rect):
            item.setGeometry(place)
