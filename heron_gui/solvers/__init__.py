"""The methods, one a file."""

from heron_gui.solvers.douglas_rachford import DouglasRachford
from heron_gui.solvers.iterative import IterativeSolver
from heron_gui.solvers.majorise import MajoriseMinimise
from heron_gui.solvers.subgradient import Subgradient

ITERATIVE_SOLVERS: dict[str, type[IterativeSolver]] = {
    method.name: method for method in (Subgradient, MajoriseMinimise, DouglasRachford)
}
