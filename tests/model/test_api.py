import doctest
from pathlib import Path

import wla_model

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_every_name_that_is_offered_exists_and_is_documented():
    page = PAGE.read_text(encoding="utf-8")
    for name in wla_model.__all__:
        assert getattr(wla_model, name).__doc__
        assert f"`{name}" in page, name


def test_the_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = PAGE.read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert result.attempted > 10
    assert not result.failed
