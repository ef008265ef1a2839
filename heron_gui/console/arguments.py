"""What the two commands' parsers share."""

import argparse
import dataclasses
import logging
import sys
from typing import Any, NoReturn

from heron_gui.common.choices import NORMS, OBJECTIVES
from heron_gui.common.formatting import one_line, typed_count, typed_number
from heron_gui.common.streams import discard, write_output
from heron_gui.errors import SceneError
from heron_gui.files.sites.options import TableOptions
from heron_gui.version import __version__

BAD_INPUT = 2
INTERRUPTED = 130


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, description: str) -> None:
        # An abbreviation that works today would be broken by tomorrow's flag.
        super().__init__(prog, description=description, allow_abbrev=False)
        self.add_argument("--version", action="version", version=f"{prog} {__version__}")

    def add_problem_options(self) -> None:
        first = len(self._actions)
        problem = self.add_argument_group("the problem (these override the scene)")
        problem.add_argument(
            "--objective", metavar="{" + ",".join(OBJECTIVES) + "}", help="what is minimised"
        )
        problem.add_argument("--norm", metavar="{" + ",".join(NORMS) + "}", help="how distance is measured")
        problem.add_argument("--ignore-weights", action="store_true", help="count every weight but 0 as 1")
        problem.add_argument("--facilities", metavar="N", help="how many points to place, or 'auto'")
        problem.add_argument(
            "--fixed", metavar="FILE", help="facilities that exist already, as a file of sites"
        )
        problem.add_argument(
            "--inside", metavar="FILE", help="place only in this file's areas and on its lines"
        )
        problem.add_argument(
            "--avoid", metavar="FILE", action="append", help="place nothing in this file's areas"
        )
        problem.add_argument(
            "--on-land", action="store_true", help="on a map, place nothing in a sea or lake"
        )
        problem.add_argument(
            "--within",
            metavar="R",
            help="give the share of weight within R; --objective coverage makes it greatest",
        )
        plan = self.add_argument_group("a plan's rules")
        plan.add_argument(
            "--candidates", metavar="FILE", help="the only places to open: a file, 'sites' or 'towns'"
        )
        plan.add_argument("--capacity", metavar="Q", help="of each facility that has none of its own")
        plan.add_argument("--opening-cost", metavar="F", help="of each facility that has none of its own")
        plan.add_argument("--rate", metavar="C", help="the cost of a unit of weight over a unit of distance")
        plan.add_argument("--max-distance", metavar="R", help="no site is farther from its facility")
        self._problem_keys = [action.dest for action in self._actions[first:]]

    def changes_problem(self, arguments: argparse.Namespace) -> bool:
        return any(getattr(arguments, key) for key in self._problem_keys)

    def add_run_options(self) -> None:
        run = self.add_argument_group("an iterative run (these override the scene's settings)")
        run.add_argument("--iterations", metavar="N", help="the last k")
        run.add_argument("--step-scale", metavar="C", help="C in the step C / k^P")
        run.add_argument("--step-power", metavar="P", help="P in the step C / k^P")
        run.add_argument(
            "--onto-boundary",
            action=argparse.BooleanOptionalAction,
            help="use the paper's printed formula, which sends every iterate to the ball's surface",
        )

    def add_table_options(self) -> None:
        table = self.add_argument_group("a file of sites (COLUMN is a heading, a number from 1, or 'none')")
        for role in ("x", "y", "z", "weight", "name"):
            table.add_argument(f"--{role}", metavar="COLUMN", help=f"the column of each site's {role}")
        table.add_argument(
            "--demand", metavar="COLUMN", help="what each site takes of a capacity; default: its weight"
        )
        table.add_argument(
            "--lonlat", action=argparse.BooleanOptionalAction, help="x and y are longitude and latitude"
        )
        table.add_argument(
            "--swap-xy",
            action="store_true",
            help="exchange x and y, where they were read the wrong way round",
        )
        table.add_argument("--as-written", action="store_true", help="never take degrees for radians")
        table.add_argument(
            "--town", metavar="COLUMN", help="place each site at the town that this column names"
        )
        table.add_argument("--country", metavar="NAME", help="the country of towns that the file gives none")
        table.add_argument(
            "--place", metavar="NAME=TOWN", dest="places", action="append",
            help="settle a name, with a town such as 'Springfield, IL' or a latitude and longitude",
        )  # fmt: skip
        table.add_argument(
            "--largest-town", action="store_true", help="of several towns with one name, take the largest"
        )
        table.add_argument("--join", metavar="TABLE", help="a sheet or a file whose amounts are summed by id")
        table.add_argument("--join-on", metavar="COLUMN[=COLUMN]", help="the sites' id, and that table's")
        table.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, . or ,")
        table.add_argument("--encoding", metavar="NAME", help="the file's encoding, such as cp1251")
        table.add_argument(
            "--sheet", metavar="NAME", help="the sheet of a workbook, or the layer of a GeoPackage"
        )
        table.add_argument(
            "--crs", metavar="CODE", help="the coordinate system of x and y, such as EPSG:27700"
        )
        table.add_argument(
            "--skip-bad-rows", action="store_true", help="leave out rows that cannot be read, and say which"
        )

    def say(self, text: str) -> None:
        if not sys.stderr:  # a Windows GUI script has none
            logging.getLogger("heron").warning(text)
            return
        try:
            print(f"{self.prog}: {one_line(text)}", file=sys.stderr, flush=True)
        except OSError:
            discard(sys.stderr)

    def _print_message(self, message: str, file: Any = None) -> None:
        """--help and --version. argparse would hide a failed write, and Python then complain at exit."""
        if file is None and sys.stderr is None:
            self.say(message)
        else:
            write_output(message)

    def error(self, message: str) -> NoReturn:
        self.say(message)
        sys.exit(BAD_INPUT)


def table_options(arguments: argparse.Namespace) -> TableOptions:
    values = {field.name: getattr(arguments, field.name) for field in dataclasses.fields(TableOptions)}
    if any("=" not in one for one in arguments.places or ()):
        raise SceneError("must be like 'Springfield=Springfield, IL'", "--place")
    values["places"] = arguments.places and dict(one.split("=", 1) for one in arguments.places)
    return TableOptions(**values)


def flag_of(key: str) -> str:
    return "--" + key.replace("_", "-")


def run_overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    from heron_gui.run_settings import RunSettings  # loads numpy, which --help does not need

    readers: dict[str, Any] = {
        "iterations": typed_count,
        "step_scale": typed_number,
        "step_power": typed_number,
        "onto_boundary": bool,
    }
    overrides = {}
    for key, reader in readers.items():
        if (given := getattr(arguments, key)) is not None:
            try:
                overrides[key] = reader(given)
                RunSettings(**overrides)
            except SceneError as error:
                raise SceneError(error.cause, flag_of(key)) from None
    return overrides
