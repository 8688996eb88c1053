"""Printing for people."""

from rich import box
from rich.console import Console
from rich.table import Table as RichTable

from lcm_core.tables import Table


def print_table(table: Table) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        print(table, end="\n\n")  # one row a line, for grep
        return
    shown = RichTable(box=box.SIMPLE_HEAD, pad_edge=False)
    for index, name in enumerate(table.columns):
        shown.add_column(name, overflow="fold", no_wrap=index == 0)
    for row in table.text_rows():
        shown.add_row(*row)
    if table.title:
        console.print(table.title, style="bold")
    console.print(shown)
