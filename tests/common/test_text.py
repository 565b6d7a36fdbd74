from sirqs_gt.common.text import printable


def test_printable():
    assert printable("Zoë\x1b[2J\n\u202e山") == "Zoë\\x1b[2J\\n\\u202e山"
