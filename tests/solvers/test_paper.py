"""The two worked examples of Mordukhovich, Nam and Salinas."""

import pytest

import heron_gui as heron
from heron_gui.api import solve_recorded
from tests.reference import scene_of

TABLES = {
    "paper-squares": {
        1: (-3, 5.5, 30.99674),
        10: (-1.95277, 2.92608, 26.14035),
        100: (-2.02866, 2.85698, 26.13429),
        1_000: (-2.03861, 2.84860, 26.13419),
        10_000: (-2.03992, 2.84750, 26.13419),
        100_000: (-2.04010, 2.84736, 26.13419),
        200_000: (-2.04011, 2.84735, 26.13419),
        400_000: (-2.04012, 2.84734, 26.13419),
        600_000: (-2.04012, 2.84734, 26.13419),
    },
    "paper-cubes": {
        1: (2, 2, 0, 27.35281),
        1_000: (-0.68209, 0.25502, 0.69986, 24.74138),
        1_000_000: (-0.77641, 0.31416, 0.74508, 24.73757),
        2_000_000: (-0.77729, 0.31480, 0.74561, 24.73757),
        3_000_000: (-0.77769, 0.31509, 0.74584, 24.73757),
        3_500_000: (-0.77782, 0.31518, 0.74592, 24.73757),
        4_000_000: (-0.77792, 0.31526, 0.74598, 24.73757),
        4_500_000: (-0.77801, 0.31532, 0.74604, 24.73757),
        5_000_000: (-0.77808, 0.31538, 0.74608, 24.73757),
    },
}
HARMONIC = {"step_scale": 1, "step_power": 1}


@pytest.mark.parametrize("name", TABLES)
def test_the_printed_formula_gives_the_printed_table(name):
    run = HARMONIC | {"iterations": max(TABLES[name]), "onto_boundary": True}
    _, history = solve_recorded(scene_of(name), "subgradient", None, None, {}, run)
    rows = {k: (*x, best) for k, x, best in zip(*history, strict=True)}
    for k, row in TABLES[name].items():
        assert rows[k] == pytest.approx(row, abs=1e-5), k


@pytest.mark.parametrize(
    ("name", "k", "x"),
    [("paper-squares", 10, (-1.959648, 2.919413)), ("paper-cubes", 1000, (-0.722936, 0.280355, 0.721238))],
)
def test_the_true_projection_is_the_default(name, k, x):
    run = heron.solve(scene_of(name), "subgradient", iterations=k, **HARMONIC)
    assert run.last == pytest.approx(x, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "x", "value"),
    [
        ("paper-squares", (-2.04012488033, 2.84733363255), 26.134185905929),
        ("paper-cubes", (-0.77946547715, 0.31639852460, 0.74694018633), 24.737564286438),
    ],
)
def test_the_optimum_to_nine_decimals(name, x, value):
    best = heron.solve(scene_of(name))
    assert best.x == pytest.approx(x, abs=1e-9)
    assert best.value == pytest.approx(value, abs=1e-11)


def test_the_printed_formula_misses_an_optimum_inside_the_disk():
    scene, least = scene_of("optimum-inside-the-disk"), 24.764823060233404
    assert heron.solve(scene, "subgradient").value == pytest.approx(least, abs=1e-4)
    assert heron.solve(scene, "subgradient", onto_boundary=True).value > least + 0.01
