"""xmllint finds our XML valid by the official schemas."""

import pytest
from support import RAILWAY, assert_valid_xml, convert, corpus, needs_corpus


@needs_corpus
@pytest.mark.parametrize(
    "source", [RAILWAY, *corpus("landxml/*", "exchanges/*/*.xml", "exchanges/*/*.ifc", "ifc/4x3-rc/*")]
)
def test_landxml_is_valid(source, tmp_path):
    assert_valid_xml(convert(source, tmp_path / "out.xml"), "landxml/LandXML-1.2.xsd")
