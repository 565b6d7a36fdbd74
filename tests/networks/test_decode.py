import pytest

from sirqs_gt.errors import NetworkError, SIRQSWarning
from tests.networks.support import TEXT, labels


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_option(encoding, load):
    assert labels(load(TEXT.encode(encoding))) == ["Chloé", "Björn"]


def test_western_code_page_is_read_with_a_notice(load):
    with pytest.warns(SIRQSWarning, match="cp1252.*'Chloé' on line 2.*--encoding"):
        assert labels(load(TEXT.encode("cp1252"))) == ["Chloé", "Björn"]


@pytest.mark.parametrize(("encoding", "label"), [("cp1251", "Наташа"), ("shift_jis", "山田花子")])
def test_other_code_pages_must_be_named(encoding, label, load):
    data = f"source,target\nida,{label}\n".encode(encoding)
    with pytest.raises(NetworkError, match=r"line 2: .*--encoding"):
        load(data)
    assert labels(load(data, encoding=encoding)) == ["ida", label]


def test_xml_declares_its_encoding(load):
    text = '<?xml version="1.0" encoding="windows-1251"?><gexf><graph><node id="Я"/></graph></gexf>'
    assert labels(load(text.encode("cp1251"))) == ["Я"]


def test_binary_file(load):
    with pytest.raises(NetworkError, match="binary"):
        load(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
