"""Every example in the manual runs, in the order of its page, and every link leads somewhere."""

import importlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

import sirqs_gt as sq
from sirqs_gt.cli import main
from tests.test_quoted_numbers import to_the_digits_of

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "datasets/README.md"]


def examples(page):
    for language, text in re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text(), re.S | re.M):
        commands = [line for line in text.splitlines() if line.startswith("sirqs ")]
        yield from (
            [(language, text)] if language == "python" else [(language, each) for each in commands]
        )


def check_quoted_output(example, output):
    """Hold a comment that ends in "about 36, 45, 47." to what was printed, in that order."""
    printed = iter(re.findall(r"\d+\.?\d*", output))
    for quote in re.findall(r"#.*[Aa]bout ([\d., ]+)\.$", example, re.M):
        for number in quote.split(", "):
            assert any(float(each) == to_the_digits_of(number) for each in printed), output


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=name_of)
def test_examples(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "datasets", tmp_path / "datasets")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for language, text in examples(page):
        if language == "python":
            capsys.readouterr()
            exec(compile(text, name_of(page), "exec"), namespace)
            check_quoted_output(text, capsys.readouterr().out)
        else:
            assert main(shlex.split(text, comments=True)[1:]) == 0, text


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links(page):
    for link in re.findall(r'(?:\]\(|src=")(?!http)([^)"]+)', page.read_text()):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in titles
            ]


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs/api.md").read_text()
    assert [name for name in sq.__all__ if f"`{name}`" not in page] == []


def test_the_table_of_equations_leads_to_each_function_and_its_test():
    rows = re.findall(
        r"^\| (\d).*?\| `(\w+)` \| (.*) \| `(test_\w+)` \|$",
        (ROOT / "docs/model.md").read_text(),
        re.M,
    )
    assert [number for number, *_ in rows] == list("12456789")
    for number, folder, functions, test in rows:
        equations = importlib.import_module(f"sirqs_gt.model.{folder}.equations")
        for name in re.findall(r"\w+", functions):
            assert re.search(rf"Eqs?\. {number}", getattr(equations, name).__doc__), name
        assert f"def {test}(" in (ROOT / f"tests/model/{folder}/test_equations.py").read_text()
