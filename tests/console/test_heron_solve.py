"""The heron-solve command."""

import csv
import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import heron_gui as heron
from heron_gui.cli import main
from tests.reference import scene_of

COMMAND = [sys.executable, "-m", "heron_gui.cli"]
ROOT = Path(heron.__file__).parent.parent


@pytest.fixture
def squares(tmp_path):
    heron.save(scene_of("paper-squares").changed(title="Four squares"), tmp_path / "squares.json")
    return tmp_path / "squares.json"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as exit:
            code = exit.code
        return code, *capsys.readouterr()

    return run


def test_the_default_output_is_for_reading(run, squares):
    code, out, err = run(squares)
    lines = {line[:12].strip(): line[13:] for line in out.splitlines()}
    assert (code, err) == (0, "")
    assert lines["scene"] == "Four squares"
    assert lines["x"] == "(-2.04012488, 2.847333633)"
    assert lines["value"] == "26.134185905929"
    assert lines["status"].startswith("optimal, with a proved gap")
    assert lines["why"].startswith("On the edge of Ω")


def test_json_is_exact(run, squares):
    best = heron.solve(heron.load(squares))
    assert json.loads(run(squares, "--json")[1]) == {
        "x": best.x.tolist(),
        "value": best.value,
        "lower_bound": best.lower_bound,
        "status": "optimal",
        "method": "certified",
        "iterations": best.iterations,
    }


@pytest.mark.parametrize("method", ["subgradient", "mm", "douglas-rachford"])
def test_each_iterative_method(run, squares, method):
    code, out, err = run(squares, "--method", method, "--iterations", "2,000", "--json")
    answer = json.loads(out)
    assert (code, err) == (0, "")
    assert (answer["method"], answer["iterations"], answer["status"]) == (method, 2000, "stopped")
    assert answer["value"] == pytest.approx(26.13419, abs=1e-5)


def test_the_papers_table(run, squares):
    arguments = (squares, "--table", "--onto-boundary", "--iterations", 10, "--step-scale", 1)
    assert run(*arguments)[1].splitlines()[:3] == [
        " k  x_k                  V_k",
        " 1  (-3.00000, 5.50000)  30.99674",
        "10  (-1.95277, 2.92608)  26.14035",
    ]
    assert [row["k"] for row in json.loads(run(*arguments, "--json")[1])["table"]] == [1, 10]


def test_a_table_of_sites_with_chosen_columns(run, tmp_path):
    (tmp_path / "sites.tsv").write_text("a\tb\tc\n1\t2\t3\n9\t5\t6\n")
    code, out, err = run(tmp_path / "sites.tsv", "--x", "c", "--y", 2, "--weight", "A", "--json")
    assert (code, err) == (0, "")
    assert json.loads(out)["x"] == pytest.approx([6, 5])


def test_a_map_answers_in_degrees_and_warns_on_stderr(run, tmp_path):
    (tmp_path / "map.csv").write_text("lat,lon,population\n48,11,9\n52,13,1\n")
    _, out, err = run(tmp_path / "map.csv", "--json")
    assert json.loads(out)["lonlat"] == pytest.approx([11, 48])
    assert err == "heron-solve: warning: The weights are taken from column 3 (population).\n"
    out = run(tmp_path / "map.csv")[1]
    lines = {line[:12].strip(): line[13:] for line in out.splitlines()}
    assert list(lines)[:4] == ["scene", "place", "nearest town", "distance"]
    assert lines["place"] == "48.00000° N, 11.00000° E"
    assert lines["nearest town"].endswith("Landsberg am Lech, Germany")
    assert lines["distance"] == "weighted mean 46.7 km, greatest 467.4 km, along geodesics"
    assert lines["status"].endswith("on the globe")
    assert "in that plane" in run(tmp_path / "map.csv", "--norm", "l1")[1]


@pytest.fixture
def line(tmp_path):
    (tmp_path / "line.csv").write_text("x,y,weight\n0,0,1\n1,0,3\n100,0,2\n104,0,1\n300,4,1\n")
    return tmp_path / "line.csv"


def test_flags_override_the_objective_and_the_norm(run, line):
    answer = json.loads(run(line, "--objective", "max", "--norm", "L1", "--weight", "none", "--json")[1])
    assert (answer["value"], answer["status"]) == (pytest.approx(152), "optimal")


def test_several_facilities_beside_a_fixed_one(run, line, tmp_path):
    (tmp_path / "fixed.csv").write_text("x,y\n300,0\n")
    arguments = (line, "--facilities", 2, "--fixed", tmp_path / "fixed.csv", "--within", 2)
    answer = json.loads(run(*arguments, "--json")[1])
    assert (answer["value"], answer["assignment"]) == (pytest.approx(9), [0, 0, 1, 1, 2])
    assert answer["within"] == {"distance": 2, "share": 0.75}
    assert answer["facilities"] == [
        {
            "number": number,
            "x": pytest.approx([x, 0]),
            "fixed": x == 300,
            "targets": targets,
            "weight": weight,
            "cost": pytest.approx(cost),
        }
        for number, x, targets, weight, cost in ((1, 1, 2, 4, 1), (2, 100, 2, 3, 4), (3, 300, 1, 1, 4))
    ]
    out = run(*arguments)[1].splitlines()
    assert out[3].split() == ["3", "fixed", "(300,", "0)", "1", "1", "4"]
    assert "within       2: 75.0% of the weight" in out


