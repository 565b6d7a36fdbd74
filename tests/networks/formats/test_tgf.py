import pytest

from sirqs_gt.errors import NetworkError
from tests.networks.support import edges, labels, pairs


def test_labels_with_blanks_and_labelled_edges(load):
    g = load("1 Ida Moss\r\n2 Omar\r\n3\r\n#\r\n2 1 close kin\r\n", layers="label", directed=True)
    assert labels(g) == ["Ida Moss", "Omar", "3"]
    assert edges(g, "layer") == [("Omar", "Ida Moss", "close kin")]


def test_an_empty_comment_in_an_edge_list(load):
    assert edges(load("a b\na c\n#\nb c\n")) == pairs("a-b a-c b-c")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n2 3\n3 4\n#\n1 3\n", "line 4: .*--format edgelist or --format tgf"),
        ("1 a\n2 b\n#\n1 2\n2 1\n2 3\n", "line 6: .*'3', which is not declared"),
        ("1 a\n2 b\n#\n1 2\n2 1\n2", "line 6: .*lacks"),
    ],
)
def test_refusals(text, message, load):
    with pytest.raises(NetworkError, match=message):
        load(text)


def test_a_file_cut_before_its_edges(load):
    with pytest.raises(NetworkError, match="cut short"):
        load("1 a\n2 b\n", name="friends.tgf")
