import json
import re
from pathlib import Path

import pytest

from wla_model import Project, Run, optimize
from wla_model.allocation.solution import FIGURES
from wla_model.files.project_file import from_data

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_format_page_names_every_key_and_its_sample_runs():
    page = text_of("file-format.md")
    schemas = [record.model_json_schema(mode="serialization") for record in (Project, Run)]
    records = [record for schema in schemas for record in (schema, *schema["$defs"].values())]
    keys = {key for record in records for key in record.get("properties", ())}
    assert len(keys) > 150
    assert not {key for key in keys if f"`{key}`" not in page}
    assert not {key for key in FIGURES if f"`{key}`" not in page + text_of("studies.md")}
    sample = from_data(json.loads(re.search(r"```json(.*?)```", page, re.DOTALL)[1])).project
    assert optimize(sample).solutions[0].removal.keys() == {"Mill"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.is_file(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]
    assert page == PAGES[0] or f"(docs/{page.name})" in PAGES[0].read_text(encoding="utf-8")
