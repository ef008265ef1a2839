"""A spreadsheet runs a CSV cell such as =1+1, unless an apostrophe stands before it."""

import re

_FORMULA = re.compile(r"'*\s*[-+=@]")  # also behind apostrophes, so that escaping can be undone exactly
_NEGATIVE_NUMBER = re.compile(r"-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def escaped(text: str) -> str:
    return "'" + text if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unescaped(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
