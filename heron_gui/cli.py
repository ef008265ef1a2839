"""heron-solve: the solver without a window. Only its arguments are read here, so that --help is quick."""

import sys
from collections.abc import Sequence

from heron_gui.common.choices import METHODS, NORMS, OBJECTIVES
from heron_gui.common.streams import OutputError, spell_missing_characters
from heron_gui.console.arguments import BAD_INPUT, INTERRUPTED, Parser
from heron_gui.errors import SceneError

_CANNOT_WRITE = 1


def _parser() -> Parser:
    parser = Parser("heron-solve", "Find the point of a set with the least summed distance to others.")
    parser.add_argument(
        "file", metavar="FILE", help="a scene (JSON), or a file of sites (CSV, xlsx, GeoJSON, ...)"
    )
    parser.add_argument("--method", choices=METHODS, help="default: certified, or subgradient with --table")
    parser.add_argument("--json", action="store_true", help="print one JSON object, with exact numbers")
    parser.add_argument("--table", action="store_true", help="print k, x_k and V_k as in the paper's tables")
    parser.add_argument(
        "--within",
        metavar="R",
        help="give the share of weight within R; --objective coverage makes it greatest",
    )
    parser.add_argument(
        "--out", metavar="FILE", help="write each site's facility and distance: .csv, .xlsx, .geojson"
    )
    problem = parser.add_argument_group("the problem (these override the scene)")
    problem.add_argument("--objective", metavar="{" + ",".join(OBJECTIVES) + "}", help="what is minimised")
    problem.add_argument("--norm", metavar="{" + ",".join(NORMS) + "}", help="how distance is measured")
    problem.add_argument("--ignore-weights", action="store_true", help="count every weight but 0 as 1")
    problem.add_argument("--facilities", metavar="N", help="how many points to place, or 'auto'")
    problem.add_argument("--fixed", metavar="FILE", help="facilities that exist already, as a file of sites")
    problem.add_argument("--inside", metavar="FILE", help="place only in this file's areas and on its lines")
    problem.add_argument(
        "--avoid", metavar="FILE", action="append", help="place nothing in this file's areas"
    )
    problem.add_argument("--on-land", action="store_true", help="on a map, place nothing in a sea or lake")
    problem.add_argument("--seconds", metavar="S", help="with several facilities, search for this long")
    problem.add_argument("--gap", metavar="G", help="or until the proved gap is this share of the cost")
    problem.add_argument("--seed", metavar="N", help="for the search's random numbers; default: 0")
    plan = parser.add_argument_group("a plan's rules")
    plan.add_argument(
        "--candidates", metavar="FILE", help="the only places to open: a file, 'sites' or 'towns'"
    )
    plan.add_argument("--capacity", metavar="Q", help="of each facility that has none of its own")
    plan.add_argument("--opening-cost", metavar="F", help="of each facility that has none of its own")
    plan.add_argument("--rate", metavar="C", help="the cost of a unit of weight over a unit of distance")
    plan.add_argument("--max-distance", metavar="R", help="no site is farther from its facility")
    parser.add_run_options()
    parser.add_table_options()
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    spell_missing_characters()
    parser = _parser()
    try:
        arguments = parser.parse_args(argv)
        from heron_gui.console.command import run

        return run(parser, arguments)
    except SceneError as error:
        parser.say(str(error))
        return BAD_INPUT
    except OutputError as error:
        parser.say(str(error))
        return _CANNOT_WRITE
    except KeyboardInterrupt:
        return INTERRUPTED


if __name__ == "__main__":
    sys.exit(main())
