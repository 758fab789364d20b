"""How kernels are compiled, cached, vectorised and run side by side."""
