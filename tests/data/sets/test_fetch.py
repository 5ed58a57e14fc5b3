import hashlib
import io
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from routelens.data import SETS, InputError, fetch
from routelens.data.sets import download
from routelens.data.sets.catalogue import FLEET_SETS

FILES = {"XML/Instances/a.vrp": b"instance", "XML/Solutions/a.sol": b"solution"}


def archive_of(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:gz") as tar:
        for name, content in files.items():
            member = tarfile.TarInfo(f"CVRPLIB-1/{name}")
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
        link = tarfile.TarInfo("CVRPLIB-1/XML/Instances/link.vrp")
        link.type, link.linkname = tarfile.SYMTYPE, "a.vrp"
        tar.addfile(link)
    return buffer.getvalue()


def files_in(folder):
    found = (path for path in folder.rglob("*") if not path.is_dir())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in found}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        mishap = self.server.mishaps.pop(0) if self.server.mishaps else None
        if mishap == "no answer":
            return
        self.send_response(503 if mishap == "busy" else self.server.status)
        if self.server.missing_bytes is not None:
            self.send_header("Content-Length", len(self.server.body) + self.server.missing_bytes)
        self.end_headers()
        self.wfile.write(self.server.body[: 50 if mishap == "cut" else None])

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(tmp_path_factory, monkeypatch):
    """Stands in for the pinned archive, with a set XML of one instance."""
    listing = "".join(f"{hashlib.sha256(FILES[name]).hexdigest()}  {name}\n" for name in FILES)
    digest = hashlib.sha256(listing.encode()).hexdigest()
    monkeypatch.setitem(SETS, "XML", SETS["XML"]._replace(instances=1, sha256=digest))
    monkeypatch.setenv("ROUTELENS_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        vars(server).update(requests=0, status=200, missing_bytes=0, body=archive_of(FILES))
        server.mishaps = []
        monkeypatch.setattr(download, "RETRY_PAUSES", (0, 0, 0))
        monkeypatch.setattr(download, "ARCHIVE_URL", f"http://127.0.0.1:{server.server_port}/a.tgz")
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


@pytest.mark.parametrize("length_is_known", [True, False])
def test_a_download_reports_progress_and_is_cached(server, tmp_path, length_is_known):
    server.missing_bytes = 0 if length_is_known else None
    progress = []
    folder = fetch("xml100", tmp_path / "one", on_progress=lambda *step: progress.append(step))
    assert folder == tmp_path / "one" / "XML"
    assert progress[0][1] == (len(server.body) if length_is_known else None)
    assert progress[-1] == (1, 1)
    fetch("XML", tmp_path / "one")
    fetch("XML", tmp_path / "two")
    assert files_in(tmp_path / "one") == files_in(tmp_path / "two") == FILES
    assert server.requests == 1


def test_only_the_sets_own_files_are_taken(server, tmp_path):
    strays = ["XML/run.sh", "XML/Instances/a.exe", "X/Instances/b.vrp", "XML/../c.vrp"]
    strays += ["XML/Instances/../../../d.vrp", "XML/Instances/..\\..\\e.vrp"]
    server.body = archive_of(FILES | dict.fromkeys(strays, b"stray"))
    fetch("XML", tmp_path / "a" / "b")
    assert files_in(tmp_path) == {f"a/b/{name}": content for name, content in FILES.items()}


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"status": 404}, "answered 404"),
        ({"missing_bytes": 10}, "connection failed"),
        ({"body": b"<html>Sign in</html>"}, "not a tar or ZIP archive"),
        ({"body": archive_of(FILES)[:120]}, "damaged"),
        ({"body": archive_of({})}, "does not hold the set"),
        ({"body": archive_of(FILES | {"XML/Instances/a.vrp": b"edited"})}, "digest"),
    ],
)
def test_a_failure_leaves_nothing_and_is_not_cached(server, tmp_path, fault, message):
    vars(server).update(fault)
    with pytest.raises(InputError, match=message):
        fetch("XML", tmp_path)
    assert not list(tmp_path.iterdir())
    vars(server).update(status=200, missing_bytes=0, body=archive_of(FILES))
    fetch("XML", tmp_path)
    assert files_in(tmp_path) == FILES


def test_a_dropped_connection_is_tried_again(server, tmp_path):
    server.mishaps = ["cut", "no answer", "busy"]
    fetch("XML", tmp_path)
    assert (files_in(tmp_path), server.requests) == (FILES, 4)


@pytest.mark.parametrize(("fault", "requests"), [({"missing_bytes": 9}, 4), ({"status": 404}, 1)])
def test_retries_are_bounded_and_only_for_what_may_pass(server, tmp_path, fault, requests):
    vars(server).update(fault)
    with pytest.raises(InputError, match="cannot download"):
        fetch("XML", tmp_path)
    assert server.requests == requests


def test_a_local_zip_archive(server, tmp_path):
    with zipfile.ZipFile(tmp_path / "sets.zip", "w") as archive:
        for name, content in FILES.items():
            archive.writestr(name, content)
    fetch("XML", tmp_path / "to", source=tmp_path / "sets.zip")
    assert (files_in(tmp_path / "to"), server.requests) == (FILES, 0)
    with pytest.raises(InputError, match=r"absent\.zip: No such file"):
        fetch("XML", tmp_path / "other", source=tmp_path / "absent.zip")


def test_the_users_own_folder_is_left_alone(tmp_path):
    (tmp_path / "XML").mkdir()
    (tmp_path / "XML" / "notes.txt").write_bytes(b"mine")
    with pytest.raises(InputError, match="move it away"):
        fetch("XML", tmp_path)
    assert files_in(tmp_path) == {"XML/notes.txt": b"mine"}


def test_an_unknown_set(tmp_path):
    with pytest.raises(InputError, match="these are known: A, B"):
        fetch("Z", tmp_path)


def pin(monkeypatch, name, files, **changes):
    """Let the files pass for the set."""
    listing = "".join(f"{hashlib.sha256(files[p]).hexdigest()}  {p}\n" for p in sorted(files))
    digest = hashlib.sha256(listing.encode()).hexdigest()
    monkeypatch.setitem(SETS, name, SETS[name]._replace(sha256=digest, **changes))


def test_a_set_from_a_folder_of_another_repository(server, tmp_path, monkeypatch):
    files = {"instances/challenge-instances/XL-n9-k1.vrp": b"instance"}
    server.body = archive_of(files | {"instances/other/XL-n8-k1.vrp": b"stray"})
    pin(monkeypatch, "XL", files, url=download.ARCHIVE_URL)
    monkeypatch.setattr(download, "ARCHIVE_URL", "not this one")
    assert fetch("xl", tmp_path) == fetch("XL", tmp_path)
    assert files_in(tmp_path) == {"XL/Instances/XL-n9-k1.vrp": b"instance"}


def test_the_fleet_sets_share_one_download(server, tmp_path, monkeypatch, routelens):
    everything = {"VRPTW/a.vrp": b"another set"}
    for name in FLEET_SETS:
        files = {f"{name}/a0.5.vrp": name.encode(), f"{name}/a0.5.sol": b"routes"}
        pin(monkeypatch, name, files, url=download.ARCHIVE_URL)
        everything |= files
    server.body = archive_of(everything)
    for _ in range(2):
        assert routelens("fetch", "fleets", "--to", tmp_path).status == 0
    found = files_in(tmp_path)
    assert (len(found), server.requests) == (12, 1)
    assert found["MDVRPTW/Instances/a0.5.vrp"] == b"MDVRPTW"
    assert found["MDVRPTW/Solutions/a0.5.sol"] == b"routes"
