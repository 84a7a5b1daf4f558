import doctest
import re
from pathlib import Path

import freqvec
import pytest

ROOT = Path(__file__).parents[3]
NAMES = "along around blocks rolling expanding grouped windows FreqVec FreqSeries FreqQueue"


PAGES = [f"docs/{page.name}" for page in sorted(ROOT.glob("docs/python*.md"))] + ["docs/arrays.md"]


@pytest.mark.parametrize("page", ["README.md", "crates/freqvec-python/README.md", *PAGES])
def test_the_examples_run(page):
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.S | re.M)
    assert blocks
    if "arrays" in page:
        pytest.importorskip("xarray")
    exec("\n".join(blocks), {})


@pytest.mark.parametrize("name", NAMES.split())
def test_the_docstrings_are_true(name):
    item = getattr(freqvec, name)
    test = doctest.DocTestParser().get_doctest(item.__doc__, dict(vars(freqvec)), "", None, None)
    assert test.examples and not doctest.DocTestRunner().run(test).failed
