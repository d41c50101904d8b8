"""A few titled figures, which read the same in a terminal and in a notebook."""

from collections.abc import Callable, Sequence
from html import escape
from typing import NamedTuple

from emulator.text import printable
from neac_qap.messages.flags import with_flags, with_keywords
from neac_qap.report.wording import columns


class Sheet(NamedTuple):
    """A heading, a table and remarks, which can be given as plain text or as HTML."""

    heading: str
    rows: Sequence[Sequence[str]]
    remarks: Sequence[str] = ()
    header: Sequence[str] | None = None  # without one, each row is a title and a text

    def __str__(self) -> str:
        return self.text(with_keywords)

    def text(self, spelt: Callable[[str], str] = with_flags) -> str:
        """Return the sheet as a command prints it. `str` gives it as a Python caller sees it."""
        if self.header is None:
            width = max([13, *(len(title) + 2 for title, _ in self.rows)])
            body = [f"{title:<{width}}{text}" for title, text in self.rows]
        else:
            body = [columns(self.header, self.rows)]
        lines = [self.heading, *body] if self.heading else body
        return spelt("\n".join([*lines, "", *self.remarks] if self.remarks else lines))

    def html(self) -> str:
        align = "left" if self.header is None else "right"

        def row(cells: Sequence[str], tag: str = "td") -> str:
            title, *rest = map(_safe, cells)
            values = "".join(f'<{tag} style="text-align:{align}">{text}</{tag}>' for text in rest)
            return f'<tr><th style="text-align:left">{title}</th>{values}</tr>'

        rows = [*([row(self.header, "th")] if self.header else []), *map(row, self.rows)]
        heading = f"<p><strong>{_safe(self.heading)}</strong></p>" if self.heading else ""
        remarks = "".join(f"<p>{_safe(remark)}</p>" for remark in self.remarks)
        # The classes keep a notebook from setting a name with dollar signs as mathematics.
        table = f"{heading}<table>{''.join(rows)}</table>{remarks}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}</div>'


def _safe(text: str) -> str:
    return escape(printable(with_keywords(text)))
