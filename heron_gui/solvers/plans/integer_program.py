"""The program that is left after the reduction, solved by HiGHS."""

import math
import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from heron_gui.common.numerics import RELATIVE_GAP, Array
from heron_gui.solvers.facilities.control import Control
from heron_gui.solvers.plans.program import Program, Solution, solution_of

_MOST_NODES = 1500
_MOST_SECONDS = 20.0  # only a guard, for a search that ends here may not repeat exactly
_SCALED_COST = 1e6  # of a plan; HiGHS's tolerances are absolute
_MOST_VARIABLES = {False: 150_000, True: 8000}  # by whether there are capacities


class Outcome(NamedTuple):
    bound: float  # over the plans that use only the given pairs; infinite if there is none
    solution: Solution | None


class _Rows:
    def __init__(self) -> None:
        self._parts: list[Any] = []
        self._count = 0

    def add(self, count: int, low: float, high: float, *entries: tuple[Any, Any, Any]) -> None:
        """Each of the `entries` is rows, counted from 0 here, with their columns and values."""
        rows, columns, values = map(
            np.concatenate, zip(*(np.broadcast_arrays(*one) for one in entries), strict=True)
        )
        self._parts.append(
            (np.full(count, low, float), np.full(count, high, float), rows + self._count, columns, values)
        )
        self._count += count

    def pass_to(self, highs: Any) -> None:
        lows, highs_, rows, columns, values = map(np.concatenate, zip(*self._parts, strict=True))
        order = np.argsort(rows, kind="stable")
        starts = np.searchsorted(rows[order], np.arange(self._count))
        highs.addRows(
            self._count, lows, highs_, len(rows), starts, columns[order], values[order].astype(float)
        )


def solve_integer_program(
    program: Program, pairs: NDArray[np.bool_], incumbent: Solution, effort: float, control: Control
) -> Outcome:
    """There is a variable for each place, and then one for each pair.

    Without capacities, a site's pairs of equal cost share a variable, which makes a cover's program small.
    """
    if np.count_nonzero(pairs) > 10 * _MOST_VARIABLES[False] or control.stopped():
        return Outcome(0.0, None)
    sites, places = np.nonzero(pairs.T)
    costs, count, capacitated = program.costs[places, sites], len(program.costs), program.is_capacitated
    keys = np.arange(len(sites)) if capacitated else sites + 1j * costs
    _, firsts, variables = np.unique(keys, return_index=True, return_inverse=True)
    if len(firsts) > effort * _MOST_VARIABLES[capacitated] and incumbent.cost < program.forbidden:
        return Outcome(0.0, None)
    import highspy

    own, every_place, rows = np.arange(len(firsts)), np.arange(count), _Rows()
    rows.add(len(program.demands), 1, 1, (sites[firsts], count + own, 1))
    rows.add(len(own), -np.inf, 0, (own, count + own, 1), (variables, places, -1))
    rows.add(1, program.fewest, program.most, (0, every_place, 1))
    if capacitated:
        unit = program.demands.mean()
        limits = np.minimum(program.capacities, program.demands.sum()) / unit
        rows.add(
            count,
            -np.inf,
            0,
            (places, count + own, program.demands[sites] / unit),
            (every_place, every_place, -limits),
        )
        rows.add(1, len(program.demands), np.inf, (0, every_place, limits))
    objective = np.append(program.opening_costs, costs[firsts])
    is_feasible = incumbent.cost < program.forbidden
    scale = _SCALED_COST / ((incumbent.cost if is_feasible else program.forbidden) or 1.0)
    highs, total = highspy.Highs(), len(objective)
    options: dict[str, Any] = {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": RELATIVE_GAP / 10,
        "mip_max_nodes": int(effort * _MOST_NODES),
        "time_limit": max(min(effort * _MOST_SECONDS, control.deadline - time.monotonic()), 0.01),
    }
    for option, value in options.items():
        highs.setOptionValue(option, value)
    highs.addVars(total, np.append(program.forced, 0.0 * own), np.ones(total))
    highs.changeColsCost(total, np.arange(total), scale * objective)
    whole = total if capacitated else count
    highs.changeColsIntegrality(whole, np.arange(whole), np.ones(whole, np.uint8))
    rows.pass_to(highs)
    if is_feasible:
        start = np.zeros(total)
        start[incumbent.opened] = start[
            count + variables[incumbent.opened[incumbent.assignment][sites] == places]
        ] = 1
        highs.setSolution(total, np.arange(total), start)
    _run(highs, control)
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return Outcome(0.0 if is_feasible else math.inf, None)  # with a known plan, that would be a fault
    info = highs.getInfo()
    bound = max(info.mip_dual_bound / scale, 0.0)
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Outcome(bound, None)
    values: Array = np.array(highs.getSolution().col_value)
    opened = np.flatnonzero(values[:count] > 0.5)
    assignment = program.costs[opened].argmin(axis=0)
    if capacitated:
        used = values[count:] > 0.5
        assignment[sites[used]] = np.searchsorted(opened, places[used])
    return Outcome(bound, solution_of(program, opened, assignment))


def _run(highs: Any, control: Control) -> None:
    """In its own thread, so that this one can see a cancel and Ctrl-C."""
    highs.HandleUserInterrupt = True
    highs.startSolve()
    try:
        while not (highs.wait(0.05)[0] or control.stopped()):
            control.report(0.5)
    finally:
        highs.cancelSolve()
        highs.wait()
