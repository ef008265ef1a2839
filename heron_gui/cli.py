"""heron-solve: the solver without a window. Only its arguments are read here, so that --help is quick."""

import sys
from collections.abc import Sequence

from heron_gui.common.choices import METHODS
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
        "--out", metavar="FILE", help="write each site's facility and distance: .csv, .xlsx, .geojson"
    )
    parser.add_problem_options()
    search = parser.add_argument_group("the search for several facilities")
    search.add_argument("--seconds", metavar="S", help="search for this long")
    search.add_argument("--gap", metavar="G", help="or until the proved gap is this share of the cost")
    search.add_argument("--seed", metavar="N", help="for the search's random numbers; default: 0")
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
