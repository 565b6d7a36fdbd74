import gc
import pickle

import numpy as np
from graph_tool import GraphView

import sirqs_gt as sq
from sirqs_gt.analysis.parallel.packing import pack


def test_a_closure_takes_its_property_map_along():
    g = sq.load_network("karate")
    degree = g.degree_property_map("total")
    arrived = pickle.loads(pack(lambda vertices: degree.a[vertices].tolist()))
    gc.collect()
    assert arrived([0, 33]) == [16, 17]


def test_the_map_of_a_view_keeps_its_values_in_place():
    view = GraphView(sq.load_network("karate"), vfilt=np.arange(34) % 2 == 1)
    score = view.new_vp("int")
    score.a = np.arange(34)
    assert pickle.loads(pack(score)).fa.tolist() == list(range(1, 34, 2))
