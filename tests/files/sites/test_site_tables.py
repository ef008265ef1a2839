"""Tables of sites, as people save them."""

import warnings

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.common import limits

SITES = [
    ("Zürich", (1250.5, -3.25), 1200),
    ("Café Nord", (-40.75, 2210.5), 3400),
    ("Mill", (31, 980.125), 2500),
]
CLEAN = "name,x,y,weight\nZürich,1250.5,-3.25,1200\nCafé Nord,-40.75,2210.5,3400\nMill,31,980.125,2500\n"
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def grouped(text, mark, quote=""):
    for number in ("1250.5", "1250,5", "2210.5", "2210,5", "1200", "3400", "2500"):
        text = text.replace(number, quote + number[0] + mark + number[1:] + quote)
    return text


def reordered(*order):
    return "\n".join(",".join(line.split(",")[i] for i in order) for line in CLEAN.splitlines())


FORMS = {
    "clean": CLEAN,
    "UTF-8 with a mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "padding": CLEAN.replace(",", " , "),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "letter case": "NAME,X,Y,Weight\n" + BODY,
    "units in headings": "Site,X (km),Y [km],W\n" + BODY,
    "another order": reordered(3, 2, 0, 1),
    "semicolons and decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "quoted decimal commas": "\n".join(
        '"' + line.replace(";", '","') + '"' for line in EUROPEAN.splitlines()
    ),
    "thousands with commas": grouped(CLEAN, ",", '"'),
    "thousands with points": grouped(EUROPEAN, "."),
    "thousands with spaces": grouped(EUROPEAN, "\u202f"),
    "thousands with apostrophes": grouped(CLEAN, "'"),
    "typeset minus": CLEAN.replace("-", "−"),
    "exponents": CLEAN.replace("1200", "1.2E+03"),
    "title": "Depots, spring 2024\nExported by hand,,,\n\n" + CLEAN,
    "Excel's hint": "sep=;\n" + EUROPEAN,
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,,\n"),
    "unseen characters": CLEAN.replace("31", "\ufeff31\u200b"),
    "an unfilled z column": CLEAN.replace("weight", "weight,z"),
}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        """The scene, and the warnings as one text."""
        path = tmp_path / "sites.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            scene = heron.load(path, **options)
        return scene, " ".join(str(warning.message) for warning in caught)

    return read


def sites(scene):
    return [(target.name, target.at, target.weight) for target in scene.targets]


def places(scene):
    return [target.at for target in scene.targets]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_files_sites(read, form):
    scene, said = read(FORMS[form])
    assert (sites(scene), said) == (SITES, "")


def test_a_code_page_is_assumed_aloud_and_can_be_set(read):
    scene, said = read(EUROPEAN.encode("cp1252"))
    assert sites(scene) == SITES
    assert "not UTF-8" in said
    scene, said = read("name,x,y\nМосква,1,2".encode("cp1251"), encoding="cp1251")
    assert (scene.targets[0].name, said) == ("Москва", "")


def test_a_mark_outranks_the_given_encoding(read):
    assert sites(read(CLEAN.encode("utf-8-sig"), encoding="cp1251")[0]) == SITES


def test_one_damaged_byte_does_not_garble_the_other_names(read):
    scene, said = read("name,x,y\nZürich Café,1,2\nMálaga Höhe,3,4\n".encode() + b"A\x92s,5,6")
    assert [target.name for target in scene.targets] == ["Zürich Café", "Málaga Höhe", "A\ufffds"]
    assert "Line 4" in said


@pytest.mark.parametrize(
    "text",
    [
        "1.5,2.5\n3,4",
        "1.5, 2.5\n3, 4",
        "1,5;2,5\n3;4",
        "1,5\t2,5\n3\t4",
        "1.5  2.5\n3 4",
        "x y\n1,5 2,5\n3,0 4,0",
    ],
)
def test_two_columns_of_numbers_are_x_and_y(read, text):
    scene, said = read(text)
    assert (places(scene), said) == ([(1.5, 2.5), (3, 4)], "")


@pytest.mark.parametrize("separator", "\t;| ")
@pytest.mark.parametrize("title", ["", "Sites, surveyed\n"])
def test_one_decimal_comma_in_each_row_is_no_separator(read, separator, title):
    scene, _ = read(f"{title}1,5{separator}2\n3{separator}4,25\n")
    assert places(scene) == [(1.5, 2), (3, 4.25)]


def test_four_columns_of_numbers_are_read_by_position_aloud(read):
    scene, said = read("A,1,2,3,4\nB,5,6,7,8")
    assert sites(scene) == [("A", (1, 2, 3), 4), ("B", (5, 6, 7), 8)]
    assert "column 4 as z, column 5 as weight" in said


def test_a_word_in_a_heading_outranks_position(read):
    scene, said = read("Weight kg,y_m,x_m\n3,2,1")
    assert sites(scene) == [("", (1, 2), 3)]
    assert "column 3 (x_m)" in said


