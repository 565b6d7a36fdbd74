import graph_tool

from sirqs_gt.common.compat import openmp_threads


def test_graph_tools_threads_are_set_inside_the_block_alone():
    with openmp_threads(3):
        with openmp_threads(1):
            assert graph_tool.openmp_get_num_threads() == 1
        assert graph_tool.openmp_get_num_threads() == 3
