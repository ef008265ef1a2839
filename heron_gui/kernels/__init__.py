"""How kernels are compiled and cached, and the helpers that the sets' kernels share."""
