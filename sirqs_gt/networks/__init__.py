"""Getting a graph: from files, named data sets, generators and other libraries' objects."""

from sirqs_gt.networks.datasets import dataset_is_local
from sirqs_gt.networks.describe import describe_network
from sirqs_gt.networks.load import load_network
from sirqs_gt.networks.options import FORMATS
from sirqs_gt.networks.reading import Reading, reading_of

__all__ = [
    "FORMATS",
    "Reading",
    "dataset_is_local",
    "describe_network",
    "load_network",
    "reading_of",
]
