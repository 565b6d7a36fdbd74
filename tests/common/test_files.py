import fcntl
import os

from sirqs_gt.common.files import write_text


def test_a_file_is_flushed_through_the_drives_cache_where_the_system_can(tmp_path, monkeypatch):
    calls = []

    def full_sync(_, command):
        calls.append(command)
        if len(calls) > 1:
            raise OSError("not on this file system")

    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", full_sync)
    monkeypatch.setattr(os, "fsync", lambda _: calls.append("fsync"))
    for name in "ab":
        write_text(tmp_path / name, name)
    assert calls == [51, 51, "fsync"]
