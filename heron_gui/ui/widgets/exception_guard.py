"""Keeps an error in an event handler from killing the process.

Under Python 3.11, PySide6 6.12 crashes if an override of a Qt method lets through an exception that C code
raised, such as an IndexError. So none is let through: it goes straight to `sys.excepthook`.
"""

import functools
import sys
import types
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T", bound=type)


def overrides(kind: type) -> list[str]:
    """The class's own methods that Qt may call."""
    from_qt = [base for base in kind.__mro__ if base.__module__.startswith("PySide6")]
    return [
        name
        for name, value in vars(kind).items()
        if isinstance(value, types.FunctionType)
        and name[0] != "_"
        and any(name in vars(base) for base in from_qt)
    ]


def _reporting(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def call(*arguments: Any, **keywords: Any) -> Any:
        try:
            return method(*arguments, **keywords)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return {bool: False, int: 0}.get(method.__annotations__["return"])

    return call


def guard_exceptions(kind: T) -> T:
    for name in overrides(kind):
        setattr(kind, name, _reporting(vars(kind)[name]))
    return kind
