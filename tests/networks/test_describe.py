import json

import pandas as pd

from sirqs_gt.networks import describe_network, load_network
from tests.networks.support import EXAMPLES


def test_description_of_layers_and_times():
    path = EXAMPLES / "village-contacts.csv"
    figures = json.loads(
        json.dumps(describe_network(load_network(path, layers="channel", times="time")))
    )
    table = pd.read_csv(path)
    assert figures["layer_edges"] == table["channel"].value_counts().to_dict()
    assert figures["time_stamps"] == table["time"].nunique()
    assert figures["lambda_max"] == describe_network(load_network(path))["lambda_max"]
