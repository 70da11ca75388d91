import re

from support import ROOT

import ferromodel as fm


def test_the_citation_has_the_package_s_version():
    text = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert re.findall(r"^version: (.*)", text, re.M) == [fm.__version__]
