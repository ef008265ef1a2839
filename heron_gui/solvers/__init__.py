"""The methods, one a file. `registry` chooses among them."""

from heron_gui.solvers import result as result  # the module of a public class, as `heron_gui.solvers.result`
