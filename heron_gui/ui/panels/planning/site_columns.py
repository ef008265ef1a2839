"""The columns of the table of sites: what each shows, how it is searched and sorted, and how it is edited."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.answer import Answer
from heron_gui.common.formatting import exact, folded, one_line, readable, typed_amount
from heron_gui.common.numerics import Array
from heron_gui.errors import SceneError
from heron_gui.files.typed_places import position_to_type, typed_position
from heron_gui.problem.metric import metric_of
from heron_gui.problem.names import given_names, other_columns
from heron_gui.problem.rules import demands_of
from heron_gui.scene import Scene, packed_problem, row_name
from heron_gui.ui.models.edits import Edit
from heron_gui.ui.models.edits.sites import (
    SetChange,
    change_rows,
    with_cells,
    with_demands,
    with_names,
    with_places,
    with_weights,
)

_LONGEST_CELL = 200
_SORTED_CHARACTERS = 32
_ROWS_AT_ONCE = 10_000  # the window can paint between such pieces


class SiteColumn(NamedTuple):
    heading: str
    text: Callable[[int], str]
    values: Callable[[], Sequence[str] | Array]  # of every row; texts are searched, and both are sorted
    is_number: bool = False
    typed_text: Callable[[int], str] | None = None  # what an editor starts with, if the column has one
    change: SetChange | None = None
    read: Callable[[str], Any] = str
    follows_answer: bool = False

    def edit(self, scene: Scene, texts: Mapping[int, str]) -> Edit:
        """`texts` are by row."""
        if self.change is None:
            raise SceneError("follows from the answer, and cannot be typed")
        return change_rows(scene, self.change, {row: self.read(text) for row, text in texts.items()})


def _amounts(heading: str, values: Array, change: SetChange) -> SiteColumn:
    return SiteColumn(
        heading, lambda row: readable(values[row], 10), lambda: values, True,
        lambda row: exact(values[row]), change, typed_amount,
    )  # fmt: skip


def _texts(heading: str, cells: Callable[[], Sequence[str]], change: SetChange) -> SiteColumn:
    return SiteColumn(
        one_line(heading, 40), lambda row: one_line(cells()[row], _LONGEST_CELL), cells, False,
        lambda row: cells()[row], change,
    )  # fmt: skip


def _answer_columns(answer: Answer | None) -> list[SiteColumn]:
    if answer is None:
        return [
            SiteColumn(one, lambda _: "", tuple, one == "Distance", follows_answer=True) for one in _ANSWERED
        ]
    names = [f"{one.number} {one_line(one.name, 60)}".strip() for one in answer.facilities]
    return [
        SiteColumn(
            "Facility", lambda row: names[answer.assignment[row]],
            lambda: np.array(names, object)[answer.assignment].tolist(), follows_answer=True,
        ),
        SiteColumn(
            "Distance", lambda row: answer.metric.length_text(answer.distances[row]),
            lambda: answer.distances, True, follows_answer=True,
        ),
    ]  # fmt: skip


_ANSWERED = ("Facility", "Distance")


def _own_name(scene: Scene, row: int) -> str:
    packed = packed_problem(scene)
    target = scene.targets[key := packed.target_of(row)]
    names = getattr(target, "names", [target.name])
    return names[row - packed.first_rows[key]] if names else ""


def site_columns(scene: Scene, answer: Answer | None) -> list[SiteColumn]:
    """The answer must have the scene's rows."""
    packed, metric = (
        packed_problem(scene if scene.weighted else scene.changed(weighted=True)),
        metric_of(scene),
    )
    at, others = packed.target_anchors, other_columns(scene)
    has_demands = any(getattr(target, "demands", None) is not None for target in scene.targets)
    return [
        SiteColumn(
            "Name", lambda row: one_line(row_name(scene, row), _LONGEST_CELL), partial(given_names, scene),
            False, partial(_own_name, scene), with_names,
        ),
        SiteColumn(
            "Place", lambda row: metric.place_text(at[row], 0.0, 10), lambda: at[:, 0], False,
            lambda row: position_to_type(at[row], scene), with_places, partial(typed_position, scene=scene),
        ),
        _amounts("Weight", packed.target_weights, with_weights),
        *([_amounts("Demand", demands_of(scene), with_demands)] if has_demands else []),
        *_answer_columns(answer),
        *(_texts(key, partial(others.__getitem__, key), partial(with_cells, key)) for key in others),
    ]  # fmt: skip


def _folded_text(cells: Sequence[str], start: int) -> str:
    """Some cells as one text, each ended by a null, which is many times quicker to fold and to search."""
    piece = cells[start : start + _ROWS_AT_ONCE]
    text = "\0".join(piece)
    return folded(
        text if text.count("\0") < len(piece) else "\0".join(one.replace("\0", "") for one in piece)
    )


def _sort_keys(values: Sequence[str] | Array) -> NDArray[Any]:
    """Texts that are all numbers are sorted as numbers."""
    if isinstance(values, np.ndarray):
        return values
    try:
        return np.fromiter((float(text or "nan") for text in values), float, len(values))
    except ValueError:
        pieces = (_folded_text(values, start).split("\0") for start in range(0, len(values), _ROWS_AT_ONCE))
        return np.concatenate(
            [np.array(one, f"U{min(max(map(len, one)), _SORTED_CHARACTERS) or 1}") for one in pieces]
        )


def _matching(columns: Sequence[Sequence[str]], count: int, words: Sequence[str]) -> NDArray[np.bool_]:
    found = np.zeros((len(words), count), bool)
    for cells, start in itertools.product(columns, range(0, count, _ROWS_AT_ONCE)):
        text = _folded_text(cells, start)
        for index, word in enumerate(words):
            if word in text:
                found[index, start : start + _ROWS_AT_ONCE] |= [word in cell for cell in text.split("\0")]
    return np.asarray(found.all(axis=0))


def listed_rows(
    columns: Sequence[SiteColumn], count: int, search: str, sort: tuple[int, bool] | None
) -> NDArray[np.intp]:
    """The rows in which every word of `search` occurs, sorted by a column, perhaps descending."""
    rows = np.arange(count)
    if words := folded(search).split():
        texts = [cells for one in columns if not isinstance(cells := one.values(), np.ndarray) and len(cells)]
        rows = rows[_matching(texts, count, words)]
    if sort and len(values := columns[sort[0]].values()):
        rows = rows[np.argsort(_sort_keys(values)[rows], kind="stable")[:: -1 if sort[1] else 1]]
    return rows
