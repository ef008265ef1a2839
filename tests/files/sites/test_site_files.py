"""Files of sites in every format, and what their readers refuse."""

import gzip
import io
import json
import sqlite3
import zipfile

import numpy as np
import pyogrio.raw
import pytest
import shapely
import xlsxwriter
from scipy.optimize import minimize

import heron_gui as heron
from heron_gui.cli import main
from heron_gui.common import limits
from heron_gui.scene import packed_problem
from tests.globe import kilometres
from tests.reference import DATA
from tests.site_reading import places

EXPECTED = json.loads((DATA / "inputs" / "expected.json").read_text("utf-8"))
PLACES = [(18.07, 59.33), (11.97, 57.71), (20.26, 63.83)]
CSV = "name,lon,lat\n" + "".join(f"S{row},{lon},{lat}\n" for row, (lon, lat) in enumerate(PLACES))


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def workbook(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, cells in enumerate(rows):
                sheet.write_row(number, 0, cells)
    return data.getvalue()


def kml(body):
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2">{body}</kml>'


def write_layer(path, points, crs, **keywords):
    geometries = shapely.to_wkb(shapely.points(points))
    weights = [np.arange(1.0, len(points) + 1)]
    pyogrio.raw.write(path, geometries, weights, ["weight"], geometry_type="Point", crs=crs, **keywords)


KML = kml(
    "".join(f"<Placemark><Point><coordinates>{x},{y},0</coordinates></Point></Placemark>" for x, y in PLACES)
)
ODS = zipped(
    {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": "<office:document-content><office:body><office:spreadsheet>"
        + '<table:table table:name="A">'
        + "".join(
            "<table:table-row>"
            + "".join(
                f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
                for cell in line.split(",")
            )
            + "</table:table-row>"
            for line in CSV.splitlines()
        )
        + "</table:table></office:spreadsheet></office:body></office:document-content>",
    }
)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_gives_its_answer_and_its_warnings(name, capsys):
    expected = EXPECTED[name]
    code = main([str(DATA / "inputs" / name), "--json", *expected.get("args", [])])
    printed, said = capsys.readouterr()
    expected, said = expected.get("or", expected) if code else expected, said.replace(name, "").lower()
    assert code == expected.get("exit", 0)
    assert [word for word in expected.get("says", []) if word.lower() not in said] == []
    if "value" in expected:
        answer = json.loads(printed)
        assert answer["status"] == "optimal"
        assert answer["value"] == pytest.approx(expected["value"], rel=expected.get("slack", 1e-7), abs=1e-9)
        for key in expected.keys() & {"x", "lonlat"}:
            assert answer[key] == pytest.approx(expected[key], abs=1e-3)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "name",
    [
        name
        for name, one in EXPECTED.items()
        if {"lonlat"} == one.keys() & {"lonlat", "args", "slack"} and 0 < one["value"] < 1.5e6
    ],
)
def test_the_samples_values_are_the_least_that_a_plain_search_finds(name):
    scene = heron.load(DATA / "inputs" / name)
    sites, weights = places(scene), packed_problem(scene).target_weights

    def cost(place):
        return weights @ kilometres([[place[0], np.clip(place[1], -90, 90)]] * len(sites), sites)

    least = min(minimize(cost, site, method="Nelder-Mead", tol=1e-7).fun for site in sites)
    assert least == pytest.approx(EXPECTED[name]["value"], rel=1e-7)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.kmz", zipped({"doc.kml": KML, "files/icon.png": b"\x89PNG"})),
        ("a.csv.gz", gzip.compress(CSV.encode())),
        ("a.zip", zipped({"README.txt": "1 2\n3 4", "data/a.csv": CSV})),
        ("a.ods", ODS),
        ("a.xlsx", workbook(Notes=[["Made in 2020"]], Data=[["Depots"], [], ["Lon", "Lat"], *PLACES])),
        ("misnamed.csv", workbook(Data=[["lon", "lat"], *PLACES])),
        ("a.json", json.dumps({"data": [{"at": {"lng": x, "lat": y}} for x, y in PLACES]})),
        ("a.jsonl", "\n".join(json.dumps({"Longitude": str(x), "Latitude": str(y)}) for x, y in PLACES)),
        ("a.csv", CSV.replace("lon,lat", "stop_lon,stop_lat")),
        ("a.csv", CSV.replace("lon,lat", "Längengrad,Breitengrad")),
        ("a.csv", CSV.replace("S0", "S" * 200_000)),
    ],
    ids=range(11),
)
def test_each_format_reads_like_the_clean_table(read_sites, name, content):
    scene, said = read_sites(name, content)
    assert places(scene) == pytest.approx(np.array(PLACES), abs=1e-9)
    assert said == ""


