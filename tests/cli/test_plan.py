import csv
import json
from pathlib import Path

import pytest

CASES = Path(__file__).parents[1] / "cases"
QUICK = ("--samples", "2048")
NASTY = "=1+1<script>alert(1)</script>"


@pytest.fixture
def case(tmp_path):
    text = (CASES / "side-shell.toml").read_text(encoding="utf-8")
    text = text.replace("methods.ultrasonic", f'methods."{NASTY}"').replace("ultrasonic", NASTY)
    (tmp_path / "case.toml").write_text(text.replace("Side shell longitudinal", NASTY), "utf-8")
    return tmp_path / "case.toml"


def test_json_holds_the_three_plans_from_the_last_finding_on(lcm):
    findings = ("--findings", CASES / "side-shell-findings.csv")
    content = json.loads(lcm("plan", CASES / "side-shell.toml", *findings, *QUICK, "--json").out)
    assert content["no_inspection"]["inspections"] == []
    assert [action["time"] for action in content["given"]["inspections"]] == [10, 15, 20]
    assert content["optimal"]["inspections"][0]["time"] >= 8
    assert len(content["optimal"]["failure_probability_per_year"]) == 18
    assert content["decision_chart"]["saving_se"] >= 0


@pytest.mark.browser
def test_the_report_and_the_plan_keep_names_as_text(lcm, case, page):
    assert lcm("plan", case, *QUICK, "--out", "out").status == 0
    with Path("out/plan.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["method"] for row in csv.DictReader(file)} == {f"'{NASTY}"}
    page.on("dialog", lambda dialog: page.problems.append("a script ran"))
    page.goto(Path("out/report.html").resolve().as_uri())
    page.locator(".bk-Figure").nth(4).wait_for()
    assert page.locator("h1").inner_text() == NASTY


def test_a_second_run_replaces_its_own_files_and_never_an_edited_one(lcm, case):
    case.write_text(case.read_text("utf-8").partition("[optimise]")[0], "utf-8")
    for seed in (1, 2):
        assert lcm("plan", case, *QUICK, "--out", "out", "--seed", seed).status == 0
    assert json.loads(Path("out/answer.json").read_text("utf-8"))["seed"] == 2
    Path("out/plan.csv").write_text("mine")
    assert "plan.csv was edited" in lcm("plan", case, "--out", "out").refusal()
    assert Path("out/plan.csv").read_text() == "mine"


def test_an_ambiguous_table_names_the_option_that_settles_it(lcm):
    Path("found.csv").write_text("time\tmethod\tsize\n7\tultrasonic\t1,250\n")
    command = ("plan", CASES / "side-shell.toml", "--findings", "found.csv", "--brief", *QUICK)
    assert "--decimal" in lcm(*command).refusal()
    assert "last finding, in year 7" in lcm(*command, "--decimal", ",").out
