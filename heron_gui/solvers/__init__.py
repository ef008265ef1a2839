"""The methods, one a file. `registry` chooses among them."""
