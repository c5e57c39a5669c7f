"""The examples in the manual's pages run as they stand."""

import re

import pytest

from tests.paths import ROOT


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/reference/library.md",
        "docs/reference/minimize.md",
        "docs/reference/seasons.md",
        "docs/tasks/simulation.md",
    ],
)
def test_the_python_examples_run_one_after_another(page, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out
