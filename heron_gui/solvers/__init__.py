"""The methods, one a file."""

from heron_gui.solvers.douglas_rachford import DouglasRachford
from heron_gui.solvers.iteration import Iteration
from heron_gui.solvers.majorise import MajoriseMinimise
from heron_gui.solvers.subgradient import Subgradient

ITERATIONS: dict[str, type[Iteration]] = {
    method.name: method for method in (Subgradient, MajoriseMinimise, DouglasRachford)
}
METHODS = ("certified", *ITERATIONS)
