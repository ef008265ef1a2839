import os

# Only the tests in tests/opengl use a display, and test_space.py starts an Xvfb for them.
ON_XVFB = bool(os.environ.get("HERON_TEST_ON_XVFB"))
os.environ["QT_QPA_PLATFORM"] = "xcb" if ON_XVFB else "offscreen"
if not ON_XVFB:
    os.environ.pop("DISPLAY", None)  # or the offscreen platform would borrow its OpenGL
if os.name == "nt":  # the offscreen platform finds no fonts there by itself
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))
collect_ignore = [] if ON_XVFB else ["opengl"]
pytest_plugins = ["tests.fixtures", "tests.site_reading"]
