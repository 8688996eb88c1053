"""nbval runs the notebooks and compares their checked cells; these tests keep that honest."""

import ast

import pytest

from lcm_core.studies import get_study, study_names
from tests.notebooks import MARKER, NOTEBOOKS, ROOT, code_cells

every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


@every_notebook
def test_checked_cells_exist_and_alone_store_an_output(path):
    checked = [cell for cell in code_cells(path) if cell.source.startswith(MARKER)]
    assert checked
    for cell in checked:
        assert cell.execution_count
        assert any(c.isdigit() for output in cell.outputs for c in output.get("text", ""))
    assert [cell for cell in code_cells(path) if cell.outputs] == checked


@pytest.mark.parametrize("name", study_names())
def test_the_parameters_cell_is_the_declaration(name):
    (cell,) = code_cells(ROOT / "notebooks" / f"{name}.ipynb", "parameters")
    lines = ast.parse(cell.source).body
    given = {line.targets[0].id: ast.literal_eval(line.value) for line in lines}
    assert given == get_study(name).inputs().model_dump()


@every_notebook
def test_each_exercise_accepts_its_solution_and_rejects_a_wrong_answer(path, capsys):
    names = {}
    for cell in (*code_cells(path, "parameters"), *code_cells(path, "setup")):
        exec(cell.source.replace("plots.start()", ""), names)
    checks = [cell for cell in code_cells(path, "exercise") if "check_answer" in cell.source]
    assert len(checks) >= 3
    for cell in checks:
        assert cell.metadata.jupyter.source_hidden

        def reply(answer, source=cell.source):
            names["answer"] = answer
            exec(source, names)
            return capsys.readouterr().out.splitlines()[-1]

        assert reply(None) == "Not answered yet."
        right = float(names["solution"]())
        assert reply(right).startswith("Right")
        assert reply(1.5 * right).startswith("Not yet")
