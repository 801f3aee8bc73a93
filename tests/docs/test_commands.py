"""The commands and the Python of the manual and of the examples' comments, run in a copy of examples/."""

import math
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import openpyxl
import pytest
import tomli_w
import typer

import pilefem
from pilefem.cli.app import COMMANDS, build_app, invoke
from tests.docs.pages import PAGES, ROOT, blocks, every_page, spans

EXAMPLES = sorted(path.relative_to(ROOT).as_posix() for path in (ROOT / "examples").rglob("*.*"))
PROGRAM = typer.main.get_command(build_app())

# These are only parsed here. They take minutes, and the folder of tests that is named runs them on a coarse mesh.
SLOW = {
    "verify bridge_pier.toml": "verification",
    "verify raked_pier.toml": "verification",
    "lateral_test.toml": "solid",
    "piled_raft.toml": "solid",
    "embankment_pile.toml": "verification",
    "abutment.toml": "verification",
}
# These need Slurm, and are only parsed too.
CLUSTER = {"slurm_array.sh": "study", "slurm_cluster.toml": "study"}
# These run with less work than is printed.
COARSE = {
    "tutorial/pier.toml": ("analysis", "refinement", 0.25),
    "collapsible_loess.toml": ("analysis", "refinement", 0.25),
    "studies/uncertain_soil.toml": ("sample", "count", 8),
}


def parse(words):
    """The arguments as the real command line reads them."""
    command = PROGRAM.commands[words[0]]
    return command.make_context(words[0], list(words[1:])).params


def commands_in(text, name=r"\S+"):
    """Also one in a comment, or wrapped for Slurm. Three spaces, a # or a > end it."""
    text = re.sub(r'--wrap "(.*)"', r"\1", text)
    return [shlex.split(line) for line in re.findall(rf"(?m)(?:^|\s)pilefem ((?:{name})\b.*?)(?:   | [#>]|$)", text)]


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A copy of the examples, and made-up stand-ins for the files that the manual supposes the reader to have."""
    monkeypatch.chdir(tmp_path)
    examples = Path(shutil.copytree(ROOT / "examples", "examples"))
    for name, (table, key, value) in COARSE.items():
        values = tomllib.loads((examples / name).read_text("utf-8"))
        values.setdefault(table, {})[key] = value
        (examples / name).write_text(tomli_w.dumps(values), "utf-8")
    tutorial = examples / "tutorial"
    for name in ("case.toml", "pier.toml", "pier2.toml"):
        shutil.copy(tutorial / "pier.toml", name)
    for name in ("load-test.csv", "pier2.csv"):
        shutil.copy(tutorial / "load-test.csv", name)
    record = [("Load, kN", "Settlement, mm"), *((200 * i, i * i) for i in range(8))]
    for name in ("pile1.xlsx", "pile2.xlsx", "pile3.xlsx"):
        workbook(name, record)
    workbook("soils.xlsx", [("Description", "Bottom, m", "IL", "E, MPa"), ("Loam", 20, 0.3, 14)])
    header = "#GEFID= 1, 1, 0\n#COLUMN= 3\n#COLUMNINFO= 1, m, length, 1\n#COLUMNINFO= 2, MPa, qc, 2\n"
    readings = "".join(f"{z / 10} {8 + math.sin(z):.2f} 0.06\n" for z in range(1, 150))
    Path("cpt.gef").write_text(header + "#COLUMNINFO= 3, MPa, fs, 3\n#EOH=\n" + readings)
    Path("study.toml").write_text('case = "case.toml"\noutputs = ["capacity.value"]\n[grid]\n"pile.width" = [0.8, 1]')


def workbook(name, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(name)


def execute(words, capfd, plots=False):
    """Run a command, unless it is one of the exceptions, and return what it printed."""
    options = parse(words)
    case = Path(options.get("case_file") or "").name
    if {case, f"{words[0]} {case}"} & SLOW.keys() or any(options.get(key) for key in ("cluster", "shard", "merge")):
        return ""
    code = invoke([*words, *["--no-plots"] * ("no_plots" in options and not plots)])
    printed = capfd.readouterr()
    assert code in ((0, 1) if words[0] == "verify" else (0,)), (words, printed)  # a coarse mesh may fail its check
    return printed.out


def follow(page, capfd, monkeypatch):
    """Do what the page's blocks say, in order. A `text` block quotes lines of the command before it."""
    printed, names = "", {"pilefem": pilefem}
    for language, text in blocks(page):
        if language == "python":
            exec(compile(text, page, "exec"), names)
        elif language == "text":
            assert [line for line in text.splitlines() if line not in printed] == []
        elif language in ("sh", ""):
            for line in text.splitlines():
                if line.startswith("cd "):
                    monkeypatch.chdir(line.split()[1])
                elif line.startswith("cp -r "):
                    shutil.copytree(*line.split()[2:4])
                elif re.match(r"python \S+\.py", line):  # a script for another program, which tests/export runs
                    assert Path(line.split()[1]).is_file()
                for words in commands_in(line):
                    printed = execute(words, capfd, plots=page == "docs/tutorial.md")


