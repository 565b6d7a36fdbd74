import codecs
import json
import shutil
from pathlib import Path

import pytest

import sirqs_gt as sq

STORED = Path(__file__).parents[2] / "stored"
WITH_TABLES = ["run-v1-told", "fit-v1", "comparison-v1", "threshold-v1", "allocation-v1"]
DAMAGE = {
    "semicolons": lambda data: data.replace(b",", b";").replace(b".", b","),
    "in mid-line": lambda data: data[:-2],
    "by half its rows": lambda data: b"".join(
        data.splitlines(keepends=True)[: data.count(b"\n") // 2]
    ),
    "to nothing": lambda data: b"",
    "without its header": lambda data: data.partition(b"\n")[2],
}


@pytest.fixture(params=["as released", "saved now"])
def copy_of(request, tmp_path):
    def copy(name):
        if request.param == "as released":
            return shutil.copytree(STORED / name, tmp_path / name)
        return sq.load_result(STORED / name).save(tmp_path / name)[0].parent

    return copy


@pytest.mark.parametrize("name", WITH_TABLES)
def test_a_damaged_table_is_refused_by_its_name(name, copy_of):
    folder = copy_of(name)
    has_checksums = "checksums" in next(folder.glob("*.json")).read_text()
    for table in folder.glob("*.csv"):
        whole = table.read_bytes()
        for how, damage in DAMAGE.items():
            if (table.name, how) == ("survival.csv", "by half its rows") and not has_checksums:
                continue  # Nothing else in the folder tells of the rows above the threshold.
            table.write_bytes(damage(whole))
            with pytest.raises(sq.StorageError, match=table.name):
                sq.load_result(folder)
        table.write_bytes(codecs.BOM_UTF8 + whole.replace(b"\n", b"\r\n"))
    assert repr(sq.load_result(folder)) == repr(sq.load_result(STORED / name))


def test_semicolons_are_called_that(copy_of):
    table = copy_of("fit-v1") / "estimates.csv"
    table.write_bytes(DAMAGE["semicolons"](table.read_bytes()))
    with pytest.raises(sq.StorageError, match=r"semicolons .* save it with commas"):
        sq.load_result(table.parent)


def test_new_estimates_beside_an_old_record_are_refused(copy_of):
    table = copy_of("fit-v1") / "estimates.csv"
    table.write_text("rate,estimate,low,high\nbeta,0.03,0.01,0.07\n")
    with pytest.raises(sq.StorageError, match=r"estimates\.csv"):
        sq.load_result(table.parent)


def test_an_edited_table_opens_only_once_its_checksum_is_deleted(tmp_path):
    sq.load_result(STORED / "run-v1-told").save(tmp_path)
    table, file = tmp_path / "vertices.csv", tmp_path / "run.json"
    table.write_text(table.read_text().replace("\n0,", "\nZoe,"))
    with pytest.raises(sq.StorageError, match="not the file that was saved"):
        sq.load_result(tmp_path)
    record = json.loads(file.read_text())
    del record["checksums"]["vertices.csv"]
    file.write_text(json.dumps(record))
    assert sq.load_result(tmp_path).vertices["name"][0] == "Zoe"


def test_the_journal_of_another_sweep_is_refused(tmp_path):
    folder = shutil.copytree(STORED / "sweep-v1", tmp_path / "sweep")
    for other in ("sweep-v2-grown", "contrast-v1"):
        shutil.copy(STORED / other / "cells.log", folder)
        with pytest.raises(sq.StorageError, match="damaged"):
            sq.load_sweep(folder)
