"""The orbit view of a 3D scene. Only `renderer` loads OpenGL."""
