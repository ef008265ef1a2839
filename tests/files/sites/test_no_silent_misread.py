"""Forms that would give a wrong answer without a word, beyond the samples in `data/inputs`."""

import io
import json
import shutil

import numpy as np
import openpyxl
import pytest
import shapely

import heron_gui as heron
from heron_gui.problem.names import given_names, other_columns
from heron_gui.scene import packed_problem
from tests.files.sites.test_site_files import CSV, PLACES, zipped
from tests.reference import DATA
from tests.site_reading import places


def table(points):
    return "lon,lat\n" + "".join(f"{x},{y}\n" for x, y in points)


def test_radians_are_kept_as_degrees_on_request(read_sites):
    radians = np.radians(PLACES)
    assert places(read_sites("a.csv", table(radians))[0]) == pytest.approx(np.array(PLACES))
    scene, said = read_sites("a.csv", as_written=True)
    assert (places(scene), said) == (pytest.approx(radians), "")


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([(0.2, 0.8), (0.1, 0.9), (0.3, 0.85)], ""),  # an exercise, though as radians it is in Europe
        ([(-140.2, -30.8), (-135.1, -35.9), (-130.3, -40.85)], ""),  # buoys
        ([(-33.9, 18.4), (-26.2, 28.0), (-29.9, 31.0)], "--swap-xy"),
        ([(48.86, 2.35), (45.76, 4.84), (43.3, 5.37), (47.22, -1.55)], "--swap-xy"),
        ([(58.4, -34.6), (64.2, -31.4), (60.7, -32.9)], "west, and lack a minus sign"),
    ],
)
def test_sites_far_from_towns_are_questioned_only_if_another_reading_fits(read_sites, points, words):
    scene, said = read_sites("a.csv", table(points))
    assert places(scene) == pytest.approx(np.array(points))
    assert words in said and bool(said) == bool(words)


def test_a_geopackages_log_holds_its_latest_features(tmp_path):
    shutil.copy(DATA / "inputs" / "unmerged-edits.gpkg", tmp_path)
    with pytest.warns(match="-wal"):
        edited = heron.load(DATA / "inputs" / "unmerged-edits.gpkg")
    assert edited.targets != heron.load(tmp_path / "unmerged-edits.gpkg").targets


def test_an_arcgis_polygon_keeps_its_hole_also_when_quantized(read_sites):
    rings = [[[0, 0], [9, 0], [0, 9], [-9, 0], [0, -9]], [[3, 3], [0, 3], [3, 0], [0, -3], [-3, 0]]]
    transform = {"originPosition": "upperLeft", "scale": [0.01, 0.01], "translate": [10, 50]}
    document = {
        "spatialReference": {"wkid": 4326},
        "transform": transform,
        "features": [{"geometry": {"rings": rings}}],
    }
    scene, said = read_sites("a.json", json.dumps(document))
    (area,) = [shapely.Polygon(outer, holes) for outer, *holes in scene.targets[0].polygons]
    inside = [
        area.contains(shapely.Point(one))
        for one in scene.projection.to_plane(np.array([[10.01, 49.99], [10.045, 49.955]]))
    ]
    assert (inside, said) == ([True, False], "")


def test_features_in_two_systems_are_refused(read_sites):
    def point(code):
        return {"type": "Point", "coordinates": [1, 2], "crs": {"properties": {"name": f"EPSG:{code}"}}}

    with pytest.raises(heron.SceneError, match="different coordinate systems"):
        read_sites(
            "a.json", json.dumps([{"type": "Feature", "geometry": point(code)} for code in (3857, 27700)])
        )
    with pytest.raises(heron.SceneError, match=r"line 3.*EPSG:3857, unlike"):
        read_sites("a.csv", "geom\nSRID=4326;POINT(1 2)\nSRID=3857;POINT(1 2)\n")


def test_hidden_rows_are_named_for_their_own_sheet_only(read_sites):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("R&D")):
        for row in (("lon", "lat"), *PLACES):
            sheet.append(row)
    book["R&D"].row_dimensions[3].hidden = True
    book.save(data := io.BytesIO())
    assert "row 3." in read_sites("a.xlsx", data.getvalue(), sheet="R&D")[1]
    assert read_sites("a.xlsx", sheet=1)[1] == ""


def test_a_web_pages_merged_cells_and_footnotes(read_sites):
    rows = "".join(
        f"<tr><td>S&amp;{i}<sup>[1]</sup><td><span style='display: none'>7</span>{x}<td>{y}"
        for i, (x, y) in enumerate(PLACES)
    )
    head = '<tr><th rowspan="2">Name<th colspan="2">Position<tr><th>Lon<th>Lat'
    scene, said = read_sites("a.xls", f"<!DOCTYPE html><style>td {{}}</style><table>{head}{rows}</table>")
    assert (places(scene), given_names(scene)[0], said) == (pytest.approx(np.array(PLACES)), "S&0", "")


def test_parquet_keeps_its_coordinate_system_and_a_damaged_one_is_refused(read_sites):
    from arro3.core import Array, DataType, Table
    from arro3.io import write_parquet

    wkb = Array([shapely.Point(530_000, 180_000).wkb, shapely.Point(325_000, 673_000).wkb], DataType.binary())
    geo = {
        "primary_column": "g",
        "columns": {"g": {"encoding": "WKB", "crs": {"id": {"authority": "EPSG", "code": 27700}}}},
    }
    columns = Table.from_pydict({"g": wkb, "id": Array([2**60 + 1, None], DataType.int64())})
    write_parquet(
        columns, data := io.BytesIO(), key_value_metadata={"geo": json.dumps(geo)}, skip_arrow_metadata=True
    )
    scene, _ = read_sites("a.parquet", data.getvalue())
    assert places(scene) == pytest.approx(np.array([(-0.128, 51.504), (-3.202, 55.944)]), abs=1e-3)
    assert other_columns(scene)["id"] == (str(2**60 + 1), "")
    with pytest.raises(heron.SceneError, match="Parquet file cannot be read"):
        read_sites("b.parquet", data.getvalue()[:-20])


def test_an_archives_web_page_is_not_taken_for_its_table(read_sites):
    scene, said = read_sites(
        "a.zip", zipped({"about.html": "<html><table><tr><td>1<td>2</table>", "a.csv": CSV})
    )
    assert (packed_problem(scene).target_rows, said) == (3, "")


def test_grouped_headings_tell_alike_columns_apart(read_sites):
    rows = "".join(f"S,0,0,{x},{y}\n" for x, y in PLACES)
    scene, _ = read_sites("a.csv", ",From,,To,\nName,Lon,Lat,Lon,Lat\n" + rows, x="To Lon", y="To Lat")
    assert places(scene) == pytest.approx(np.array(PLACES))
