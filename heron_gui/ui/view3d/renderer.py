"""Shades the solids with pyqtgraph.opengl. This is the only module that loads OpenGL.

One hidden view serves every window. pyqtgraph compiles its shaders for a single context, and a visible
OpenGL widget would make Qt destroy and rebuild the window around it.
"""

import math
from functools import cache

import numpy as np
from PySide6.QtCore import QCoreApplication, Qt
from PySide6.QtGui import QImage, QOpenGLContext

from heron_gui.ui.render.primitives import role_colour
from heron_gui.ui.view3d.camera import OrbitView
from heron_gui.ui.view3d.model import SpaceModel
from heron_gui.ui.view3d.painting import OPACITY, rgb, shade
from heron_gui.ui.widgets.theme import Theme

_OLDEST = (2, 1)


class Renderer:
    def __init__(self) -> None:
        from OpenGL import GL
        from pyqtgraph import opengl

        self._view = opengl.GLViewWidget()
        self._view.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self._view.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._mesh = opengl.GLMeshItem(smooth=False, computeNormals=False, glOptions="translucent")
        self._mesh.updateGLOptions({GL.GL_DEPTH_TEST: False})  # the triangles come sorted from the back
        self._view.addItem(self._mesh)
        self._view.show()
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self._view.close)

    @property
    def works(self) -> bool:
        return not self._view.grabFramebuffer().isNull()

    def render(self, view: OrbitView, model: SpaceModel, theme: Theme) -> QImage:
        bodies = [body for body in model.bodies.values() if len(body.solid.triangles[0])]
        self._mesh.setVisible(bool(bodies))
        if bodies:
            corners, normals, shares = map(
                np.concatenate, zip(*(body.solid.triangles for body in bodies), strict=True)
            )
            counts = [len(body.solid.triangles[0]) for body in bodies]
            colours = np.repeat([rgb(role_colour(theme, body.key)) for body in bodies], counts, axis=0)
            shaded = np.empty((len(corners), 3, 4), np.float32)
            shaded[..., :3], shaded[..., 3] = (
                shade(normals, view, colours[:, None]),
                OPACITY * shares[:, None],
            )
            corners = (corners - view.centre) / view.distance  # in doubles, before OpenGL's floats
            order = np.argsort(corners.sum(axis=1) @ view.frame[2])
            self._mesh.setMeshData(vertexes=corners[order].astype(np.float32), vertexColors=shaded[order])
        self._view.resize(int(view.width), int(view.height))
        self._view.setBackgroundColor(theme.base)
        self._view.opts["fov"] = 2 * math.degrees(math.atan(view.width / 2 * view.pixel / view.distance))
        self._view.setCameraPosition(distance=1.0, elevation=view.elevation, azimuth=view.azimuth)
        return self._view.grabFramebuffer()


@cache
def shared_renderer() -> Renderer | str:
    """The renderer, or why there is none."""
    context = QOpenGLContext()
    if not context.create():
        return "this display has no OpenGL"
    if not context.isOpenGLES() and context.format().version() < _OLDEST:
        return "this display's OpenGL is older than 2.1"
    try:
        renderer = Renderer()
    except (ImportError, OSError, AttributeError) as error:  # the last is how PyOpenGL misses its library
        return f"OpenGL could not be loaded ({error})"
    return renderer if renderer.works else "OpenGL draws nothing on this display"
