"""Sites that are given by the names of towns, and amounts that come from another table."""

import io

import numpy as np
import openpyxl
import pytest

import heron_gui as heron
from heron_gui.problem.names import given_names
from heron_gui.scene import packed_problem
from tests.files.sites.test_site_files import workbook
from tests.site_reading import places

LYON, MUNICH, ROME, PORTLAND_ME = (4.85, 45.75), (11.58, 48.14), (12.51, 41.89), (-70.26, 43.66)


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("city\nLyon\nMünchen\n", {}, [LYON, MUNICH]),
        ("Depots\n\nOrt;Land\nMUENCHEN;Deutschland\nRoma;IT\n", {}, [MUNICH, ROME]),
        ("City\tState\tsales\tvisits\nPortland\tMaine\t1.5\t2\nPortland\tME\t3\t4\n", {}, [PORTLAND_ME] * 2),
        ('shop,where,demand\nA,"Lyon, France",3\nB,"Portland, ME, USA",4\n', {}, [LYON, PORTLAND_ME]),
        ("town,region,country\nMunich,BY,DE\nRoma,Lazio,Italy\n", {}, [MUNICH, ROME]),
        ("town,demand\nRoma,1\n", {"country": "Italy"}, [ROME]),
        (
            "town\nPortland\nMy Farm\n",
            {"places": {"portland": "Portland, ME", "My Farm": "45.75, 4.85"}},
            [PORTLAND_ME, LYON],
        ),
        ("City,State,2023,2024\nPortland,Maine,120,350\n", {}, [PORTLAND_ME]),
        ('city\nPortland ME\n"Portland, ME 04101"\n', {}, [PORTLAND_ME] * 2),
        ("city,province\nRoma,RM\nMünchen,Bayern\n", {"largest_town": True}, [ROME, MUNICH]),
        ("city,x,y\nLyon,1,2\n", {"town": "city"}, [LYON]),
    ],
)
def test_towns_are_placed_and_counted(read_sites, content, options, expected):
    scene, said = read_sites("a.csv", content, **options)
    assert places(scene) == pytest.approx(np.array(expected), abs=0.03)
    assert f"{len(expected)} of {len(expected)} name" in said


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (
            "city,country\nLyon,France\nSpringfield,USA\n",
            "line 3.*ambiguous: Springfield, MO.*Springfield, MA",
        ),
        ("city,demand\nLyon,1\nRoma,2\n", "line 3.*Rome, Italy.*--country"),
        ("city,country\nLyon,France\nLyon,Japan\n", "line 3.*no town.*'Lyon, Japan'"),
        ("city,state\nPortland,ME\nLyon,TX\n", "line 3.*no town"),
        ("city,state\nDallas,TX\nFranklin,TX\n", "line 3.*no town"),  # once the name of El Paso
        ("city,state\nDallas,Tex.\nOdessa,Texass\nAustin,TX\n", "line 3.*no town"),
        ("postcode,demand\n75001,4\n69002,5\n", "holds postcodes.*latitude and longitude"),
        ("name,address\nAb,12 High Street\nCd,3 Mill Lane\n", "street addresses"),
        ("from city,town,Ship-to City\nLyon,Lyon,Lille\n", "could be column 2.*--town"),
    ],
)
def test_a_town_is_never_guessed(read_sites, content, words):
    with pytest.raises(heron.SceneError, match=words):
        read_sites("a.csv", content)


def test_unknown_towns_can_be_skipped_as_bad_rows(read_sites):
    scene, said = read_sites("a.csv", "city\nLyon\nQwertzville\nMunich\n", skip_bad_rows=True)
    assert given_names(scene) == ["Lyon", "Munich"]
    assert "2 of 3 names" in said and "Line 3 is bad" in said


CUSTOMERS = [["ID", "Name", "x", "y"], [1, "Ash", 0, 0], [2, "Box", 4, 0], [3, "Elm", 0, 3]]
ORDERS = [
    ["Order ID", "Customer ID", "Year", "Qty"],
    [1, 2, 2023, 5],
    [2, 2, 2024, 7],
    [3, "001", 2024, 1],
    [4, 9, 2024, 50],
]


def weights(scene):
    return packed_problem(scene).target_weights.tolist()


def test_a_join_sums_by_the_customers_id_and_names_those_with_no_partner(read_sites):
    scene, said = read_sites("a.xlsx", workbook(Orders=ORDERS, Customers=CUSTOMERS), join="orders")
    assert weights(scene) == [1, 12, 0]
    assert "1 row did not count: '9'" in said and "an amount of 0: '3'" in said
    assert "'Orders' has amounts for these sites, in column 4 (Qty)" in read_sites("a.xlsx")[1]


def test_another_file_is_joined_by_names_in_any_case(read_sites, tmp_path):
    (tmp_path / "orders.csv").write_text("client;tonnes\nASH;1,5\nelm ;2\nAsh;0,25\n")
    scene, _ = read_sites("a.xlsx", workbook(Sites=CUSTOMERS), join=tmp_path / "orders.csv")
    assert weights(scene) == [1.75, 0, 2]


@pytest.mark.parametrize(
    ("customers", "orders", "options", "words"),
    [
        ([*CUSTOMERS, [2, "Fir", 9, 9]], ORDERS, {"join_on": "ID=Customer ID"}, "repeats '2'"),
        (CUSTOMERS, [*ORDERS, [5, 3, 2024, "tbc"]], {}, "'tbc'.*In 'Orders', row 6"),
        (
            CUSTOMERS,
            [["ref", "code", "Qty"], [1, 3, 5], [2, 1, 7], [3, 2, 1]],
            {},
            "more than one pair.*--join-on",
        ),
        (CUSTOMERS, [["ref", "Qty"], [71, 5], [72, 7]], {}, "no pair of columns"),
        (CUSTOMERS, [["ID", "buyer", "Qty"], [1, 3, 5], [2, 3, 7], [3, 1, 9]], {}, "more than one pair"),
        (CUSTOMERS, ORDERS, {"join": "Sales"}, "no sheet or file 'Sales'"),
    ],
)
def test_a_doubtful_join_is_refused(read_sites, customers, orders, options, words):
    with pytest.raises(heron.SceneError, match=words):
        read_sites("a.xlsx", workbook(Customers=customers, Orders=orders), **{"join": "Orders"} | options)


def test_a_match_abroad_or_by_another_spelling_is_named(read_sites):
    said = read_sites("a.csv", "town\nHuddersfield\nWindermere\nKeswick\nMünchen\n")[1]
    assert "Keswick in Canada" in said and "München as Munich, Germany" in said


def test_an_orders_own_id_is_not_its_customers_and_a_merged_id_is_each_rows(read_sites):
    book = openpyxl.Workbook()
    for title, rows in (
        ("Sites", CUSTOMERS),
        ("Orders", [["ID", "customer", "tonnes"], [1, 3, 10], [2, None, 20], [3, 1, 5]]),
    ):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    sheet.merge_cells("B2:B3")
    book.save(data := io.BytesIO())
    assert weights(read_sites("a.xlsx", data.getvalue(), join="Orders")[0]) == [5, 0, 30]
