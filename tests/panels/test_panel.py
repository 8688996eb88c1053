import base64
import re
import threading

import pytest

from lcm_core.errors import InputError
from lcm_core.panels import Number, Panel, Several, View
from lcm_core.studies import Parameter
from lcm_core.tables import Table


def panel_of(compute):
    width = Number("plate_width", Parameter(default=2.0, unit="mm", meaning="Width", above=0))
    sides = Several("sides", "Sides", {"a": "A"}, ["a"])
    return Panel("Test", compute, [width, sides]), width


def text_of(widget):
    if hasattr(widget, "children"):
        return " ".join(map(text_of, widget.children))
    return str(getattr(widget, "value", ""))


def doubled(values):
    if values["plate_width"] == 13:
        raise ZeroDivisionError
    if values["plate_width"] > 100:
        raise InputError("No plan suits this plate_width.")
    return View(decision=f"Twice is {2 * values['plate_width']:g}")


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("-1", "“Width” is -1; it must be above 0"),
        ("<b>", "&lt;b&gt;"),
        ("200", "No plan suits this “Width”"),
        ("13", "could not be computed"),
    ],
)
def test_a_mistake_is_shown_and_the_old_result_is_out_of_date_until_it_is_mended(typed, message):
    panel, width = panel_of(doubled)
    assert panel.wait().decision == "Twice is 4"
    width.field.value = typed
    assert panel.wait() is None
    assert all(part in text_of(panel.widget) for part in (message, "Out of date", "Twice is 4"))
    width.field.value = "1e1"
    assert panel.wait().decision == "Twice is 20"
    assert "Out of date" not in text_of(panel.widget)
    assert message not in text_of(panel.widget)


def test_changes_made_while_it_works_are_computed_once():
    started, release, seen = threading.Event(), threading.Event(), []

    def slow(values):
        seen.append(values["plate_width"])
        if values["plate_width"] == 3:
            started.set()
            release.wait(30)
        return doubled(values)

    panel, width = panel_of(slow)
    panel.wait()
    width.field.value = "3"
    started.wait(30)
    for typed in "456":
        width.field.value = typed
    assert "Working" in text_of(panel.widget)
    release.set()
    assert panel.wait().decision == "Twice is 12"
    assert seen == [2, 3, 6]


def test_text_stays_text_on_the_page_and_in_the_download():
    view = View(decision="<script>", downloads={"a.csv": [Table(["name"], [["=1+1"]])]})
    assert "<script>" not in view.head_html()
    content = base64.b64decode(re.search('base64,(.*?)"', view.downloads_html())[1])
    assert content.decode("utf-8-sig").split() == ["name", "'=1+1"]