@pytest.mark.parametrize(
    ("text", "doubt", "choice", "site"),
    [
        ("1,2,3", "z or a weight", {"weight": 3}, ((1, 2), 3)),
        ("1,2,3", "z or a weight", {"z": "3"}, ((1, 2, 3), 1)),
        ("a,b,c\n1,2,3", "which are the coordinates", {"x": "C", "y": "a"}, ((3, 1), 1)),
        ("x,y,x\n1,2,3", "x could be", {"x": 3}, ((3, 2), 1)),
        ("x,y,pop,demand\n1,2,3,4", "weight could be", {"weight": "demand"}, ((1, 2), 4)),
        ("x,y,pop,demand\n1,2,3,4", "weight could be", {"weight": "none"}, ((1, 2), 1)),
    ],
)
def test_ambiguous_columns_are_listed_and_can_be_chosen(read, text, doubt, choice, site):
    with pytest.raises(heron.SceneError, match=f"ambiguous: .*{doubt}.* from column 1.*column 2.*column 3"):
        read(text)
    assert sites(read(text, **choice)[0]) == [("", *site)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y,population\n1,2,3", "weights are taken from column 3 (population)"),
        ("x,y,visits\n1,2,3", "Not used: column 3 (visits)"),
        ('x,y,w\n1,2,"1,000"', "It was read as 1000;"),
        ("x;y;w\n1;2;1,000", "It was read as 1;"),
        ("x\ty\tw\n1\t2\t1.000", "It was read as 1;"),
        ("A,,\nB,3,4\nC,5,6", "Line 1 has no coordinates"),
        ("x,lat\n1,2", "column 2 (lat) were read as plane coordinates"),
        ("name,x,y\nA,1,2\nB,3,4\nTotal,9,9", "Line 4 looks like a total"),
        ("x,y\n1,2\n3,4\n5,6\n7,8\n16,20", "Line 6 looks like a total"),
    ],
)
def test_no_guess_is_silent(read, text, words):
    assert words in read(text)[1]


def test_the_decimal_mark_can_be_set(read):
    text = "x\ty\n1,250\t2"
    with pytest.raises(heron.SceneError, match=r"line 2, column 1 \(x\): 1,250 .* choose the decimal mark"):
        read(text)
    assert places(read(text, decimal=",")[0]) == [(1.25, 2)]
    assert places(read(text, decimal=".")[0]) == [(1250, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,2\n\n3,n/a", "line 4, column 2 (y) must be a number, got 'n/a'"),
        ("Title\nx,y\n1,2\n3", "line 4, column 2 (y) is empty"),
        ("x,y\n1,nan\n2,inf\n3,?", "got 'nan' (3 bad rows; also line 3, 4)"),
        ("x,y\n1,1e999", "line 2, column 2 (y) must be a finite number"),
        ("x,y,w\n1,2,-3", "line 2, column 3 (w) must not be negative"),
        ("x,y,w\n1,2,3\n4,5,", "line 3, column 3 (w) is empty"),
        ("x;y\n1,5;2\n2.5;3", "line 3, column 1 (x) must be a number with the column's decimal mark"),
        ("x,y\n1,2\n3,4,5", "line 3, column 3 is one too many"),
        ("A,1,?\nB,3,4\nC,5,6", "line 1, column 3 must be a number"),
        ("A,1\nB,3,4\nC,5,6", "line 1, column 3 is empty"),
        ('name,x,y\n"two\nlines",1,2\nB,3,?', "line 4, column 3 (y) must be a number"),
        ('x,y,name\n1,2,"A\n3,4,B', "line 2, column 3 opens a quote that is not closed"),
        ("lat,lon\n95,10", "line 2, column 1 (lat) must be a latitude within ±90"),
        ("x,y\n", "the table has no row of numbers"),
        ("1\n2", "two columns of numbers are needed"),
    ],
)
def test_a_bad_row_is_named(read, text, message):
    with pytest.raises(heron.SceneError, match=r"sites\.csv: ") as caught:
        read(text)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": "east"}, "there is no column 'east' for x; the table has column 1"),
        ({"x": 2, "y": 2}, "chosen twice"),
        ({"decimal": ";"}, "decimal must be"),
        ({"lonlat": "no"}, "lonlat must be True or False"),
        ({"encoding": "klingon"}, "the encoding 'klingon' is not known"),
    ],
)
def test_a_bad_option_is_named(read, options, message):
    with pytest.raises(heron.SceneError, match=message):
        read(CLEAN, **options)


@pytest.mark.parametrize("limit", ["TABLE_ROWS", "TABLE_COLUMNS"])
def test_limits(read, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(heron.SceneError, match="more than the limit of 2"):
        read("sep=,\n" + CLEAN)


@pytest.mark.parametrize("copies", [1, 100])
def test_duplicate_sites_count_each_time(read, copies):
    best = heron.solve(read("x,y\n" + "1,1\n1,1\n1,1\n8,1\n15,1\n" * copies)[0])
    assert (*best.x, best.value) == pytest.approx((1, 1, 21 * copies))


def test_a_large_table_is_one_object(read):
    numbers = np.random.default_rng(0).uniform(0, 9, (500, 4))
    rows = [f"S{row},{x},{y},{z},{w}" for row, (x, y, z, w) in enumerate(numbers.tolist())]
    scene, _ = read("\n".join(["Depots", "name,x,y,z,w", *rows]))
    (cloud,) = scene.targets
    assert np.array_equal(np.column_stack([cloud.at, cloud.weights]), numbers)
    assert (scene.title, cloud.names[-1]) == ("Depots", "S499")
