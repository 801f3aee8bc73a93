"""What the manual points to exists, and its TOML loads."""

import inspect
import posixpath
import re
import tomllib
from importlib.util import find_spec
from urllib.parse import unquote

import pytest

import pilefem
from pilefem import Case, Study, load_case
from pilefem.cli.app import COMMANDS, invoke
from tests.docs.pages import PAGES, ROOT, anchors, blocks, every_page, links, spans, tokens

TUTORIAL = ROOT / "examples" / "tutorial"


@every_page
def test_links_and_anchors_resolve(page):
    dead = []
    for link in map(unquote, links(page)):
        if "://" in link:
            continue
        name, _, anchor = link.partition("#")
        target = posixpath.normpath(f"{page}/../{name}") if name else page
        if not (ROOT / target).exists() or (anchor and anchor not in anchors(target)):
            dead.append(link)
    assert dead == []


@every_page
def test_the_files_modules_and_targets_that_it_names_exist(page):
    lines = [*spans(page), *(line for _, text in blocks(page, "sh", "") for line in text.splitlines())]
    paths = [s for s in spans(page) if re.fullmatch(r"(pilefem|examples|tests|validation|benchmarks|\.ci)/[\w./]*", s)]
    assert [path for path in paths if not (ROOT / path).exists()] == []

    def named(pattern):
        return {name for line in lines for name in re.findall(pattern, line)}

    assert [name for name in named(r"^python -m ([\w.]+)") if not find_spec(name)] == []
    assert named(r"^make ([\w-]+)") <= set(re.findall(r"(?m)^([\w-]+):", (ROOT / "Makefile").read_text("utf-8")))
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["optional-dependencies"]
    assert named(r"""^pip install (?:-e )?['"]\.\[(\w+)\]""") <= set(extras)


def test_no_hint_installs_pilefem_by_name():
    """It is installed from its folder. That name in a package index would be someone else's program."""
    files = [*(ROOT / page for page in PAGES), *(ROOT / "pilefem").rglob("*.py"), *(ROOT / "pilefem").rglob("*.toml")]
    assert [file for file in files if re.search(r"pip install \S?pilefem", file.read_text("utf-8"))] == []


def test_the_readme_lists_every_page_and_example():
    examples = (f"examples/{path.name}" for path in (ROOT / "examples").glob("*.toml"))
    assert {*PAGES[1:], *examples} - set(links("README.md")) == set()


def test_every_command_is_in_the_table():
    named = {span.split()[1] for span in spans("docs/commands.md") if span.startswith("pilefem ")}
    assert named == set(COMMANDS)


def named_rows():
    """The code in each cell of the rows of python.md's tables."""
    rows, inside = [], False
    for token in tokens("docs/python.md"):
        inside = token.type == "tbody_open" or (inside and token.type != "tbody_close")
        if inside and token.type == "tr_open":
            rows.append([])
        elif inside and token.type == "inline":
            rows[-1].append([part.content for part in token.children if part.type == "code_inline"])
    return rows


def test_the_python_page_names_exactly_the_public_api():
    assert sorted(name for row in named_rows() for name in row[0]) == sorted(pilefem.__all__)
    for (name, *_), arguments, *_ in named_rows():
        if inspect.isfunction(function := getattr(pilefem, name)):
            real = [p.name for p in inspect.signature(function).parameters.values() if p.kind is not p.VAR_KEYWORD]
            assert [word for word in arguments if word in real] == real
    assert all(getattr(pilefem, name) for name in pilefem.__all__)


def merged(base, part):
    if not (isinstance(base, dict) and isinstance(part, dict)):
        return part
    return base | {key: merged(base.get(key), value) for key, value in part.items()}


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")])
def test_toml_loads(page):
    """A whole case is also worked. A part of a case or of a study is put into the tutorial's."""
    pier = load_case(TUTORIAL / "pier.toml")
    for _, text in blocks(page, "toml"):
        values = tomllib.loads(text)
        if values.keys() & {"case", "sample", "grid", "shortest"}:
            assert Study.from_dict({"outputs": ["capacity.value"]} | values | {"case": pier}).outputs
        elif {"layers", "pile"} <= values.keys():
            assert pilefem.check(Case.from_dict(values)).passed
            assert pilefem.run(Case.from_dict(values)).failure is None
        elif values:
            assert Case.from_dict(merged(pier.to_dict(), values)).layers


def test_the_tutorials_files_are_what_its_steps_make(tmp_path):
    assert invoke(["init", str(tmp_path), "--layers", str(TUTORIAL / "borehole.csv")]) == 0
    *edits, study = (tomllib.loads(text) for _, text in blocks("docs/tutorial.md", "toml"))
    made, pier, length = (
        tomllib.loads(path.read_text("utf-8"))
        for path in (tmp_path / "case.toml", TUTORIAL / "pier.toml", TUTORIAL / "length.toml")
    )
    for edit in edits:
        made = merged(made, edit)
    assert Case.from_dict(made) == Case.from_dict(pier)
    assert study == length
