import errno
import os
import stat

import pytest

from optarch.inputs.errors import InputError
from optarch.outputs.files import check_output, write_atomically
from optarch.outputs.text import printable


def test_writing_keeps_links_and_permissions(tmp_path):
    path, link = tmp_path / "front.csv", tmp_path / "link.csv"
    write_atomically(path, b"old")
    path.chmod(0o600)
    link.symlink_to(path)
    check_output(link, [".csv"])
    write_atomically(link, "né")
    assert path.read_bytes() == "né".encode()
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    assert sorted(tmp_path.iterdir()) == [path, link]


@pytest.mark.parametrize(
    ("fault", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_full_disk_or_ctrl_c_spoils_nothing(tmp_path, monkeypatch, fault, raised):
    def fail(_):
        raise fault

    path = tmp_path / "front.csv"
    path.write_text("earlier")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised):
        write_atomically(path, "later")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "earlier"


def test_a_pipe_is_written_to_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, "text")
    assert os.read(reader, 10) == b"text"
    os.close(reader)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("front.doc", "'.doc' is unknown. End the name in one of: .csv"),
        ("front", "no suffix"),
        ("absent/front.csv", "its folder does not exist"),
        ("folder.csv", "it is a folder"),
        ("file/front.csv", "not a directory"),
        ("x" * 300 + ".csv", "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_a_path_is_checked_before_the_work(tmp_path, name, said):
    (tmp_path / "folder.csv").mkdir()
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=said):
        check_output(tmp_path / name, [".csv"])


def test_text_cannot_steer_a_terminal():
    assert printable("Насос\x1b[2J\u202e\n\ud800") == r"Насос\x1b[2J\u202e\n\ud800"
