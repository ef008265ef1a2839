"""The files of sites, distances and facilities that an answer is written to."""

import csv
import dataclasses
import io
import json
import warnings
import zipfile

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import heron_gui as heron
from heron_gui.answer import Answer
from heron_gui.files.export.site_export import EXPORT_SUFFIXES, site_file, write_sites
from heron_gui.geo.projection import MapProjection
from heron_gui.problem.names import given_names, other_columns
from tests.globe import kilometres

pytestmark = pytest.mark.filterwarnings("error")
SITES = np.array([[2.35, 48.85], [-3.7, 40.42], [13.4, 52.52], [12.5, 41.9], [21.0, 52.23], [-0.13, 51.5]])
WEIGHTS = [3, 1.5, 2, 1, 1000, 0]
NAMES = ("=1+1", "Hà Nội", 'a "b", c', "@SUM(A1)", "http://example.invalid", "<r><t>x</t></r>")
PLANE = MapProjection(8, 48)


def on_map(**keywords):
    return heron.Scene([heron.Points(PLANE.to_plane(SITES), WEIGHTS, NAMES)], projection=PLANE, **keywords)


def csv_rows(scene, result):
    return list(csv.DictReader(io.StringIO(site_file(Answer(scene, result), ".csv").decode("utf-8-sig"))))


@pytest.mark.parametrize("suffix", EXPORT_SUFFIXES)
@pytest.mark.parametrize("is_map", [True, False])
def test_the_output_reads_back_as_the_same_sites(tmp_path, suffix, is_map):
    scene = on_map(facilities=2)
    scene = scene if is_map else scene.changed(projection=None)
    write_sites(Answer(scene, heron.solve(scene)), tmp_path / f"out{suffix.upper()}")
    again = heron.load(tmp_path / f"out{suffix.upper()}", sheet="Sites" if suffix == ".xlsx" else None)
    at = np.array([site.at for site in again.targets])
    assert bool(again.projection) == is_map
    positions = again.projection.to_lonlat(at) if is_map else at
    assert positions == pytest.approx(SITES if is_map else scene.targets[0].at, abs=1e-10)
    assert [site.weight for site in again.targets] == WEIGHTS
    assert tuple(site.name.removeprefix("'") for site in again.targets) == NAMES


def test_a_table_gives_each_sites_facility_and_geodesic_distance():
    scene = on_map(facilities=2)
    result = heron.solve(scene)
    rows = csv_rows(scene, result)
    assert [int(row["facility"]) - 1 for row in rows] == result.assignment.tolist()
    assert [[float(row["longitude"]), float(row["latitude"])] for row in rows] == SITES.tolist()
    facilities = [[float(row["facility_longitude"]), float(row["facility_latitude"])] for row in rows]
    distances = [float(row["distance_km"]) for row in rows]
    assert distances == pytest.approx(kilometres(facilities, SITES), abs=1e-8)
    assert np.dot(WEIGHTS, distances) == pytest.approx(result.value)


def test_names_stay_text():
    scene = on_map()
    result = heron.solve(scene)
    assert [row["name"] for row in csv_rows(scene, result)] == ["'=1+1", *NAMES[1:3], "'@SUM(A1)", *NAMES[4:]]
    data = site_file(Answer(scene, result), ".xlsx")
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_name("Sites").to_python()
    assert tuple(row[0] for row in sheet[1:]) == NAMES
    markup = zipfile.ZipFile(io.BytesIO(data)).read("xl/worksheets/sheet1.xml")
    assert b"<f>" not in markup
    assert b"<hyperlink" not in markup


def test_a_fixed_facility_that_serves_nothing_is_written_too():
    scene = on_map(fixed=[(0, 5000)])
    result = heron.solve(scene)
    last = csv_rows(scene, result)[-1]
    assert (last["latitude"], last["facility"]) == ("", "2")
    features = json.loads(site_file(Answer(scene, result), ".geojson"))["features"]
    placed, fixed = (item["properties"] for item in features if item["properties"]["role"] == "facility")
    assert (placed["sites"], placed["nearest_town"], placed["fixed"]) == (6, "Warsaw, Poland", False)
    assert placed["cost"] == pytest.approx(result.value)
    assert (fixed["sites"], fixed["fixed"]) == (0, True)


def test_a_shape_is_written_as_its_nearest_point():
    scene = heron.Scene([heron.Ball((10, 0), 2), heron.Point((0, 0), weight=5)])
    disk, point = csv_rows(scene, heron.solve(scene))
    assert (disk["shape"], point["shape"]) == ("ball", "point")
    assert [float(disk[key]) for key in ("x", "y", "distance")] == pytest.approx([8, 0, 8], abs=1e-8)


def test_an_unproved_answer_says_so():
    result = dataclasses.replace(heron.solve(on_map()), status="stopped", reason="cancelled")
    answer = json.loads(site_file(Answer(on_map(), result), ".geojson"))["answer"]
    assert (answer["status"], answer["reason"], answer["distance"]) == ("stopped", "cancelled", "geodesic")


@pytest.mark.parametrize(("name", "words"), [("out.geojson", "two or three"), ("out.txt", r"\.csv, \.xlsx")])
def test_a_refusal_leaves_the_old_file(tmp_path, name, words):
    scene = heron.Scene([heron.Point((1, 2, 3, 4))])
    (tmp_path / name).write_text("old")
    with pytest.raises(heron.SceneError, match=words):
        write_sites(Answer(scene, heron.solve(scene)), tmp_path / name)
    assert (tmp_path / name).read_text() == "old"


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson"])
def test_names_and_other_columns_come_back_unchanged(suffix, tmp_path):
    texts = ("=1+1", "'=1+1", "-5", "01234", "@a", "'tis")
    sites = heron.Points([(row, row**2 / 7) for row in range(6)], names=texts, columns={"=note": texts[::-1]})
    scene = heron.Scene([sites])
    write_sites(Answer(scene, heron.solve(scene)), tmp_path / f"a{suffix}")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        again = heron.load(tmp_path / f"a{suffix}")
    assert (tuple(given_names(again)), other_columns(again)["=note"]) == (texts, texts[::-1])