def test_out_writes_each_site_and_never_the_input(run, line, tmp_path):
    assert run(line, "--facilities", 3, "--out", tmp_path / "out.CSV")[0] == 0
    rows = list(csv.DictReader((tmp_path / "out.CSV").read_text().splitlines()))
    assert [float(row["distance"]) for row in rows[:5]] == pytest.approx([1, 0, 0, 4, 0], abs=1e-8)
    before = line.read_bytes()
    for out, words in (
        (line, "would overwrite"),
        (tmp_path / "a.pdf", ".xlsx"),
        (tmp_path / "no" / "a.csv", "folder"),
    ):
        code, printed, err = run(line, "--out", out)
        assert (code, printed, words in err) == (2, "", True)
    assert line.read_bytes() == before


def test_fixed_facilities_are_carried_onto_the_scenes_map(run, line, tmp_path):
    (tmp_path / "map.csv").write_text("lat,lon\n48,11\n52,13\n")
    (tmp_path / "fixed.csv").write_text("lat,lon\n52,13\n40,-3\n")
    answer = json.loads(run(tmp_path / "map.csv", "--fixed", tmp_path / "fixed.csv", "--json")[1])
    places = [value for facility in answer["facilities"] for value in facility["lonlat"]]
    assert places == pytest.approx([11, 48, 13, 52, -3, 40])
    code, _, err = run(line, "--fixed", tmp_path / "fixed.csv")
    assert (code, "fixed.csv: these points are longitudes" in err) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--seconds", 5], "--seconds is ignored"),
        (["--iterations", 5], "certified method ignores --iterations"),
        (["--method", "mm", "--iterations", 5, "--onto-boundary"], "mm method ignores --onto-boundary;"),
        (["--method", "subgradient", "--step-power", 2], "Σαₖ is finite"),
    ],
)
def test_a_setting_that_will_not_do_what_it_seems_to_is_warned_of(run, squares, arguments, words):
    code, _, err = run(squares, *arguments)
    assert code == 0
    assert words in err


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.json", None, "a.json: cannot be read"),
        ("a.json", "{", "a.json: line 1, column 2"),
        ("a.json", '{"targets": []}', "a.json: the scene has no target"),
        ("a.json", '{"targets": [], "a\\nb": 1}', "is not a known key"),
        ("a.csv", "x,y,pop\n1,?,3", "a.csv: line 2, column 2 (y)"),
    ],
)
def test_a_bad_file_gives_one_line_and_code_2(run, tmp_path, name, content, words):
    if content:
        (tmp_path / name).write_text(content)
    code, out, err = run(tmp_path / name, "--json")
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert words in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--iterations", 0], "--iterations must be a whole number"),
        (["--step-scale", "big"], "--step-scale must be a number"),
        (["--method", "newton"], "invalid choice"),
        (["--method", "certified", "--table"], "--table needs an iterative method"),
        (["--x", 1], "no columns to choose"),
        (["--js"], "unrecognized"),
        (["--norm", "manhatan"], "--norm 'manhatan' is not known; did you mean 'manhattan'"),
        (["--facilities", 0], "there is no facility"),
        (["--facilities", -1], "--facilities must be a whole number"),
        (["--seconds", 0], "--seconds must be greater than 0"),
        (["--within", "far"], "--within must be a number"),
        (["--objective", "max", "--method", "mm"], "the mm method needs the sum"),
        (["--method", "cooper"], "is for several facilities"),
        (["--facilities", 2, "--method", "subgradient"], "places one facility"),
    ],
)
def test_a_bad_flag_gives_one_line_and_code_2(run, squares, arguments, words):
    code, out, err = run(squares, *arguments)
    assert (code, out, len(err.splitlines())) == (2, "", 1)
    assert words in err


def test_help_and_version(run):
    assert run("--version") == (0, f"heron-solve {heron.__version__}\n", "")
    code, out, _ = run("--help")
    assert code == 0
    assert all(flag in out for flag in ("--method", "--iterations", "--json", "--table", "--weight"))


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_console_without_greek_gets_plain_letters(squares, encoding):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    done = subprocess.run([*COMMAND, squares], capture_output=True, env=environment, cwd=ROOT, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"-sum w_i a_i must not point into Omega" in done.stdout
    assert b"?" not in done.stdout
    assert b"\\" not in done.stdout


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(("redirection", "words"), [(">/dev/full", "No space left"), (">&-", "is closed")])
@pytest.mark.parametrize("flag", ["--json", "--help"])
def test_a_full_or_closed_stdout_gives_one_line(squares, flag, redirection, words):
    shell = ["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, squares, flag]
    done = subprocess.run(shell, capture_output=True, text=True, cwd=ROOT, timeout=120)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1)
    assert words in done.stderr


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_warning_that_cannot_be_written_does_not_cost_the_answer(squares, redirection):
    shell = ["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, squares, "--json", "--iterations", "5"]
    done = subprocess.run(shell, capture_output=True, text=True, cwd=ROOT, timeout=120)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "optimal")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and SIGINT")
def test_a_long_run_shows_a_bar_and_ctrl_c_gives_the_best_point_so_far(squares):
    import termios

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [*COMMAND, squares, "--method", "subgradient", "--iterations", "1e12", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, cwd=ROOT) as process:
        try:
            shown = b""
            while b"%|" not in shown:
                assert select.select([screen], [], [], 120)[0], shown
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            answer = json.loads(process.communicate(timeout=120)[0])
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert process.returncode == 130
    assert (answer["status"], answer["reason"]) == ("stopped", "cancelled")
    assert answer["iterations"] > 1
    assert answer["value"] <= 30.99675
