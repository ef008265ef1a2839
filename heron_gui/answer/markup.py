"""An answer's tables as HTML, for the report and for notebooks. Every text is escaped here."""

import html
from collections.abc import Iterable, Mapping, Sequence

from heron_gui.answer import NUMERIC_CELLS, Answer
from heron_gui.answer.summary import Row
from heron_gui.common.formatting import one_line


def element(tag: str, text: str, attributes: str = "") -> str:
    # A notebook would set what stands between two dollar signs as mathematics.
    escaped = html.escape(one_line(text)).replace("$", "<span>$</span>")
    return f"<{tag}{attributes and ' '}{attributes}>{escaped}</{tag}>"


def bullets(texts: Iterable[str]) -> str:
    return "<ul>" + "".join(element("li", text) for text in texts) + "</ul>"


def _aligned(side: str) -> str:
    return f'align="{side}" style="text-align: {side}"'


def rows_table(rows: Iterable[Row]) -> str:
    left = _aligned("left")
    lines = (f"<tr>{element('th', row.name, left)}{element('td', row.text, left)}</tr>" for row in rows)
    return f'<table cellspacing="0" cellpadding="3">{"".join(lines)}</table>'


def cells_table(rows: Sequence[Mapping[str, str]], words: int, width: str = "") -> str:
    """Each row is by heading. The first `words` columns are flush left."""

    def line(tag: str, texts: Iterable[str]) -> str:
        cells = (
            element(tag, text, _aligned("left" if i < words else "right")) for i, text in enumerate(texts)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head, body = line("th", map(str.capitalize, rows[0])), "".join(line("td", row.values()) for row in rows)
    size = width and f' width="{width}"'
    return f'<table class="cells" cellspacing="0" cellpadding="3"{size}><thead>{head}</thead>{body}</table>'


def facilities_table(answer: Answer, most: int | None = None, width: str = "") -> str:
    rows = [answer.facility_cells(row) for row in answer.rows_by_number[:most]]
    more = len(answer.positions) - len(rows)
    return cells_table(rows, len(rows[0]) - NUMERIC_CELLS, width) + element(
        "p", f"… and {more:,} more"
    ) * bool(more)
