"""The manual's snippets run, offline and briefly, and it lists every public name."""

import json
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest

from routelens.data import SETS, generate, read_instance, write_instance, write_solution
from routelens.data.sets.archives import content_digest
from routelens.learning import read_dataset
from routelens.learning.datasets.tables import write_dataset
from routelens.solver import solve

ROOT = Path(__file__).parents[1]
PAGES = [path.relative_to(ROOT).as_posix() for path in sorted(ROOT.glob("docs/**/*.md"))]
SMALL_SETS = {"XML": [f"XML100_1111_{number:02}" for number in range(20)], "X": ["X-n101-k25"]}


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def snippets(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


PAGES_WITH_PYTHON = [page for page in ["README.md", *PAGES] if snippets(page, "python")]


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    """Small generated instances that pass for the sets X and XML."""
    folder = tmp_path_factory.mktemp("sets")
    with pytest.MonkeyPatch.context() as patch:
        for title, names in SMALL_SETS.items():
            for seed, name in enumerate(names):
                instance = generate(30, seed=seed)
                best = solve(instance, max_iterations=2000)
                write_instance(folder / title / "Instances" / f"{name}.vrp", instance)
                solution_file = folder / title / "Solutions" / f"{name}.sol"
                write_solution(solution_file, best.solution, best.cost)
            digest = content_digest(folder / title)
            patch.setitem(SETS, title, SETS[title]._replace(instances=len(names), sha256=digest))
        yield shutil.make_archive(tmp_path_factory.mktemp("archive") / "sets", "zip", folder)


@pytest.fixture
def run_commands_of(routelens, archive):
    added = {
        "fetch": ["--from", archive],
        "dataset": ["--jobs", 1],
        "solve": ["--max-iterations", 200],
    }

    def run(page, **replaced):
        for line in "".join(snippets(page, "sh")).replace("\\\n", "").splitlines():
            if line.startswith("routelens "):
                _, command, *arguments = shlex.split(line, comments=True)
                arguments += (added | replaced).get(command, [])
                arguments += ["--iterations", 400] if "settings" in arguments else []
                outcome = routelens(command, *arguments)
                assert outcome.status == 0, f"{line}\n{outcome.err}"

    return run


@pytest.mark.slow
def test_the_readme_plans_stops_and_solves_with_what_it_learned(run_commands_of):
    write_dataset(Path("few.parquet"), read_dataset().head(400))  # all would take a minute
    run_commands_of("README.md", train=["few.parquet"])
    assert "Route 1" in openpyxl.load_workbook("plan.xlsx").sheetnames[1]
    assert "Gouda" in Path("routes.csv").read_text(encoding="utf-8")
    assert "Gouda" in Path("routes.html").read_text(encoding="utf-8")
    assert json.loads(Path("model/guidance.json").read_text())["weights"]
    assert Path("demo.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_the_learning_page_learns_solutions_edges_and_settings(run_commands_of):
    run_commands_of("docs/learning.md", generate=["--customers", 30, "--up-to", 40, "--count", 4])
    guidance = json.loads(Path("model/guidance.json").read_text())
    assert guidance["weights"] and guidance["settings"]["base"]
    assert Path("x.png").read_bytes().startswith(b"\x89PNG")
    assert "AUC" in Path("from-ms/metrics-transfer.csv").read_text().upper()
    assert "E02" in Path("model/edge-importance.csv").read_text()


@pytest.mark.slow
def test_the_page_on_pairs_of_stops(run_commands_of):
    small = ["--customers", 60, "--up-to", 70, "--count", 4]
    run_commands_of("docs/pairs.md", generate=small, dataset=["--jobs", 1, "--iterations", 500])
    assert json.loads(Path("model/guidance.json").read_text())["pairs"]["roots"]


def test_the_command_line_page(run_commands_of):
    run_commands_of("docs/command-line.md")
    assert Path("demo.sol").read_text().startswith("Route #1:")
    assert len(list(Path("instances").glob("*.vrp"))) == 10


def test_the_table_on_the_page_about_tables(run_commands_of):
    Path("stops.csv").write_text(snippets("docs/tables.md", "csv")[0])
    run_commands_of("docs/tables.md")
    assert "Bakery" in Path("routes.csv").read_text()

    Path("fleet.csv").write_text(snippets("docs/tables.md", "csv")[1])
    instance = read_instance("stops.csv", fleet="fleet.csv", speed=50)
    assert [vehicle.max_shift for vehicle in instance.fleet] == [480, None]


def test_the_planners_guide_from_the_workbook_to_the_drivers_sheets(run_commands_of):
    book = openpyxl.load_workbook("examples/day.xlsx")
    book["Stops"].delete_rows(6)
    late = ["0200", "Late Larder", None, "1 Last Lane", 53.97, -1.05, 30, 2, "09:00-15:00", 5]
    book["Stops"].append([*late, "chilled", None, "Knock twice"])
    book.save("later.xlsx")
    run_commands_of("docs/planning.md")

    def routes(path):
        sheets = (sheet for sheet in openpyxl.load_workbook(path) if "Route" in sheet.title)
        ids = ({str(cell.value) for cell in sheet["B"]} for sheet in sheets)
        return [{text for text in route if re.fullmatch(r"0\d{3}", text)} for route in ids]

    before, after = routes("plan.xlsx"), routes("plan-2.xlsx")
    assert len(set().union(*before)) == 23
    assert set().union(*before) ^ set().union(*after) == {"0107", "0200"}
    assert all(any(old - {"0107"} <= new for new in after) for old in before)
    sheets = Path("plan-2.html").read_text(encoding="utf-8").partition("Print all sheets")[2]
    assert "1 Last Lane" in sheets and "Knock twice" in sheets and "Riverside" not in sheets
    assert "Feasible" in Path("checked.html").read_text(encoding="utf-8")
    plan = [sheet for sheet in openpyxl.load_workbook("plan.xlsx") if "Route" in sheet.title]
    pages = sorted(Path("pages").iterdir())
    for sheet, page, stops in zip(plan, pages, before, strict=True):
        text = page.read_text(encoding="utf-8")
        assert sheet["B3"].value in text and "30 min" in text
        assert set(re.findall(r'value="(\d+)"', text)) == stops
    assert "£7.90" in "".join(page.read_text(encoding="utf-8") for page in pages)
    assert "Unserved" in openpyxl.load_workbook("snow.xlsx").sheetnames
    assert len(set().union(*routes("even.xlsx"))) == 23
    changes = [*openpyxl.load_workbook("plan-3.xlsx")["Changes"].values]
    assert any("Ben) has broken down" in str(row[0]) for row in changes)


@pytest.mark.parametrize("page", PAGES_WITH_PYTHON)
def test_python_snippets_end_with_a_feasible_result(page):
    names = {}
    for snippet in snippets(page, "python"):
        exec(snippet, names)
    assert names["result"].feasible


@pytest.mark.parametrize("package", ["data", "features", "solver", "learning"])
def test_the_python_page_lists_exactly_the_public_names(package):
    section = text_of("docs/python.md").partition(f"### `routelens.{package}`")[2].split("\n#")[0]
    first_cells = "".join(re.findall(r"^\| (`.*?) \|", section, re.MULTILINE))
    listed = re.findall(r"`(\w+)", first_cells)
    assert sorted(listed) == sorted(import_module(f"routelens.{package}").__all__)


def test_the_request_on_the_page_about_vroom(run_commands_of):
    Path("day.json").write_text(snippets("docs/vroom.md", "json")[0])
    run_commands_of("docs/vroom.md")
    assert json.loads(Path("answer.json").read_text())["summary"]["cost"] == 1800
    assert "Bakery" in Path("answer.html").read_text(encoding="utf-8")