def has_work(page):
    return blocks(page, "python") or any(commands_in(text) for _, text in blocks(page, "sh", ""))


@pytest.mark.parametrize("page", [page for page in PAGES if has_work(page) and page != "docs/tutorial.md"])
def test_a_pages_blocks_run(page, desk, capfd, monkeypatch):
    if page == "docs/results.md":  # it reads results that the reader has already
        execute(["run", "case.toml"], capfd)
    if page == "docs/studies.md":
        execute(["study", "study.toml"], capfd)
    follow(page, capfd, monkeypatch)


def test_the_tutorial_prints_and_writes_what_it_says(desk, capfd, monkeypatch):
    follow("docs/tutorial.md", capfd, monkeypatch)
    files = [span for span in spans("docs/tutorial.md") if re.fullmatch(r"\w+/[\w-]+\.\w+", span)]
    assert len(files) > 5 and [name for name in files if not Path(name).is_file()] == []
    fitted = pilefem.load_result("fit/result.h5")
    assert fitted.capacity.value == pytest.approx(1950, abs=25)  # the record passes 40 mm at 1935 kN, on a chord
    assert pilefem.load_result("lengths/result.h5").shortest[0].value == pytest.approx(13.5, abs=0.5)
    pier = pilefem.load_case("pier.toml")
    assert [pilefem.check(pier.replace({"pile.toe_depth": toe})).passed for toe in (13.5, 14)] == [False, True]


@every_page
def test_a_synopsis_is_a_real_command_line(page):
    for words in (shlex.split(re.sub(r"[][]| >.*", "", s))[1:] for s in spans(page) if s.startswith("pilefem ")):
        assert words[0] in COMMANDS
        needs_a_file = any(parameter.required for parameter in PROGRAM.commands[words[0]].params)
        if needs_a_file and (len(words) == 1 or words[1].startswith("--")):
            words.insert(1, "FILE")
        if (model := parse(words).get("model")) not in (None, "M"):
            assert pilefem.Analysis(model=model).model == model


def comments_commands(example):
    return commands_in((ROOT / example).read_text("utf-8"), "|".join(COMMANDS))


@pytest.mark.parametrize("example", [e for e in EXAMPLES if comments_commands(e) and "tutorial" not in e])
def test_an_examples_own_commands_run(example, desk, capfd):
    for words in comments_commands(example):
        execute(words, capfd)


@pytest.mark.parametrize(("name", "folder"), (SLOW | CLUSTER).items())
def test_an_exception_has_a_test_elsewhere(name, folder):
    sources = (path.read_text("utf-8") for path in (ROOT / "tests" / folder).glob("*.py"))
    assert any("EXAMPLES" in text and f'"{Path(name.split()[-1]).stem}' in text for text in sources)


def test_every_example_is_used_by_a_command():
    commands = [*commands_in("\n".join(text for _, text in blocks("docs/tutorial.md", "sh")))]
    commands += [words for example in EXAMPLES for words in comments_commands(example)]
    used = {Path(word).name for words in commands for word in words} | set(CLUSTER)
    for example in EXAMPLES:  # and the cases, tables and records that those name
        if Path(example).name in used:
            used |= set(re.findall(r'= "([\w.-]+)"', (ROOT / example).read_text("utf-8")))
    assert [example for example in EXAMPLES if Path(example).name not in used] == []


def test_the_starter_passes_its_own_check(desk, capfd):
    execute(["init", "new"], capfd)
    assert "NOT MET" not in execute(["check", "new/case.toml"], capfd)


def test_a_failed_requirement_is_not_printed_as_a_true_inequality(desk, capfd):
    Path("case.toml").write_text(Path("case.toml").read_text("utf-8").replace("N = 900", "N = 2000"), "utf-8")
    assert invoke(["check", "case.toml"]) == 1
    for text in (capfd.readouterr().out, Path("case-results/working.txt").read_text("utf-8")):
        assert re.search(r"NOT MET.*in compression.*: 2138 > 1143 kN", text)  # the tutorial's, with 1100 kN more
