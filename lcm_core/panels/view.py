"""What a panel shows for one set of inputs."""

import base64
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape

from lcm_core.plots.charts import Figure
from lcm_core.tables import Table


@dataclass(frozen=True, kw_only=True)
class View:
    """The decision in a sentence, then the figures, then the details. All text is plain."""

    decision: str
    explanation: str = ""
    caveat: str = ""
    """Fitted or assumed inputs that the result rests on."""
    figures: Sequence[Figure] = ()
    details: Sequence[Table | str] = ()
    downloads: Mapping[str, Sequence[Table]] = field(default_factory=dict)
    """CSV files by name, each of one or more tables."""
    on_tap: Callable[[int], None] | None = None
    """Called with the index of a tapped point, of marks that are `tappable`."""

    def head_html(self) -> str:
        return (
            f'<p class="lcm-decision" role="status">{escape(self.decision)}</p>'
            f"<p>{escape(self.explanation)}</p>"
        )

    def details_html(self) -> str:
        parts = [
            d.to_html() if isinstance(d, Table) else f"<p>{escape(d)}</p>" for d in self.details
        ]
        if self.caveat:
            parts.append(f'<p class="lcm-caveat">{escape(self.caveat)}</p>')
        return "".join(parts)

    def downloads_html(self) -> str:
        return "".join(_link(name, tables) for name, tables in self.downloads.items())


def _link(name: str, tables: Sequence[Table]) -> str:
    # Excel reads a CSV file as UTF-8 only if it starts with a byte-order mark.
    content = "\r\n".join(table.to_csv() for table in tables).encode("utf-8-sig")
    address = f"data:text/csv;base64,{base64.b64encode(content).decode()}"
    name = escape(name)
    return f'<a class="lcm-download" download="{name}" href="{address}">Download {name}</a>'
