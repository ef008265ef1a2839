"""--inside, --avoid and --on-land, and imported shapes."""

import json

import pytest

import heron_gui as heron
from heron_gui.cli import main

PORTS = "lon,lat\n16.87,41.12\n13.52,43.62\n16.44,43.51\n18.09,42.65\n14.21,42.46\n"
RING = "POLYGON ((-9 -9, 9 -9, 9 9, -9 9), (-2 -3, 4 -3, 4 3, -2 3))"


@pytest.fixture
def solved(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(sites, *flags, **files):
        for name, text in {"sites": sites, **files}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        code = main(["sites.csv", "--json", *flags])
        out, err = capsys.readouterr()
        return json.loads(out) if code == 0 else None, err

    return run


def shapes(*wkt):
    return "name,WKT\n" + "".join(f'S{index},"{one}"\n' for index, one in enumerate(wkt))


def test_water_is_flagged_and_the_flag_mends_it(solved):
    answer, err = solved(PORTS)
    assert (answer["in_water"], "--on-land" in err) == (True, True)
    answer, err = solved(PORTS, "--on-land")
    assert (answer["in_water"], answer["value"], err) == (False, pytest.approx(853.618, abs=1e-3), "")
    assert "--on-land needs a map" in solved("x,y\n0,0\n", "--on-land")[1]


def test_inside_is_the_union_of_areas_and_lines_and_avoid_keeps_holes(solved):
    zones = shapes(RING, "LINESTRING (1 -1, 1 1, 2 2)")
    assert solved("x,y\n0,0\n", "--inside", "zones.csv", zones=zones)[0]["x"] == pytest.approx([1, 0])
    assert solved("x,y\n5,0\n", "--avoid", "zones.csv")[0]["x"] == pytest.approx([4, 0])
    assert "no areas" in solved("x,y\n5,0\n", "--avoid", "sites.csv")[1]
    assert "is on a map" in solved(PORTS, "--avoid", "far.csv", far=shapes(RING.replace("9", "900")))[1]


def test_a_zone_in_degrees_leaves_the_sites_geodesic(solved, tmp_path):
    box = {"type": "Polygon", "coordinates": [[[12, 40], [19, 40], [19, 45], [12, 45], [12, 40]]]}
    (tmp_path / "zone.geojson").write_text(json.dumps(box))
    assert solved(PORTS, "--inside", "zone.geojson")[0]["value"] == solved(PORTS)[0]["value"]


def test_imported_shapes_keep_their_form_and_a_crossed_outline_is_repaired(tmp_path):
    path = tmp_path / "shapes.csv"
    path.write_text(
        shapes(
            RING,
            "LINESTRING (0 0, 1 1, 2 0)",
            "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))",
            "POLYGON ((0 0, 1 0, 0 1, 0 0))",
        )
    )
    with pytest.warns(UserWarning, match=r"Repaired 1 invalid outline in line 4.*at \(1, 1\)"):
        ring, road, crossed, triangle = heron.load(path, lonlat=False).targets
    assert (ring.outline.area, crossed.outline.area) == (18 * 18 - 36, 2)
    assert (type(road), type(triangle)) == (heron.Polyline, heron.Polygon)