@pytest.mark.parametrize(
    "cells",
    [
        "33°52′12″S,151°12′36″W",
        "S 33 52 12,W 151 12 36",
        "33:52:12 S,151:12:36 W",
        "33d52m12sS,151d12m36sW",
        "-33°52.2',-151°12.6'",
        "33.87° S,151.21° W",
        "335212S,1511236W",
    ],
)
def test_the_spellings_of_an_angle(read_sites, cells):
    assert places(read_sites("a.csv", f"lat,lon\n{cells}")[0])[0] == pytest.approx((-151.21, -33.87))


@pytest.mark.parametrize("cell", ["45°75′", "Site 12", "12 E", "-12 N", "91"])
def test_what_is_no_latitude_is_refused(read_sites, cell):
    with pytest.raises(heron.SceneError, match=r"line 3, column 1 \(lat\) must be a latitude"):
        read_sites("a.csv", f"lat,lon\n1,2\n{cell},3\n4,5")


def test_a_sheet_can_be_chosen(read_sites):
    data = workbook(Old=[["x", "y"], [1, 2]], New=[["x", "y"], [3, 4]])
    scene, said = read_sites("a.xlsx", data)
    assert scene.targets[0].at == (1, 2) and "--sheet" in said
    assert read_sites("a.xlsx", sheet="new")[0].targets[0].at == (3, 4)
    with pytest.raises(heron.SceneError, match="there is no sheet 'Q'; the file has 'Old', 'New'"):
        read_sites("a.xlsx", sheet="Q")


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp"])
def test_a_layers_own_coordinate_system_is_honoured(read_sites, tmp_path, name):
    write_layer(tmp_path / name, [(500_000, 0), (500_000, 110_530.16)], "EPSG:32632")
    scene, said = read_sites(name, crs="EPSG:27700")
    assert places(scene) == pytest.approx(np.array([(9, 0), (9, 1)]), abs=1e-6)
    assert [target.weight for target in scene.targets] == [1, 2]
    assert "is ignored" in said


def test_x_and_y_can_be_swapped(read_sites):
    text = 'name,where\nA,"18.07, 59.33"\nB,"11.97, 57.71"'
    assert "--swap-xy" in read_sites("a.csv", text)[1]
    assert places(read_sites("a.csv", swap_xy=True)[0]) == pytest.approx(np.array(PLACES[:2]))


def test_areas_and_lines_keep_their_shape(read_sites):
    rows = ["POLYGON((0 0,400 0,400 400,200 100,0 400,0 0))", "LINESTRING(600 0,600 300)", "POINT(900 900)"]
    scene, said = read_sites("a.csv", "wkt\n" + "\n".join(f'"{row}"' for row in rows))
    assert [type(target) for target in scene.targets] == [heron.Area, heron.Segment, heron.Point]
    assert scene.targets[0].outline.area == 100_000
    assert said.startswith("No coordinate system is stated")


def test_a_closing_total_is_skipped(read_sites):
    scene, said = read_sites("a.csv", "name,x,y,weight\nA,1,2,3\nB,4,6,8\nC,0,1,1\nTotal,5,9,12")
    assert (len(scene.targets), said) == (3, "Line 5 is a total, and was skipped.")


def test_mixed_units_in_a_column_are_refused(read_sites):
    with pytest.raises(heron.SceneError, match="mixes units: '3 kg' in line 2 and '2 t' in line 3"):
        read_sites("a.csv", "x,y,weight\n1,2,3 kg\n4,5,2 t")


def test_ids_and_postcodes_are_never_coordinates(read_sites):
    with pytest.raises(heron.SceneError, match="no coordinates were found"):
        read_sites("a.csv", "id,zip,name\n1,10115,A\n2,20095,B\n3,80331,C")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.kml", '<!DOCTYPE kml [<!ENTITY a SYSTEM "other.csv">]><kml>&a;</kml>', "refers to another file"),
        ("a.kml", kml("<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>"), "does not follow"),
        ("a.kml", kml("<Folder>" * 200 + "</Folder>" * 200), "nested deeper than the limit"),
        ("a.shp", '<?xml version="1.0"?><OGRVRTDataSource/>', "neither KML nor GPX"),
        ("a.zip", zipped({"a.kmz": zipped({"doc.kml": KML})}), "archive within an archive"),
        ("a.geojson", '{"crs": {"type": "link"}, "features": [{"geometry": null}]}', "is not followed"),
        ("a.xlsx", workbook(A=[["x", "y"], [1, 2]])[:-40], "damaged"),
    ],
    ids=range(7),
)
def test_nothing_leads_to_another_file(read_sites, tmp_path, name, content, message):
    (tmp_path / "other.csv").write_text(CSV)
    (tmp_path / "other.kml").write_text(KML)
    with pytest.raises(heron.SceneError, match=message):
        read_sites(name, content)


@pytest.mark.parametrize("index", ['"i" USING rtree("id", "minx", "maxx")', "'i'  using RTREE (id, a, b)"])
def test_a_spatial_index_may_be_spelt_as_any_writer_does(read_sites, tmp_path, index):
    write_layer(tmp_path / "a.gpkg", PLACES, "EPSG:4326")
    database = sqlite3.connect(tmp_path / "a.gpkg")
    database.execute(f"CREATE VIRTUAL TABLE {index}")
    database.close()
    assert len(places(read_sites("a.gpkg")[0])) == len(PLACES)


