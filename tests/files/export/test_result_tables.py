"""Tables of results as CSV and LaTeX."""

import csv
import io
import re
import subprocess

import numpy as np
import pytest

import heron_gui as heron
from heron_gui.files.export.results import as_csv, as_latex, cosines_table, iterates_table, run_table
from heron_gui.solvers.result import Batch
from tests.driver import require_program


def named(name):
    scene = heron.Scene([heron.Point((0, 0), name=name, weight=2), heron.Points([(1, 1)])])
    return cosines_table(scene, np.array([1.5, 4.0]), np.array([[-0.25], [1.0]]))


def cells(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))


def test_the_cosine_table_ends_with_weighted_sums():
    assert cells(as_csv(named("A"))) == [
        ["target", "weight", "distance", "cos_u1"],
        ["A", "2", "1.5", "-0.25"],
        ["#2 [1]", "1", "4", "1"],
        ["Weighted sum", "", "7", "0.5"],
    ]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-A1", "@SUM(A1)", " =1", "\t=1", "\n=1"])
def test_a_formula_stays_text_in_csv(name):
    assert cells(as_csv(named(name)))[1][0] == "'" + name


@pytest.mark.parametrize("name", ["50%_a", "<b>", 'say "a, b"', "two\nlines", "Zürich"])
def test_other_names_are_unchanged_in_csv(name):
    data = as_csv(named(name))
    assert cells(data)[1][0] == name
    assert data.startswith(b"\xef\xbb\xbf") is not name.isascii()


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("=1+1", "=1+1"),
        ("50%_a", r"50\%\_a"),
        ("<b>", r"\textless{}b\textgreater{}"),
        (r"\input{a}", r"\textbackslash{}input\{a\}"),
        ("a&b #$", r"a\&b \#\$"),
        ("~^", r"\textasciitilde{}\textasciicircum{}"),
        ("[1em]", "{[}1em{]}"),
        ("a---b''", "a-{}-{}-b'{}'"),
        ('5"', r"5\texttt{\char34}"),
        ("two\n\nlines", "two lines"),
        ("Díaz Ω₁", r"D\'{\i }az \ensuremath{\Omega}\textsubscript{1}"),
    ],
)
def test_a_name_stays_text_in_latex(name, latex):
    assert latex + r" & $2$ & $1.50000$ & $-0.25000$ \\" in as_latex(named(name)).decode().splitlines()


def test_iterates_are_exact_in_csv_and_rounded_in_latex():
    table = iterates_table([1000], np.array([[0.1 + 0.2, -1e-9]]), np.array([2.5e-7]))
    assert cells(as_csv(table)) == [
        ["k", "x", "y", "V_k"],
        ["1000", "0.30000000000000004", "-1e-09", "2.5e-07"],
    ]
    assert r"$1{,}000$ & $0.30000$ & $0.00000$ & $2.500000 \times 10^{-7}$ \\" in as_latex(table).decode()


@pytest.mark.parametrize(("rows", "environment"), [(40, "tabular"), (41, "longtable")])
def test_a_long_latex_table_can_break_across_pages(rows, environment):
    text = as_latex(iterates_table(range(1, rows + 1), np.ones((rows, 1)), np.ones(rows))).decode()
    assert f"\\begin{{{environment}}}{{rrr}}" in text
    assert text.endswith(f"\\end{{{environment}}}\n")


def test_a_latex_table_compiles_with_greek_and_latin_names_and_repeats_its_heading(tmp_path):
    require_program("pdflatex")
    require_program("pdftotext")
    blocks = [(0x20, 0x7F), (0xA0, 0x250), (0x370, 0x3E2), (0x1E00, 0x1F00), (0x2080, 0x208A)]
    letters = "".join(chr(code) for block in blocks for code in range(*block) if chr(code).isalnum())
    names = [
        "Ω₁",
        "Dąbrowa",
        "Hà Nội",
        "Phở Hưng",
        "Gəncə",
        "Αθήνα",
        "Timișoara",
        "Þórshöfn",
        "«Łódź» – 5 €",
        "aᵢ ≤ x²",
    ]
    names += [letters[start : start + 12] for start in range(0, len(letters), 12)]
    scene = heron.Scene([heron.Point((0, 0), name=name) for name in names])
    table = as_latex(cosines_table(scene, np.ones(len(names)), np.ones((len(names), 1)))).decode()
    assert "XeLaTeX" not in table
    packages = "".join(re.findall(r"^% Needs (\\usepackage{\w+})$", table, re.MULTILINE))
    document = f"\\documentclass{{article}}{packages}\\begin{{document}}\n{table}\\end{{document}}"
    (tmp_path / "table.tex").write_text(document, encoding="utf-8")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "table"], cwd=tmp_path, capture_output=True, input=b""
    )
    assert done.returncode == 0, done.stdout[-1500:].decode(errors="replace")
    assert b"Missing character" not in (tmp_path / "table.log").read_bytes()
    text = subprocess.check_output(["pdftotext", "table.pdf", "-"], cwd=tmp_path).decode()
    assert text.count("Target") == text.count("\f") > 1


@pytest.mark.parametrize(
    ("name", "script"), [("Киев й", "Cyrillic"), ("東京", "Chinese"), ("서울", "Hangul")]
)
def test_other_scripts_stay_as_they_are_and_name_their_engine(name, script):
    first, *lines = as_latex(named(name)).decode().splitlines()
    assert first.startswith("% Needs XeLaTeX or LuaLaTeX")
    assert first.endswith(script)
    assert any(line.startswith(name + " &") for line in lines)


def test_another_norms_products_are_not_called_cosines():
    scene = heron.Scene([heron.Point((0, 0))], norm="manhattan")
    table = cosines_table(scene, np.array([2.0]), np.array([[1.4]]), facility=2)
    assert (table.headings[-1], table.rows[-1][0]) == ("dot_u1", "Weighted sum for facility 2")


def test_each_of_several_facilities_has_its_own_columns():
    scene = heron.Scene([heron.Points([(0, 0), (1, 1), (2, 0)])], facilities=2)
    table = run_table(scene, Batch(np.array([1]), np.array([[1.0, 2, 3, 4]]), np.array([5.0])))
    assert cells(as_csv(table)) == [["k", "x_1", "y_1", "x_2", "y_2", "V_k"], list("112345")]
