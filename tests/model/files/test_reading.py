"""Whatever a file holds, it opens as it was meant or is refused with a plain message."""

import codecs
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.model.files.test_format import FORMAT_1
from wla_model.files.project_file import (
    LIMIT_MB,
    NewerFormatError,
    from_bytes,
    read_project,
    to_bytes,
)
from wla_model.project.problems import InputError

SAVED = FORMAT_1.read_bytes()
TEXT = SAVED.decode()


def refusal(data):
    with pytest.raises(InputError) as caught:
        from_bytes(data.encode() if isinstance(data, str) else data, "river.wla")
    return str(caught.value)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF8 * 2, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_every_unicode_encoding_and_line_end_gives_the_same_project(mark, encoding, line_end):
    assert from_bytes(mark + TEXT.replace("\n", line_end).encode(encoding), "a") == from_bytes(SAVED, "a")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "'river.wla' is empty."),
        (" \r\n", "'river.wla' is empty."),
        (bytes(5000), "'river.wla' is not a River WLA project."),
        (b"\x89PNG\r\n\x1a\n\xff\x00", "'river.wla' is not a River WLA project."),
        ("reach,length\nR1,5", "'river.wla' is not a River WLA project."),
        ('{"type": "FeatureCollection"}', "it has no 'format' key"),
        ('{"format": "1"}', "its format is '1', not a version number"),
        ('{"format": true}', "not a version number"),
        ('{"format": 1,\n "name": }', "is damaged: Expecting value at line 2, column 10"),
        ('// mine\n{"format": 1}', "there is text before its first '{'"),
        ('{"format": 1} junk', "is damaged: Extra data"),
        ('{"format": 1, "name": "a", "name": "b"}', "The key 'name' stands twice"),
        ('{"format": 1, "nmae": "a"}', "unknown key 'nmae'. Did you mean 'name'?"),
        ('{"format": 1, "nodes": [{"id": "a", "x": NaN}]}', "Node 'a': x must be a finite number"),
        ('{"format": 1, "notes": "\\ud83d"}', "only half of a character"),
        ('{"format": 1, "notes": ' + "[" * 100_000 + "}", "nests too deeply"),
        ('{"format": 1' + "0" * 5000 + "}", "endless number"),
        (
            '{"format": 1,\n"name": "Río"}'.encode("cp1252"),
            "not UTF-8 text at line 2. Save it again as UTF-8",
        ),
        (TEXT.replace('"to": "Mouth"', '"to": "Sea"'), "Reach 'Lower creek': 'to' names the node 'Sea'"),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_a_bad_file_gets_a_message_that_says_why(data, message):
    assert message in refusal(data)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_anywhere_is_refused_as_cut_short(encoding):
    data = TEXT.rstrip().encode(encoding)
    for length in [*range(4, 120), *range(120, len(data), 37)]:
        assert "is cut short" in refusal(data[:length]), length


def test_the_format_may_be_written_with_a_point():
    assert from_bytes(SAVED.replace(b'"format": 1', b'"format": 1.0'), "a") == from_bytes(SAVED, "a")


def test_a_newer_format_is_refused_before_its_keys_are_judged():
    with pytest.raises(NewerFormatError, match=r"has format 999.*Update River WLA"):
        from_bytes(b'{"format": 999, "lakes": []}', "a")


def test_what_is_no_readable_file_is_refused(tmp_path):
    with (tmp_path / "big.wla").open("wb") as stream:
        stream.truncate((LIMIT_MB + 1) * 10**6)
    cases = {
        "big.wla": f"the limit is {LIMIT_MB} MB",
        "none.wla": "Cannot read",
        "": "not a file",
        "\0": "Cannot",
    }
    for name, message in cases.items():
        with pytest.raises(InputError, match=message) as caught:
            read_project(tmp_path / name)
        assert not str(caught.value).endswith("..")


def opens_or_is_refused(data):
    try:
        content = from_bytes(data, "river.wla")
    except InputError as failure:
        assert str(failure).encode()  # noqa: PT017 - opening is as good an outcome
    else:
        assert from_bytes(to_bytes(*content), "river.wla") == content


def places(data, path=()):
    yield path
    if isinstance(data, dict | list):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data[:2]):
            yield from places(value, (*path, key))


PLACES = list(places(json.loads(TEXT)))[1:]
WORDS = st.sampled_from(sorted({step for path in PLACES for step in path if isinstance(step, str)}))
TEXTS = WORDS | st.text(st.characters(), max_size=8) | st.sampled_from(["{", "{0}", "uniform", "\ud800"])
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | TEXTS | st.just(10**400),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(TEXTS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=500)
@given(st.sampled_from(PLACES), st.sampled_from(["set", "delete", "rename"]), VALUES, TEXTS)
def test_any_value_in_any_place_opens_or_is_refused(path, change, value, key):
    parent = data = json.loads(TEXT)
    for step in path[:-1]:
        parent = parent[step]
    if change == "set":
        parent[path[-1]] = value
    else:
        moved = parent.pop(path[-1])
        if change == "rename" and isinstance(parent, dict):
            parent[key] = moved
    opens_or_is_refused(json.dumps(data).encode())


@settings(max_examples=300)
@given(st.integers(0, len(SAVED)), st.integers(0, 30), st.binary(max_size=6))
def test_any_damaged_bytes_open_or_are_refused(start, lost, junk):
    opens_or_is_refused(SAVED[:start] + junk + SAVED[start + lost :])
