"""Heron among notebooks, data frames and shapely's geometries."""

import base64
import dataclasses
import inspect
import io
import json
import re

import geopandas
import nbclient
import nbformat
import numpy as np
import pandas as pd
import polars as pl
import pytest
import shapely
from PIL import Image

import heron_gui as heron
from heron_gui.console import notebook
from heron_gui.files.sites.options import TableOptions
from heron_gui.problem.names import given_names
from heron_gui.ui.widgets.theme import LIGHT
from tests.driver import ROOT, example, python
from tests.site_reading import places

SHOPS = {
    "name": ["<b>$1 Lyon$", "Paris", "Lille"],
    "lon": [4.84, 2.35, 3.06],
    "lat": [45.76, 48.86, 50.63],
    "weight": [1, 5, 2],
    "zip": ["69001", "75001", "05900"],
    "id": [7, None, 9],
}
DEGREES = np.array([SHOPS["lon"], SHOPS["lat"]]).T


def geo_frame():
    frame = geopandas.GeoDataFrame(
        pd.DataFrame(SHOPS).drop(columns=["lon", "lat"]), geometry=shapely.points(DEGREES), crs=4326
    )
    return frame.to_crs(2154)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame(SHOPS),
        pd.DataFrame(SHOPS).convert_dtypes().set_index("name"),
        pl.DataFrame(SHOPS),
        geo_frame(),
    ],
    ids=["pandas", "nullable with an index", "polars", "geopandas"],
)
def test_a_frame_is_read_like_a_file_and_its_rows_come_back(frame):
    scene = heron.load(frame)
    assert (places(scene), given_names(scene)) == (pytest.approx(DEGREES), SHOPS["name"])
    rows = heron.solve(scene).sites()
    assert pl.DataFrame(rows).shape == pd.DataFrame(rows).shape == (3, 10)
    assert [[row[key] for row in rows] for key in ("weight", "zip", "id")] == [
        SHOPS[key] for key in ("weight", "zip", "id")
    ]
    assert (rows[1]["distance_km"], rows[0]["facility_latitude"]) == pytest.approx((0, 48.86))


def test_a_frames_bad_row_is_named():
    with pytest.raises(heron.SceneError, match=r"data frame.*row 2, column 4 \(weight\)"):
        heron.load(pd.DataFrame(SHOPS | {"weight": [1, -5, 2]}))
    with pytest.raises(TypeError, match="a path or a data frame"):
        heron.load([1, 2])


@pytest.mark.parametrize(
    ("text", "kind", "distance"),
    [
        ("POINT Z (3 4 9)", heron.Point, 5),
        ("LINESTRING (1 -1, 1 1)", heron.Segment, 1),
        ("POLYGON ((2 0, 4 0, 4 4, 2 0))", heron.Polygon, 2),
        ("POLYGON ((-4 -4, 4 -4, 4 4, -4 4, -4 -4), (-3 -3, 3 -3, 3 3, -3 3, -3 -3))", heron.Area, 3),
        ("MULTIPOINT (0 6, 7 0)", heron.Union, 6),
    ],
)
def test_a_geometry_becomes_the_simplest_set(text, kind, distance):
    shape = heron.from_shape(shapely.from_wkt(text), weight=2)
    assert type(shape) is kind
    assert heron.solve(heron.Scene([shape], heron.Point((0, 0)))).value == pytest.approx(2 * distance)


def test_a_shape_in_its_own_system_goes_onto_a_scenes_map():
    scene = heron.load(pd.DataFrame(SHOPS))
    south = geopandas.GeoSeries([shapely.box(0, 44, 6, 47)], crs=4326).segmentize(0.01).to_crs(3857)
    best = heron.solve(scene.changed(constraint=heron.from_shape(south, on=scene)))
    assert best.lonlat[1] == pytest.approx(47, abs=1e-3)
    for bad in (5, shapely.Polygon()):
        with pytest.raises(heron.SceneError):
            heron.from_shape(bad)


def pixels_of(html):
    png = base64.b64decode(re.search(r"base64,([^\"]+)", html)[1])
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))


def test_a_result_is_drawn_with_its_star_and_a_scene_without():
    scene = example("paper-squares")
    star = list(bytes.fromhex(LIGHT.optimum[1:]))
    html = heron.solve(scene)._repr_html_()
    assert (pixels_of(html) == star).all(axis=2).sum() > 100 and "26.13419" in html
    assert not (pixels_of(scene._repr_html_()) == star).all(axis=2).any()


@pytest.mark.parametrize("name", ["paper-cubes", "iberian-plan", "crescent"])
def test_every_kind_of_scene_is_drawn(name):
    for subject in (example(name), heron.solve(example(name)), heron.Scene([])):
        assert subject._repr_png_().startswith(b"\x89PNG")


def test_names_stay_text_and_a_lost_painter_is_replaced():
    scene = heron.load(pd.DataFrame(SHOPS)).changed(facilities=3, candidates="sites", title="<script>")
    scene._repr_png_()
    notebook._painter._process.kill()
    notebook._painter._process.wait()
    html = heron.solve(scene)._repr_html_() + scene._repr_html_()
    assert html.count("<img") == 2 and "&lt;b&gt;<span>$</span>1 Lyon" in html and "<script>" not in html


def test_drawing_loads_no_qt_and_no_frame_library_and_reprs_are_short():
    done = python(
        "import sys, heron_gui as h, numpy as np\n"
        "scene = h.Scene([h.Points(np.random.default_rng(0).random((5000, 2)), names=['a'] * 5000)])\n"
        "best = h.solve(scene)\n"
        "print(len(best._repr_png_()) > 999, max(map(len, map(repr, (scene, best, scene.targets)))) < 100,"
        " not {'PySide6', 'pandas', 'polars'} & set(sys.modules))"
    )
    assert (done.stdout.split(), done.stderr) == (["True"] * 3, "")


def test_each_public_function_documents_its_parameters():
    for function in (heron.load, heron.save, heron.solve, heron.check, heron.from_shape):
        names = set(inspect.signature(function).parameters) - {"table_options"}
        if function is heron.load:
            names |= {field.name for field in dataclasses.fields(TableOptions)}
        documented = re.findall(
            r"^    \**([\w, ]+)(?: :|$)", function.__doc__.partition("Parameters")[2], re.M
        )
        assert names <= set(", ".join(documented).split(", "))


def test_the_manuals_notebook_runs(tmp_path):
    book = nbformat.read(ROOT / "docs" / "heron.ipynb", 4)
    nbclient.execute(book, cwd=str(tmp_path), timeout=240)
    outputs = [output for cell in book.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 3
    assert not [output for output in outputs if output.get("name") == "stderr"]
    assert "26.13419" in json.dumps(outputs)
