"""The manual's examples run on their own, and its links lead somewhere."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from verify.cli.group import verify

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
FENCE = re.compile(r"^```(\S*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
ONLY_THE_READER_HAS = re.compile(r"^from (dask_jobqueue|my_model) import", re.MULTILINE)


def each_example(language):
    """Every block stands alone. The tutorial is one sitting, which has a test of its own."""
    examples = {}
    for page in (page for page in PAGES if page.stem != "tutorial"):
        blocks = [text for kind, text in FENCE.findall(page.read_text()) if kind == language]
        for number, text in enumerate(blocks, 1):
            examples[f"{page.relative_to(ROOT)}-{number}"] = text
    return pytest.mark.parametrize("example", examples.values(), ids=examples)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(ROOT / "examples")


@each_example("pycon")
def test_python_sessions_print_what_is_shown(example):
    session = doctest.DocTestParser().get_doctest(example, {}, "", "", 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(session).failed == 0


@each_example("python")
def test_python_code_runs_and_its_claims_come_out_as_expected(example):
    from verify.running.runner import run_claims

    code = compile(example, "example", "exec")
    if ONLY_THE_READER_HAS.search(example):
        pytest.skip("it imports a module that only the reader has")
    exec(code, names := {})
    if "CLAIMS" in names:
        assert run_claims(names["CLAIMS"]).status == 0


@each_example("console")
def test_commands_print_what_is_shown(example, cli):
    """In a `console` block, … stands for any text."""
    for part in re.split(r"^\$ ", example.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, _, shown = part.partition("\n")
        ran = cli("", *shlex.split(command)[1:])
        assert ran.status != 2, ran.err
        pattern = ".*".join(re.escape(piece.strip()) for piece in shown.split("…"))
        assert re.fullmatch(pattern, ran.out.strip(), re.DOTALL), f"{command}\n{ran.out}"


@each_page
def test_commands_have_the_options_that_are_shown(page):
    text = page.read_text().replace("\\\n", "")
    unknown = []
    for name, rest in re.findall(r"(?:^ *|`)verify ([a-z]+) ([^`\n]*)", text, re.MULTILINE):
        command = verify.commands.get(name, verify.commands["run"])
        known = {flag for option in command.params for flag in option.opts + option.secondary_opts}
        used = re.findall(r"(?<!\S)--[a-z-]+", re.sub(r"'[^']*'", "", rest))
        unknown += [f"{name} {flag}" for flag in used if flag not in {*known, "--help"}]
    assert unknown == []


@each_page
def test_formulas_that_are_not_run_can_be_read(page, cli, monkeypatch):
    monkeypatch.setattr("verify.formulas.api.judge_formula", lambda *_, **__: 0)
    monkeypatch.setattr("verify.cli.formula.present", lambda status, *_: status)
    for command in re.findall(r"^verify (formula [a-z-]+ .*)", page.read_text(), re.MULTILINE):
        ran = cli("", *shlex.split(command))
        assert ran.status == 0, ran.err


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_to_files_and_headings(page):
    prose = FENCE.sub("", page.read_text())
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = (page.parent / path).resolve() if path else page
        assert target.exists(), path
        if anchor and target in PAGES:
            assert anchor in anchors(target), f"{path}#{anchor}"
