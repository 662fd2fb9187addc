"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    return FENCED.findall(page.read_text(encoding="utf-8"))


def commands(text):
    lines = re.split(r"\n| && ", text.replace("\\\n", " "))
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("optarch ")]


def has_examples(page):
    return any(
        language == "python" or (language == "sh" and commands(text))
        for language, text in blocks(page)
    )


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.stem)
def test_the_examples_run(page, command):
    """A block that opens with `# NAME.ext` is a file. Python runs last, as one fresh script."""
    script = []
    for language, text in blocks(page):
        if named := re.match(r"(?:#|//) ([\w-]+\.(?:yaml|csv|dft))\b", text):
            Path(named[1]).write_text(text, encoding="utf-8")
        elif language == "python":
            script.append(text)
        elif language == "sh":
            for arguments in commands(text):
                outcome = command(*arguments)
                assert outcome.status in (0, 1), (arguments, outcome.err)
    if script:
        Path("examples.py").write_text("\n".join(script), encoding="utf-8")
        ran = subprocess.run([sys.executable, "examples.py"], capture_output=True, text=True)
        assert ran.returncode == 0, ran.stderr


RECIPES = (ROOT / "docs" / "recipes.md").read_text(encoding="utf-8").split("\n## ")[1:]


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.split("\n")[0])
def test_a_recipe_gives_its_answer_with_a_proof(recipe, command):
    *files, (_, typed), (_, shown) = FENCED.findall(recipe)
    for _, text in files:
        Path(text.split()[1]).write_text(text, encoding="utf-8")
    (arguments,) = commands(typed)
    outcome = command(*arguments)
    assert (outcome.status, outcome.err) == (0, "")
    assert [part for part in shown.strip().split("\n\n") if part not in outcome.out] == []
    answer = command(*arguments, "--json").json
    assert {each["status"] for each in answer.get("points", [answer])} == {"optimal"}


def test_the_readme_shows_what_its_command_prints(command):
    (shown,) = [text for language, text in blocks(PAGES[0]) if language == "text"]
    printed = command("solve", "problems/control-computer.yaml").out
    assert re.sub(r"[\d.e-]+ s\)", "", shown) == re.sub(r"[\d.e-]+ s\)", "", printed)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub("`[^`\n]*`", "", FENCED.sub("", page.read_text(encoding="utf-8")))
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
