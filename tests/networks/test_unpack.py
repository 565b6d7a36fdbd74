import bz2
import gzip
import io
import lzma
import tarfile

import pytest
import zstandard

from sirqs_gt.errors import NetworkError
from sirqs_gt.networks import load_network, reading_of
from tests.networks.support import TEXT, labels, saved, zipped


def tarred(data):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w:bz2") as archive:
        for name in ("x/README.x", "x/meta.x", "x/out.x"):
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return out.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bz2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstandard.compress,
    "zip": lambda data: zipped({"readme.html": "x", "__MACOSX/._e": "x", "d/e.csv": data}),
    "gzip in zip": lambda data: zipped({"e.csv.gz": gzip.compress(data)}),
    "tar in bz2": tarred,
}


@pytest.mark.parametrize("kind", PACKERS)
def test_archives_are_recognised_by_content(kind, load):
    g = load(PACKERS[kind](TEXT.encode()))
    assert (labels(g), reading_of(g).compression) == (["Chloé", "Björn"], kind)


@pytest.mark.parametrize("kind", PACKERS)
def test_archives_cut_short(kind, load):
    with pytest.raises(NetworkError, match="cut short"):
        load(PACKERS[kind](TEXT.encode())[:-5])


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"a.csv": TEXT, "b.csv": TEXT}, r"'a\.csv', 'b\.csv'"),
        ({}, "no network"),
        ({"mimetype": "", "content.xml": ""}, "Save the table as CSV"),
    ],
)
def test_archive_must_hold_one_network(members, message, load):
    with pytest.raises(NetworkError, match=message):
        load(zipped(members))


def test_description_beside_a_network_is_passed_over(load):
    archive = zipped({"k.txt": "About it", "k.gml": "graph [ node [ id 1 ] ]"})
    assert labels(load(archive)) == ["1"]


def test_other_archives_are_named(load):
    with pytest.raises(NetworkError, match="7z and rar"):
        load(b"7z\xbc\xaf\x27\x1c")


def test_missing_file_and_folder(write, tmp_path):
    write(TEXT, "friends.csv")
    with pytest.raises(NetworkError, match=r"no such file\. Did you mean 'friends\.csv'"):
        load_network(tmp_path / "freinds.csv")
    with pytest.raises(NetworkError, match="folder"):
        load_network(tmp_path)


def test_zstd_in_several_frames(load):
    skipped = b"\x50\x2a\x4d\x18\x02\0\0\0xy"
    parts = ["".join(f"{n} {n * n}\n" for n in range(at, at + 2000)) for at in (2, 2002)]
    data = b"".join(skipped + zstandard.compress(part.encode()) for part in parts)
    assert load(data).num_edges() == 4000
    with pytest.raises(NetworkError, match="damaged"):
        load(data + b"not a frame")


def test_gt_in_zstd(load):
    data = zstandard.compress(saved(load(TEXT).save, fmt="gt"))
    assert labels(load(data, name="network.gt.zst")) == ["Chloé", "Björn"]


def test_zstd_with_a_long_window(load):
    settings = zstandard.ZstdCompressionParameters.from_level(1, window_log=30)
    packer = zstandard.ZstdCompressor(compression_params=settings).compressobj()
    assert load(packer.compress(b"1 2\n2 3\n") + packer.flush()).num_edges() == 2


def test_a_sparse_matrix_may_pack_well(load):
    rows = ("0," * (row + 1) + "1" + ",0" * (1098 - row) + "\n" for row in range(1099))
    text = "".join(rows) + "0," * 1099 + "0\n"
    assert load(zstandard.compress(text.encode())).num_edges() == 1099
