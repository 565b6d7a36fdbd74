import json

import pytest

from sirqs_gt.cli import main
from sirqs_gt.errors import NetworkError, SettingError
from sirqs_gt.networks import load_network
from tests.networks.support import FRIENDS


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scale_weights": True}, "--weights"),
        ({"format": "graphlm"}, "Did you mean 'graphml'"),
        ({"columns": "a"}, "two endpoint columns"),
        ({"weights": True}, "column's name"),
        ({"header": "no"}, "True or False"),
        ({"delimiter": "ab"}, "punctuation"),
        ({"encoding": "zlib"}, "not a text encoding"),
        ({"times": 3, "time_format": "iso"}, "dmy, mdy, ymd, number"),
        ({"vertex_table": 3}, "path or a DataFrame"),
    ],
)
def test_bad_options(options, message, load):
    with pytest.raises(SettingError, match=message):
        load(FRIENDS, **options)


@pytest.mark.parametrize("option", [{"header": False}, {"delimiter": ","}, {"columns": "1,2"}])
def test_an_option_without_meaning_is_refused(option, write):
    for source in ("karate", "er:n=3,p=1", write("graph { a }"), load_network("karate")):
        with pytest.raises(SettingError, match=f"--{next(iter(option))} has no meaning"):
            load_network(source, **option)


def test_what_a_source_lacks_is_refused(write):
    for source in ("karate", "er:n=3,p=1", write("% sym unweighted\n1 2\n")):
        with pytest.raises(NetworkError, match="undirected"):
            load_network(source, directed=True)
        with pytest.raises(NetworkError, match="--weights"):
            load_network(source, weights="weight")


@pytest.mark.parametrize(("flag", "days"), [("stop", 2), ("no", 0)])
def test_flags_for_times(flag, days, write, capsys):
    path = write("source,target,t,stop\na,b,01/02/1970,03/02/1970\n")
    options = f"--json --times t --time-format dmy --end-times {flag}"
    assert main(["info", str(path), *options.split()]) == 0
    assert json.loads(capsys.readouterr().out)["time_range"] == [31 * 86_400, (31 + days) * 86_400]


def test_a_misspelt_option(load):
    with pytest.raises(TypeError, match="Did you mean 'weights'"):
        load(FRIENDS, weight="w")
