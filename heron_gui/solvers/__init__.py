"""The methods, one a file. `registry` chooses among them."""

from heron_gui.solvers.registry import ITERATIVE_SOLVERS

__all__ = ["ITERATIVE_SOLVERS"]
