"""One palette, after Okabe and Ito's colour-blind-safe one, in a light and a dark form."""

from typing import NamedTuple

from PySide6.QtGui import QColor, QPalette


class Theme(NamedTuple):
    base: str  # the canvas, lists and fields
    window: str
    text: str
    muted: str
    border: str
    grid: str
    target: str
    constraint: str
    optimum: str
    error: str
    methods: tuple[str, str, str]  # of the three methods that can race


LIGHT = Theme(
    "#ffffff", "#f3f4f6", "#1c2128", "#5c6570", "#cdd2d9", "#eceff2",
    "#0072b2", "#d55e00", "#007f5d", "#b3261e", ("#b2478a", "#9a7400", "#39424e"),
)  # fmt: skip
DARK = Theme(
    "#16191d", "#23272d", "#e6e9ed", "#9ba4af", "#434a54", "#23272d",
    "#56b4e9", "#f0a030", "#2fd0a0", "#ff8f85", ("#e591c3", "#f0e442", "#d5dae1"),
)  # fmt: skip


def tint(colour: str, opacity: float) -> QColor:
    tinted = QColor(colour)
    tinted.setAlphaF(opacity)
    return tinted


def blend(colour: str, onto: str, share: float) -> QColor:
    pairs = zip(QColor(colour).getRgbF(), QColor(onto).getRgbF(), strict=True)  # type: ignore[call-overload]
    return QColor.fromRgbF(*(share * top + (1 - share) * under for top, under in pairs))


def palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    colours = QPalette(blend(theme.text, theme.window, 0.03), QColor(theme.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), QColor(theme.base)),
        (
            (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText),
            QColor(theme.text),
        ),
        ((role.PlaceholderText,), QColor(theme.muted)),
        ((role.Highlight,), blend(theme.target, theme.base, 0.3)),
        ((role.AlternateBase,), blend(theme.target, theme.base, 0.12)),
        ((role.Link, role.Accent), QColor(theme.target)),
    ):
        for one in roles:
            colours.setColor(one, colour)
    for one in (role.WindowText, role.Text, role.ButtonText):
        colours.setColor(QPalette.ColorGroup.Disabled, one, blend(theme.text, theme.window, 0.38))
    return colours


def style_sheet(theme: Theme) -> str:
    chosen = blend(theme.target, theme.window, 0.22).name()
    faint = blend(theme.muted, theme.window, 0.7).name()
    return f"""
        QToolBar {{ border: none; border-bottom: 1px solid {theme.border}; spacing: 1px; padding: 3px 6px;
                    background: {theme.window}; }}
        QToolBar::separator {{ background: {theme.border}; width: 1px; margin: 5px 6px; }}
        QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 2px; }}
        QToolButton[framed="true"] {{ border-color: {theme.border}; padding: 0px 2px; }}
        QToolButton:hover {{ background: {blend(theme.text, theme.window, 0.09).name()}; }}
        QToolButton:checked {{ background: {chosen}; border-color: {theme.target}; }}
        QToolButton:focus {{ border-color: {theme.text}; }}
        QToolButton::menu-indicator {{ image: none; }}
        QMainWindow::separator {{ background: {theme.border}; width: 1px; height: 1px; }}
        QSplitter::handle {{ background: {theme.border}; }}
        QDialog QSplitter::handle {{ background: {theme.window}; }}
        QTabBar::tab {{ padding: 4px 4px; color: {theme.muted}; border-top: 2px solid transparent; }}
        QTabBar::tab:hover {{ color: {theme.text}; }}
        QTabBar::tab:selected {{ color: {theme.text}; border-top-color: {theme.target}; }}
        QTabBar#tables::tab {{ padding: 3px 8px; font-weight: bold; border-top: none;
                               border-bottom: 2px solid transparent; }}
        QTabBar#tables::tab:selected {{ border-bottom-color: {theme.target}; }}
        QMenu {{ border: 1px solid {theme.border}; }}
        QStatusBar {{ border-top: 1px solid {theme.border}; background: {theme.window}; }}
        QStatusBar::item {{ border: none; }}
        QHeaderView::section {{ background: {theme.base}; color: {theme.muted}; border: none;
                                border-bottom: 1px solid {theme.border}; padding: 1px 4px; }}
        QHeaderView#padded::section {{ padding: 1px 10px; }}
        QTableView#padded::item {{ padding: 0px 7px; }}
        QTableView#padded::item:selected {{ background: {blend(theme.target, theme.base, 0.3).name()};
                                            color: {theme.text}; }}
        QTableView {{ border: 1px solid {theme.border}; }}
        QTableView:focus {{ border-color: {theme.target}; }}
        QLineEdit, QPlainTextEdit {{ border: 1px solid {theme.border}; border-radius: 3px; padding: 1px;
                                     background: {theme.base}; }}
        QLineEdit:focus, QPlainTextEdit:focus {{ border-color: {theme.target}; }}
        QLineEdit[refused="true"] {{ border-color: {theme.error}; }}
        QCheckBox::indicator:unchecked {{ border: 1px solid {faint}; border-radius: 2px;
                                          background: {theme.base}; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
        QSlider {{ min-height: 18px; }}
        QSlider::groove {{ height: 4px; border-radius: 2px; background: {theme.border}; }}
        QSlider::sub-page:enabled {{ border-radius: 2px; background: {theme.target}; }}
        QSlider::handle {{ width: 12px; margin: -5px 0; border: 1px solid {theme.muted}; border-radius: 7px;
                           background: {theme.base}; }}
        QSlider::handle:focus {{ background: {theme.target}; }}
        QLabel[tone="muted"] {{ color: {theme.muted}; }}
        QLabel[tone="notice"] {{ background: {theme.text}; color: {theme.base};
                                 border-radius: 6px; padding: 8px 14px; }}
        QLabel[tone="error notice"] {{ background: {theme.error}; color: {theme.base};
                                       border-radius: 6px; padding: 8px 14px; }}
        QStatusBar QProgressBar {{ border: none; border-radius: 3px; background: {theme.border}; }}
        QStatusBar QProgressBar::chunk {{ border-radius: 3px; background: {theme.target}; }}
        QLabel[tone="good"] {{ color: {theme.optimum}; }}
        QLabel[tone="error"] {{ color: {theme.error}; }}
    """
