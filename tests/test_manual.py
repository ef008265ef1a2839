"""The manual's links lead somewhere, and the tables on its first page can be read."""

import re

import pytest

from tests.driver import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_has_its_file_and_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_siting_studys_towns_are_all_known(read_sites):
    tables = re.findall(r"```csv\n(.*?)```", (ROOT / "docs" / "siting-study.md").read_text("utf-8"), re.S)
    assert [len(read_sites("a.csv", table)[0].targets) for table in tables] == [15, 2]
