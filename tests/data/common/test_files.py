import pytest

from routelens.data import InputError
from routelens.data.common.files import atomic_path, check_writable, write_atomically


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    target = tmp_path / "new" / "plot.png"
    write_atomically(target, "old")
    with pytest.raises(KeyboardInterrupt), atomic_path(target) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert temporary.suffix == ".png"
    assert [file.read_text() for file in target.parent.iterdir()] == ["old"]


def test_a_link_and_the_permissions_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)


def test_checking_a_path_creates_nothing(tmp_path):
    check_writable(tmp_path / "a" / "b.sol")
    assert not list(tmp_path.iterdir())
    (tmp_path / "file").touch()
    for path in (tmp_path, tmp_path / "file" / "b.sol"):
        with pytest.raises(InputError, match="cannot write"):
            check_writable(path)
