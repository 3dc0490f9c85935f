"""The guide, the reference and the command's page: their examples run, and they are current."""

import inspect
import re
import runpy
import shlex
from dataclasses import fields
from pathlib import Path

import pytest

import satcore

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / f"{name}.md").read_text("utf-8")


def blocks(name, language):
    found = re.findall(rf"^```{language}\n(.*?)^```", page(name), re.M | re.S)
    assert found
    return found


def quoted_words(text):
    return {
        word for span in re.findall("`([^`\n]+)`", text) for word in re.findall(r"[\w-]+", span)
    }


@pytest.mark.parametrize(
    "example",
    [
        pytest.param(example, id=f"{name} {number}")
        for name in ("guide", "reference", "formats", "logic")
        for number, example in enumerate(blocks(name, "python"), 1)
    ],
)
def test_an_example_holds(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "assert " in example
    exec(example, {})


def test_the_commands_print_what_their_page_shows(command, tmp_path):
    (session,) = blocks("command", "console")
    exchanges = re.findall(r"^\$ (.*)\n([^$]*)", session, re.M)
    assert len(exchanges) > 1
    for line, output in exchanges:
        program, *words = shlex.split(line)
        if program == "cat":
            (tmp_path / words[0]).write_text(output)
        else:
            assert command(*words, cwd=tmp_path).stdout == output


def test_the_table_of_options_and_the_stubs_are_current():
    derived = runpy.run_path(str(DOCS / "update_reference.py"))["derived_files"]()
    stale = [path.name for path, text in derived.items() if path.read_text("utf-8") != text]
    assert stale == [], "run docs/update_reference.py"


def test_the_reference_has_every_public_name():
    kinds = (satcore.Solver, satcore.CNF, satcore.Result, satcore.Status)
    names = {name for kind in kinds for name in dir(kind) if name[0] != "_"}
    assert {*names, *satcore.__all__} - quoted_words(page("reference")) == set()


def test_the_reference_gives_each_call_the_parameters_that_it_has():
    def names(parameters):
        parameters = parameters.replace("...", "stop, on_progress, progress")
        return [name for name in re.findall(r"(?:^|, )\**(\w+)", parameters) if name != "self"]

    rows = "\n".join(re.findall(r"^\| `[^|]*", page("reference"), re.M))
    calls = re.findall(r"`(\w+)\(([^`]*)\)`", rows)
    assert len(calls) > 30
    for name, parameters in calls:
        owners = [owner for owner in (satcore, satcore.Solver, satcore.CNF) if hasattr(owner, name)]
        real = [", ".join(inspect.signature(getattr(owner, name)).parameters) for owner in owners]
        assert names(parameters) in map(names, real), name


def test_the_readme_has_examples_that_hold():
    for example in blocks("../README", "python"):
        exec(example, {})


def test_each_link_between_the_pages_leads_somewhere():
    for path in [DOCS.parent / "README.md", *DOCS.glob("*.md")]:
        prose = re.sub(r"```.*?```|`[^`\n]*`", "", path.read_text("utf-8"), flags=re.S)
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
            target = path.parent / (file or path.name)
            assert target.exists(), (path.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                slugs = [
                    re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings
                ]
                assert anchor in slugs, (path.name, file, anchor)


def test_the_reference_has_just_the_counters_that_exist():
    section = page("reference").split("## Counters")[1].split("## ")[0]
    listed = quoted_words("\n".join(re.findall(r"^\|[^|]*", section, re.M)))
    assert listed == set(satcore.solve([]).stats)


def test_the_page_of_the_command_has_every_flag(command):
    flags = set(re.findall(r"(?<= )--[\w-]+", command("--help").stdout))
    names = [option.name.replace("_", "-") for option in fields(satcore.Options)]
    of_options = {prefix + name for prefix in ("--", "--no-") for name in names}
    assert flags - of_options - quoted_words(page("command")) == set()
