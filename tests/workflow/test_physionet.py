"""Downloads, against a server on loopback."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import yaml

from eeginfo.errors import InputError
from eeginfo.recordings.writing import write_edf
from eeginfo.studies.contrast.physionet import download, published_checksums, verify
from eeginfo.studies.contrast.simulation import CHANNELS
from eeginfo.studies.plan import make_plan
from support import ROOT, coloured_noise, snakemake, table

NAMES = [f"S00{subject}/S00{subject}R0{run}.edf" for subject in (1, 2) for run in (1, 2)]
CONFIG = ROOT / "config/physionet.yaml"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = (self.server.folder / self.path.lstrip("/")).read_bytes()
        fault = self.server.faults.pop(0) if self.server.faults else None
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        bodies = {None: content, "cut": content[:999], "wrong": content[::-1]}
        self.wfile.write(bodies[fault])

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    """Serve four recordings. Each entry of `server.faults` spoils one response, in order."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.folder = tmp_path / "site"
    server.url = f"http://127.0.0.1:{server.server_port}/"
    server.checksums = tmp_path / "sums.txt"
    server.faults = []
    server.requests = []
    lines = []
    for seed, name in enumerate(NAMES):
        path = server.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        write_edf(path, coloured_noise(seed, 9600, 10), 160, [f"{c}.." for c in CHANNELS])
        lines.append(f"{name} {hashlib.sha256(path.read_bytes()).hexdigest()}\n")
    server.checksums.write_text("".join(lines))
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_a_broken_transfer_is_tried_again(server, tmp_path):
    server.faults = ["cut"]
    download([tmp_path / "cache" / NAMES[0]], server.url, server.checksums)
    assert (tmp_path / "cache" / NAMES[0]).read_bytes() == (server.folder / NAMES[0]).read_bytes()


@pytest.mark.parametrize(
    ("fault", "message"), [("cut", "could not be"), ("wrong", "wrong checksum")]
)
def test_a_bad_download_is_named_and_leaves_no_file(server, tmp_path, fault, message):
    server.faults = [fault] * 3
    with pytest.raises(InputError, match=f"S001R01.edf .*{message}"):
        download([tmp_path / "cache" / NAMES[0]], server.url, server.checksums)
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_a_changed_file_in_the_users_folder_is_refused_and_kept(server):
    (server.folder / NAMES[0]).write_bytes(b"edited")
    with pytest.raises(InputError, match="does not match the published checksum"):
        verify([server.folder / name for name in NAMES], server.checksums)
    assert (server.folder / NAMES[0]).read_bytes() == b"edited"


def test_the_shipped_config_covers_109_subjects_with_checksums():
    cohort = make_plan(yaml.safe_load(CONFIG.read_text())).studies["contrast"].cohort
    names = {"/".join(source.path.split("/")[-2:]) for source in cohort}
    assert len(names) == 218
    assert names <= set(published_checksums().read_text().split())


@pytest.mark.thorough
def test_the_workflow_downloads_once_and_accepts_a_local_folder(server, tmp_path):
    config = yaml.safe_load(CONFIG.read_text())
    config["physionet"] |= {"subjects": [1, 2], "cache": "cache", "url": server.url}
    config["physionet"]["checksums"] = str(server.checksums)
    target = "results/physionet/contrast/recordings.tsv"
    snakemake(tmp_path, target, config=config)
    assert sorted(table(tmp_path / target).path) == [f"cache/{name}" for name in NAMES]
    assert "Nothing to be done" in snakemake(tmp_path, target, config=config)

    (tmp_path / "cache" / NAMES[0]).unlink()
    snakemake(tmp_path, target, config=config)
    assert (tmp_path / "cache" / NAMES[0]).exists()

    config["physionet"]["folder"] = "site"
    snakemake(tmp_path, target, config=config)
    assert sorted(table(tmp_path / target).path) == [f"site/{name}" for name in NAMES]
    assert len(server.requests) == 4 + 1