def test_a_geopackage_with_a_virtual_table_is_refused(read_sites, tmp_path):
    write_layer(tmp_path / "a.gpkg", PLACES, "EPSG:4326")
    database = sqlite3.connect(tmp_path / "a.gpkg")
    database.execute("CREATE VIRTUAL TABLE other USING fts5(text)")
    database.close()
    with pytest.raises(heron.SceneError, match="virtual tables"):
        read_sites("a.gpkg")


@pytest.mark.parametrize(
    ("limit", "name", "content"),
    [
        ("UNPACKED_BYTES", "a.zip", zipped({"a.csv": CSV})),
        ("ARCHIVE_MEMBERS", "a.zip", zipped(dict.fromkeys("abc", ""))),
        ("SHEET_CELLS", "a.xlsx", workbook(A=[["x", "y"], [1, 2]])),
        ("TABLE_ROWS", "a.kml", KML),
        ("SITE_SHAPES", "a.csv", "wkt\n" + '"LINESTRING(0 0,1 1)"\n' * 3),
    ],
    ids=range(5),
)
def test_each_limit_is_named(read_sites, monkeypatch, limit, name, content):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(heron.SceneError, match="more than the limit"):
        read_sites(name, content)


def test_the_row_limit_counts_sites(read_sites, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 3)
    assert len(read_sites("a.csv", "Depots\n\n" + CSV + "\n\nnone,,\n")[0].targets) == 3


@pytest.mark.parametrize("odd_row", ["", 'S,"1,5",2', '"two\nlines",7,8', "S,,"])
def test_a_long_table_is_read_alike_in_its_regular_and_irregular_pieces(read_sites, odd_row):
    numbers = np.random.default_rng(0).uniform(1000, 9000, (30_000, 2))
    rows = [f"S{row},{x!r},{y!r}" for row, (x, y) in enumerate(numbers.tolist())]
    text = "\n".join(["name,x,y", *rows[:20_000], odd_row, *rows[20_000:]])
    (cloud,) = read_sites("a.csv", text, skip_bad_rows=True)[0].targets
    kept = np.array([name != "two\nlines" for name in cloud.names])
    assert np.array_equal(cloud.at[kept], numbers)
    assert cloud.names[-1] == "S29999"


@pytest.mark.parametrize("first_line", ["```json", "// exported today"])
def test_json_under_a_stray_line_is_not_taken_for_a_table(read_sites, first_line):
    with pytest.raises(heron.SceneError, match="line 1, column 1: not valid JSON"):
        read_sites("a.geojson", first_line + "\n" + (DATA / "inputs" / "sites.geojson").read_text("utf-8"))


def test_tsplib_with_old_mac_line_ends(read_sites):
    text = (DATA / "inputs" / "five.vrp").read_text().replace("\n", "\r")
    assert heron.solve(read_sites("a.vrp", text)[0]).value == pytest.approx(EXPECTED["five.vrp"]["value"])


def test_an_empty_column_of_weights_is_warned_of(read_sites):
    assert "column 3 (weight) is empty" in read_sites("a.csv", "x,y,weight\n1,2,\n3,4,")[1]


def test_lists_of_sites_inside_records_are_read_together(read_sites):
    north, south = [{"lat": 51, "lon": 9}, {"lat": 52, "lon": 7}], [{"lat": 41, "lon": 9}]
    regions = [{"region": "N", "stores": north}, {"region": "S", "stores": south}]
    scene, _ = read_sites("regions.json", json.dumps(regions))
    assert places(scene) == pytest.approx(np.array([[9, 51], [7, 52], [9, 41]]))
    with_centres = [region | {"lat": 45, "lon": 8} for region in regions]
    assert "stores" in read_sites("centres.json", json.dumps(with_centres))[1]


@pytest.mark.parametrize(
    ("heading", "name", "warning"),
    [
        ("Latitude (DD.MM)", "B", "speaks of minutes"),
        ("Latitude (DD.DDDD)", "B", ""),
        ("lat", "#B", "Line 3 looks like a comment"),
        ("lat", "#2", ""),
    ],
)
def test_a_doubtful_heading_or_row_is_warned_of(read_sites, heading, name, warning):
    _, said = read_sites("sites.csv", f"name,{heading},lon\nA,50.1,8.2\n{name},51.5,7.2\nC,52.2,9.5\n")
    assert warning in said and bool(said) == bool(warning)


def test_an_overpass_element_of_an_unknown_type_is_refused(read_sites):
    text = (DATA / "inputs" / "overpass-relation.json").read_text().replace('"node"', '"Node"')
    with pytest.raises(heron.SceneError, match="type is 'Node'"):
        read_sites("a.json", text)
