"""Tables whose headings, footers or spellings invite a wrong reading."""

import json

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.scene import packed_problem
from tests.site_reading import places

ROWS = "\nA,59.91387,10.75224\nB,59.32932,18.06858\nC,60.16986,24.93838"
NORDIC = np.array([(10.75224, 59.91387), (18.06858, 59.32932), (24.93838, 60.16986)])


def weights(scene):
    return packed_problem(scene).target_weights.tolist()


@pytest.mark.parametrize(
    ("header", "sign"),
    [
        ("s_lat,s_lon", 1),
        ("w_lat,w_lon", 1),
        ("U.S. latitude,U.S. longitude", 1),
        ("Store's latitude,Store's longitude", 1),
        ("LAT_W84,LON_W84", 1),
        ("Latitude (S is negative),Longitude (W is negative)", 1),
        ("Latitude (-S),Longitude (-W)", 1),
        ("Latitude sur la carte,Longitude sur la carte", 1),
        ("Szerokość,Długość", 1),
        ("Nördliche Breite,Östliche Länge", 1),
        ("Latitude (°S),Longitude (°W)", -1),
        ("stop_lat (S),stop_lon (W)", -1),
        ("lat_s,lon_w", -1),
        ("Latitud Sur,Longitud Oeste", -1),
        ("South latitude,Longitude (degrees west)", -1),
        ("Breitengrad (südlich),Längengrad (westlich)", -1),
    ],
)
def test_only_a_hemisphere_of_the_axis_itself_changes_the_sign(read_sites, header, sign):
    assert places(read_sites("a.csv", f"name,{header}{ROWS}")[0]) == pytest.approx(sign * NORDIC)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("lat_deg,lat_min,lon_deg,lon_min\n59°,54′,10°,45′\n60°,6′,11°,3′", (10.75, 59.9)),
        ("LAT_DD,LAT_MM,LON_DD,LON_MM\n59,54,10,45\n60,6,11,3", (10.75, 59.9)),
        ("Breite Grad,Breite Minuten,Länge Grad,Länge Minuten\n59,54,10,45\n60,6,11,3", (10.75, 59.9)),
        ("lat,lon,minutes\n50,10,5\n52,11,7", (10, 50)),
        ("lat,lon,dir1,dir2\n33.5,70.5,S,W\n34.5,58.5,S,W", (-70.5, -33.5)),
        ("A,33.5,S,70.5,W\nB,34.5,S,58.5,W", (-70.5, -33.5)),
        ('Population centre (lon lat)\n"10.75, 59.9"\n"11.5, 60.1"', (10.75, 59.9)),
        ("Ort;Lat;Lon\nA;59°54′ N;10°45′ O", (10.75, 59.9)),
        ("lat;lon\n59.54.00N;10.45.00E", (10.75, 59.9)),
        ("lat;lon\n59°54′ с. ш.;10°45′ в. д.", (10.75, 59.9)),
        ("lat (rad),lon (rad)\n0.5,0.25", np.degrees([0.25, 0.5])),
        ("name lat lon\nOslo 59.9 10.75\nNew York 40.7 -74.1\nRome 41.9 12.5", (10.75, 59.9)),
    ],
)
def test_angles(read_sites, text, first):
    assert places(read_sites("a.csv", text)[0])[0] == pytest.approx(first)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1.200;700", [1200, 700]),
        ("1.200 €;1.500 €", [1200, 1500]),
        ("1.125;2", [1.125, 2]),
        ("1.200;0.5", [1.2, 0.5]),
        ("1 box;2 boxes", [1, 2]),
        ("$ 12;$ -", [12, 0]),
        ("12 sq ft;7 sq ft", [12, 7]),
    ],
)
def test_weights_beside_decimal_points(read_sites, cells, expected):
    text = "lat;lon;weight\n" + "\n".join(f"59.9138;10.7522;{cell}" for cell in cells.split(";"))
    scene, said = read_sites("a.csv", text)
    assert weights(scene) == expected
    assert ("--decimal" in said) == (expected[0] == 1200)


def test_a_pound_sign_alone_is_western(read_sites):
    assert weights(read_sites("a.csv", "x,y,weight\n1,2,£12\n3,4,£7".encode("cp1252"))[0]) == [12, 7]


@pytest.mark.parametrize("heading", ["Deliveries per day", "Trips/day", "num_docks", "Prepaid"])
def test_an_unused_amount_is_no_identifier(read_sites, heading):
    assert "--weight" in read_sites("a.csv", f"x,y,{heading}\n1,2,30\n4,6,12\n0,1,17")[1]


@pytest.mark.parametrize(
    "footer", ["Total (3 sites),6,9,12", "Total,6,9,12\nAverage,2,3,4", "Source: census, 2021"]
)
def test_footers_are_skipped_and_named(read_sites, footer):
    scene, said = read_sites("a.csv", f"name,x,y,weight\nA,1,2,3\nB,5,6,8\nC,0,1,1\n{footer}")
    assert weights(scene) == [3, 8, 1]
    assert "Line 5" in said


@pytest.mark.parametrize(
    "text",
    [
        "A,10001,1200\nB,60601,1500\nC,77002,700",
        "1,A,1200\n2,B,1500\n3,C,700\n4,D,650",
        "shop,Postleitzahl,Mitarbeiter\nA,10115,7\nB,80331,3",
        "name,lat,staffing\nA,40.71,1200\nB,41.87,1500",
    ],
)
def test_what_is_no_coordinate_is_not_taken_for_one(read_sites, text):
    with pytest.raises(heron.SceneError, match="no coordinates were found"):
        read_sites("a.csv", text)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("x,y,site_lon,site_lat\n35,36,-74.005,40.712\n41,49,-87.629,41.878", (35, 36)),
        ("X,Y,Länge,Breite\n35,36,7,10\n41,49,3,6", (35, 36)),
        ("x1,x2\n1,2\n3,5", (1, 2)),
        ("0,0,0,1\n4,1.5,0,2\n7,4,6.5,3", (0, 0, 0)),
        ("3\n35 36\n41 49\n15 17", (35, 36)),
    ],
)
def test_plane_tables(read_sites, text, first):
    assert read_sites("a.csv", text)[0].targets[0].at == first


def test_an_exercise_with_two_decimals_gives_no_warning(read_sites):
    assert read_sites("a.csv", "x,y\n12.34,45.67\n83.41,18.92\n67.13,75.08")[1] == ""


@pytest.mark.parametrize(
    "wrap",
    [
        lambda sites: {"network": {"location": {"lat": 1.5, "lon": 2.5}, "stations": sites}},
        lambda sites: {"depot": {"lat": 1.5, "lon": 2.5}, "customers": sites},
    ],
)
def test_a_list_of_sites_outranks_the_one_place_beside_it(read_sites, wrap):
    text = json.dumps(wrap([{"lat": y, "lon": x} for x, y in NORDIC.tolist()]))
    assert places(read_sites("a.json", text)[0]) == pytest.approx(NORDIC)
