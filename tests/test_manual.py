"""The manual's snippets run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import arraypattern as ap
from arraypattern.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def snippets(language):
    return [
        s for page in PAGES for s in re.findall(f"```{language}\n(.*?)```", page.read_text(), re.S)
    ]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", snippets("python"), ids=lambda code: code[-30:])
def test_python_snippet_prints_something(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("command", re.findall(r"bin/arraypattern (.*)", "".join(snippets("sh"))))
def test_command_succeeds(command):
    assert main(shlex.split(command, comments=True)) == 0


def test_specs_are_met():
    for text in snippets("yaml"):
        if "\nbeam:" in text:
            Path("spec.yaml").write_text(text)
            assert ap.synthesize(**ap.load_spec("spec.yaml")).met


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
