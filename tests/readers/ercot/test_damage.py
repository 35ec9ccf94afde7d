"""Whatever has happened to a file, the result is data or a refusal."""

import re
from itertools import chain

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qse_shadow.market import clock
from qse_shadow.records import Problem, Stated, Values
from tests.readers.ercot.reading import read
from tests.readers.ercot.samples import XML_FILES, extract_files, reference_files

ODD_TEXTS = (
    "", " ", "0", "-1", "25", "1e999", "NaN", "INF", "9" * 30, "999999999", "1,5", "x", "²", "\x00", "&", "<b/>", '"',
    "13/45/2026", "01/01/0001", "12/31/2099", "01/01/1996", "2026-03-08T02:30:00", "2099-12-31T23:00:00-06:00",
    "1996-01-01T00:00:00+14:00", "2026-02-03T09:07:00-05:00", "RRS", "DAM", "Y", "86400", "300",
)  # fmt: skip
_FIELD = re.compile(r"(?<=>)[^<>\n]+(?=<)|(?<=\")[0-9]+(?=\")")
_CELL = re.compile(r"[^,\r\n]+")
_ELEMENT = re.compile(r"(?=(<([\w:]+)[ >].*?</\2>))", re.DOTALL)


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 2))):
        how = draw(st.sampled_from(["field"] * 4 + ["element"] * 3 + ["bytes"]))
        is_xml = text.startswith("<")
        if how == "field":
            spans = [found.span() for found in (_FIELD if is_xml else _CELL).finditer(text)]
        else:
            spans = [found.span(1) for found in (_ELEMENT if is_xml else re.compile("(.+\n)")).finditer(text)]
        if how == "bytes" or not spans:
            start = draw(st.integers(0, len(text)))
            spans = [(start, start + draw(st.sampled_from([1, 10, len(text)])))]
        start, end = draw(st.sampled_from(spans))
        new = draw(st.sampled_from(["", text[start:end] * 2] if how == "element" else ODD_TEXTS))
        text = text[:start] + new + text[end:]
    return text


def assert_sound(outcome):
    for problem in outcome.of(Problem):
        assert problem.file and problem.cause
    for values in outcome.of(Values):
        assert np.isfinite(values.value).all()
        assert len(values.start) == len(values.line) == len(values) > 0
        assert (values.line > 0).all()
        assert clock.in_range(clock.day_of(values.start)).all()
    for stated in outcome.of(Stated):
        assert stated.lines.notna().all(axis=None)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


@pytest.mark.parametrize(
    "text", list(chain.from_iterable(XML_FILES.values())), ids=lambda text: re.match(r"<(\w+)", text)[1]
)
@settings(max_examples=15)
@given(data=st.data())
def test_damaged_xml(folder, text, data):
    assert_sound(read(folder, data.draw(damaged(text))))


@pytest.mark.parametrize("form", ["csv", "headed", "xml"])
@settings(max_examples=20)
@given(data=st.data())
def test_damaged_extracts(folder, form, data):
    files = extract_files(form) | reference_files(form)
    name = data.draw(st.sampled_from(sorted(files)))
    assert_sound(read(folder, files | {name: data.draw(damaged(files[name]))}))
