"""What a notebook needs to show figures and to check a reader's answers."""

import math
from numbers import Real

from bokeh import io, layouts
from bokeh.resources import Resources
from IPython.display import HTML, display

from lcm_core.plots.charts import Figure
from lcm_core.plots.theme import PAGE_CSS
from lcm_core.probability import Estimate


def start() -> None:
    """Load BokehJS and the theme into the notebook, from the installed files."""
    # Bokeh's full bundle brings a MathJax that breaks JupyterLab's own.
    io.output_notebook(Resources(mode="inline", components=["bokeh"]), hide_banner=True)
    display(HTML(f"<style>{PAGE_CSS}</style>"))


def show(*figures: Figure) -> None:
    """Show figures side by side."""
    io.show(layouts.row(*figures, sizing_mode="stretch_width"))


def check_answer(
    answer: object, expected: Estimate | float, *, within: float = 0.03
) -> bool | None:
    """Tell the reader whether an answer is right to the relative tolerance `within`."""
    if answer is None:
        print("Not answered yet.")
        return None
    if not isinstance(answer, Real | Estimate):
        print(f"The answer must be one number, not a {type(answer).__name__}.")
        return False
    if math.isclose(float(answer), float(expected), rel_tol=within):
        print(f"Right: {float(answer):.4g}.")
        return True
    side = "high" if float(answer) > float(expected) else "low"
    print(f"Not yet: {float(answer):.4g} is too {side}.")
    return False
