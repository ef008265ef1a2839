"""A planner's whole errand, by mouse and keyboard, with every figure checked against a sum of our own."""

import csv
import subprocess

import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractButton, QLabel, QLineEdit

from heron_gui.solvers.status import SAVED
from heron_gui.ui.widgets.labels import ElidedLabel
from tests.driver import example, require_program
from tests.globe import kilometres

SITES = {
    "Seattle": (-122.33, 47.61, 700, "West"),
    "Portland": (-122.68, 45.52, 600, "West"),
    "Los Angeles": (-118.24, 34.05, 3900, "West"),
    "San Diego": (-117.16, 32.72, 1400, "West"),
    "Houston": (-95.37, 29.76, 2300, "South"),
    "Dallas": (-96.8, 32.78, 13, "South"),
    "Miami": (-80.19, 25.76, 450, "South"),
    "Chicago": (-87.63, 41.88, 2700, "<b>North</b>"),
    "=1+1": (-74.01, 40.71, 8300, "=East"),
}
DEPOTS = {"Reno DC": (-119.81, 39.53), "Newark DC": (-74.17, 40.74)}


def cost(places, dallas):
    weights = [dallas if name == "Dallas" else site[2] for name, site in SITES.items()]
    sites = [site[:2] for site in SITES.values()]
    return weights @ np.min([kilometres([place] * len(sites), sites) for place in places], axis=0)


def places_of(ui):
    return ui.scene.projection.to_lonlat(ui.analysis_result().shown.positions)


def export(ui, what, path):
    ui.expect_dialog(path)
    ui.menu("File", "Export", what)
    ui.refocus()
    return path


def test_from_a_list_of_sites_to_a_report(ui, tmp_path):
    require_program("pdftotext")
    rows = "".join(f"{name},{x},{y},{weight},{zone}\n" for name, (x, y, weight, zone) in SITES.items())
    (tmp_path / "shops.csv").write_text("name,lon,lat,demand,zone\n" + rows)
    (tmp_path / "depots.csv").write_text(
        "name,lon,lat\n" + "".join(f"{k},{x},{y}\n" for k, (x, y) in DEPOTS.items())
    )
    ui.expect_dialog(tmp_path / "shops.csv")
    ui.expect_dialog("Open as New Scene")
    ui.keys("Ctrl+I")
    ui.refocus()
    assert ui.scene.workspace == "plan" and not ui.window.objects.isVisible()

    ui.expect_dialog(tmp_path / "depots.csv")
    ui.expect_dialog("Add as Fixed Facilities")
    ui.menu("File", "Load Fixed")
    ui.refocus()
    ui.shows(ui.window.answer.value, f"{cost(DEPOTS.values(), 13):,.0f} weighted km")
    plans = ui.tab("Plans")
    ui.click(plans.keep)
    assert ui.scene.baseline == "Today"

    ui.type("Facilities", "2")
    ui.click(ui.problem_line.on_land)
    ui.analysis_result()
    ui.type("The plan's name", "Two more")
    kept = places_of(ui)

    sites = ui.tab("Sites")
    ui.type("Search the sites", "dall", enter=False)
    ui.shows(sites.note, "1 of 9 sites")
    ui.type_in_cell(sites.table, 0, 2, "1300")
    today, later = cost(DEPOTS.values(), 1300), cost(kept, 1300)
    plans = ui.tab("Plans")
    ui.click(ui.cell(plans.table, 2))
    ui.shows(ui.window.answer.baseline, f"{1 - later / today:.1%} less than Today")
    assert [row["Cost"] for row in plans.cells.rows[1:]] == [f"{today:,.0f}", f"{later:,.0f}"]
    moved = ui.analysis_result().changed_sites
    assert {list(SITES)[row] for row in moved} >= {"Los Angeles", "Houston"} and 8 not in moved
    ui.keys("Esc")

    facilities = ui.tab("Facilities")
    ui.type_in_cell(facilities.table, 2, 1, "Pacific")
    before = [(one.number, one.name, one.x.tolist()) for one in ui.analysis_result().shown.facilities]
    assert sorted(one[:2] for one in before) == [(1, "Reno DC"), (2, "Newark DC"), (3, "Pacific"), (4, "")]
    ui.type("The service distance", "500")
    ui.expect_dialog(tmp_path / "study.json")
    ui.keys("Ctrl+S")
    ui.refocus()

    ui.open(example("paper-squares"))
    assert ui.window.objects.isVisible() and not sites.isVisible()
    ui.expect_dialog(tmp_path / "study.json")
    ui.keys("Ctrl+O")
    ui.refocus()
    answer = ui.analysis_result().answer
    assert [(one.number, one.name, one.x.tolist()) for one in answer.facilities] == before
    assert (answer.result.reason, answer.result.lower_bound, ui.scene.service_distance) == (SAVED, 0, 500)
    best = cost(places_of(ui), 1300)

    with export(ui, "Sites", tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert sum(float(row["weight"]) * float(row["distance_km"]) for row in rows) == pytest.approx(best)
    assert [rows[-1][key] for key in ("name", "zone", "facility_name")] == ["'=1+1", "'=East", "Newark DC"]
    report = export(ui, "Report", tmp_path / "report.pdf")
    text = " ".join(
        subprocess.run(
            ["pdftotext", "-layout", report, "-"], capture_output=True, encoding="utf-8"
        ).stdout.split()
    )
    wanted = [
        "2 new facilities",
        "on land",
        "Reno DC",
        "Pacific",
        "Two more",
        "It is proved",
        "column 4 (demand)",
    ]
    assert [one for one in [*wanted, f"{best:,.0f}", f"{today:,.0f}"] if one not in text] == []


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_nothing_is_clipped_in_the_smallest_usual_window(ui, theme):
    ui.models.options["theme"] = theme
    ui.open(example("iberian-plan").changed(service_distance=200))
    ui.refreshed()
    ui.keys("Ctrl+K")
    for title in ("Sites", "Facilities", "Plans"):
        ui.tab(title)
        ui.refreshed()
        widgets = [one for kind in (QLabel, QAbstractButton) for one in ui.window.findChildren(kind)]
        for widget in widgets:
            if widget.isVisible() and widget.text() and not isinstance(widget, ElidedLabel):
                wraps = isinstance(widget, QLabel) and widget.wordWrap()
                assert wraps or widget.width() >= widget.sizeHint().width(), widget.text()
                assert not wraps or widget.height() >= widget.heightForWidth(widget.width()), widget.text()
                assert widget.visibleRegion().boundingRect() == widget.rect(), widget.text()
        for field in ui.window.findChildren(QLineEdit):
            needed = field.fontMetrics().horizontalAdvance(field.placeholderText())
            assert not field.isVisible() or needed < field.width() - 6, field.placeholderText()
    assert (ui.window.width(), ui.window.height()) == (1280, 700)
    assert ui.canvas.width() * ui.canvas.height() > 0.36 * 1280 * 700
