"""The errors of Python's JSON decoder, as errors that name the cause."""

import json
from collections.abc import Iterator
from contextlib import contextmanager

from heron_gui.common import limits
from heron_gui.errors import SceneError


@contextmanager
def json_errors(too_deep: str) -> Iterator[None]:
    """`too_deep` is the message for nesting that the decoder cannot follow."""
    try:
        yield
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise SceneError(f"line {error.lineno}, column {error.colno}: not valid JSON ({cause})") from None
    except RecursionError:
        raise SceneError(too_deep) from None
    except SceneError:
        raise
    except ValueError:  # Python refuses whole numbers of thousands of digits
        raise SceneError(f"a number is larger than the limit of {limits.MAGNITUDE:g}") from None
