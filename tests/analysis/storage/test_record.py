from pathlib import Path

import pytest

import sirqs_gt as sq

FOOTBALL = sq.load_network("football")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:100], "not valid JSON"),
        (lambda text: "[]", "not the record of a run"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "Upgrade"),
        (lambda text: text.replace('"seed"', '"sead"'), "'seed' is missing"),
        (lambda text: text.replace('"beta": 0.2', '"beta": 2'), "beta must be"),
        (lambda text: text.replace('"options": {}', '"options": {"colour": 1}'), "damaged"),
    ],
)
def test_a_damaged_record(tmp_path, damage, message):
    sq.simulate(FOOTBALL).save(tmp_path)
    path = Path(tmp_path / "run.json")
    path.write_text(damage(path.read_text()))
    with pytest.raises(sq.SIRQSError, match=message):
        sq.repeat(path)
