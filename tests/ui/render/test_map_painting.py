"""The base map as it is painted, and the preview of sites."""

import numpy as np
import pytest
from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QImage, QPainter

from heron_gui.geo.projection import MapProjection
from heron_gui.ui.dialogs.site_preview import SitePreview
from heron_gui.ui.render.background.base_map import paint_base_map
from heron_gui.ui.render.background.base_map_labels import paint_map_legend, paint_town_names
from heron_gui.ui.render.plane_view import PlaneView
from heron_gui.ui.widgets.theme import DARK, LIGHT

EUROPE = MapProjection(10, 50)


def painted(view, projection, theme=LIGHT, clips=(None,), graticule=True):
    image = QImage(int(view.width), int(view.height), QImage.Format.Format_RGB32)
    image.fill(QColor(theme.base))
    for clip in clips:
        with QPainter(image) as painter:
            if clip:
                painter.setClipRect(clip)
            paint_base_map(painter, view, projection, theme, graticule)
    return image


def channels(image):
    return np.array(image.constBits(), dtype=int).reshape(image.height(), image.width(), 4)


class RecordedLabels:
    def __init__(self):
        self.texts = {}

    def beside(self, text, at, *_):
        self.texts[text] = at
        return True

    def width(self, text):
        return 6 * len(text)

    def keep_clear(self, at, radius):
        pass


def lettered(view, projection):
    labels, image = RecordedLabels(), QImage(10, 10, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        paint_map_legend(painter, view, projection, LIGHT, labels, True)
        paint_town_names(painter, view, projection, LIGHT, labels)
    return labels.texts


@pytest.mark.parametrize(("projection", "theme"), [(EUROPE, LIGHT), (MapProjection(-60, -30), DARK)])
def test_land_has_the_papers_colour_and_the_sea_another(qapp, projection, theme):
    """The second map's antipode is on land, which turns the coasts inside out."""
    view = PlaneView((0, 1), (0, 0), 50, 820, 820)
    image = painted(view, projection, theme, graticule=False)
    places = view.place(projection.to_plane([(-55, -8), (125, -25), (-35, 30), (-130, -30)]))
    is_paper = [image.pixelColor(int(x), int(y)).name() == theme.base for x, y in places]
    assert is_paper == [True, True, False, False]


def test_a_map_painted_in_strips_matches_one_painted_whole(qapp):
    view = PlaneView((0, 1), (-300, 100), 3, 400, 300)
    strips = [QRect(x, 0, 50, 300) for x in range(0, 400, 50)]
    difference = np.abs(channels(painted(view, EUROPE)) - channels(painted(view, EUROPE, clips=strips)))
    assert (difference.max(axis=2) > 24).mean() < 0.002


def test_towns_and_degrees_are_written_where_they_lie(qapp):
    view = PlaneView((0, 1), (0, 0), 2, 900, 560)
    texts = lettered(view, EUROPE)
    assert texts["Paris"] == pytest.approx(view.place(EUROPE.to_plane((2.35, 48.85)))[0], abs=1)
    assert texts["10° E"][0] == pytest.approx(450)
    assert EUROPE.to_degrees(view.to_plane(texts["48° N"]))[1] == pytest.approx(48, abs=0.1)
    assert "100 km" in texts
    assert any("GeoNames" in text and "Natural Earth" in text for text in texts)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("pixel", [1e-110, 1e-9, 1e-5, 0.04, 300, 1e6, 1e99])
@pytest.mark.parametrize("centre", [(0, 0), (0, 4461.119), (0, -20_003.9), (1e9, 0)], ids=str)
def test_any_zoom_at_the_centre_the_pole_the_rim_and_beyond_keeps_its_credit(qapp, pixel, centre):
    view = PlaneView((0, 1), centre, max(pixel, 1e-14 * max(map(abs, centre))), 300, 200)
    painted(view, EUROPE)
    assert any("GeoNames" in text for text in lettered(view, EUROPE))


def test_the_preview_shows_a_stray_site_among_many(qtbot):
    preview = SitePreview(LIGHT)
    qtbot.addWidget(preview)
    preview.resize(300, 200)
    points = np.random.default_rng(0).normal(size=(50_000, 2))
    points[12_346] = (100, 0)
    preview.show_sites(points, None)
    assert (channels(preview.grab().toImage())[2:-2, 200:-2, :3] < 250).any()
    preview.clear()
    assert (channels(preview.grab().toImage())[2:-2, 2:-2, :3] == 255).all()
