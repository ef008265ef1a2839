"""Numbers as people type and read them."""

import pytest

from heron_gui import SceneError
from heron_gui.common.formatting import one_line, rounded, typed_count, typed_number


@pytest.mark.parametrize(
    ("text", "value"), [("1.5", 1.5), ("1,5", 1.5), (" 1e-8 ", 1e-8), ("− ,5", -0.5), ("12 345,5", 12345.5)]
)
def test_a_typed_number(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1,2,3", "1_0", "3 4", "3  4", "1 2345"])
def test_what_is_not_one_number_is_refused(text):
    with pytest.raises(SceneError, match="must be a number"):
        typed_number(text)


@pytest.mark.parametrize("text", ["12,345", "12,340", "-1,001", " 999,999 "])
def test_a_comma_before_three_digits_is_ambiguous(text):
    with pytest.raises(SceneError, match="is ambiguous: write"):
        typed_number(text)


@pytest.mark.parametrize(("text", "value"), [("0,345", 0.345), ("1234,567", 1234.567), ("12,3456", 12.3456)])
def test_a_comma_that_cannot_group_thousands_is_a_decimal_mark(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("text", ["600000", "600,000", "600.000", "600 000", "6e5"])
def test_a_typed_count(text):
    assert typed_count(text) == 600_000


def test_rounding_noise_reads_as_zero():
    assert [rounded(-3e-17, 5), rounded(3e-17), rounded(0.1 + 0.2)] == ["0", "3e-17", "0.3"]


def test_a_name_cannot_steer_the_terminal():
    assert one_line("a\x1b[2J\r\nb") == "a [2J b"
