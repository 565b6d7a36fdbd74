from sirqs_gt.cli.values import series


def test_ranges_hold_the_numbers_that_one_would_type():
    assert series("0.1:0.8:8") == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    assert series("0:20:3") == series("0, 10,20") == [0, 10, 20]
