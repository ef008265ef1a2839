"""The methods, in a folder for each family. `problem.py` chooses among them."""

from heron_gui.solvers import result as result  # the module of a public class, as `heron_gui.solvers.result`
