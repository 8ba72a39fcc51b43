import hashlib
import os

import pytest

from eeginfo.core import contents


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.setattr(contents, "SETTLED_NS", -1)
    (tmp_path / "work").mkdir()
    for name in "ab":
        (tmp_path / name).write_text(name)
        os.utime(tmp_path / name, (1, 1))
    known = contents.Contents(tmp_path)
    assert known.digest(str(tmp_path / "a")) == hashlib.sha256(b"a").hexdigest()
    known.save()
    return tmp_path


def test_an_unchanged_file_is_not_read_again(files, monkeypatch):
    monkeypatch.delattr(hashlib, "file_digest")
    assert contents.Contents(files).digest(str(files / "a")) == hashlib.sha256(b"a").hexdigest()


def test_a_file_of_equal_size_and_date_is_told_apart(files):
    (files / "b").replace(files / "a")
    assert contents.Contents(files).digest(str(files / "a")) == hashlib.sha256(b"b").hexdigest()
