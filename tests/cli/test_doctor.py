"""tsydb doctor against the replica, also through a company's proxy."""

import re
import shutil
import ssl
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

from dagster_project.settings import Feeds
from tests.support.needs import need
from tests.support.replica import ERROR_PAGE, Reply


@pytest.fixture
def repo_only(replica, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for feed in Feeds.model_fields:
        monkeypatch.setenv(f"TSYDB_FEEDS__{feed.upper()}", str(feed == "repo"))


def test_every_feed_is_asked_and_nothing_is_stored(empty, replica):
    rows = re.findall(r"^(\w+) +ok +(\d+)", empty.run("doctor").out, re.MULTILINE)
    assert {feed for feed, _ in rows} == {feed for feed, is_on in Feeds() if is_on}
    assert dict(rows)["prices"] == str(len(replica.data.prices["2024-04-03"].splitlines()))
    assert not empty.home.exists()


@pytest.mark.parametrize(
    ("status", "cause"),
    [(403, "blocks us"), (404, "has moved"), (503, "has a fault"), (200, "changed its layout")],
)
def test_a_failure_is_explained_and_its_reply_saved(empty, replica, repo_only, status, cause):
    replica.faults["rates/all"] = [lambda reply: Reply(ERROR_PAGE, status)]
    told = dict(re.findall(r"^  ([\w ]+): (.*)", empty.run("doctor", expect=1).out, re.MULTILINE))
    assert told["Address"].startswith(f"{replica.url}/new_york_fed/rates/all/search.json?startDate=2024-03-01")
    assert told["Status"] == str(status)
    assert cause in told["Likely cause"]
    assert "tsydb load" in told["By hand"]
    assert Path(told["Saved reply"]).read_bytes() == ERROR_PAGE


def test_it_does_not_wait_out_a_stall(empty, replica, repo_only, monkeypatch):
    monkeypatch.setattr("dagster_project.feeds.probes._LONGEST_SECONDS", 1)
    replica.seconds["rates/all"], started = 15, time.monotonic()
    assert "blocks us" in empty.run("doctor", expect=1).out
    assert time.monotonic() - started < 10


def test_a_proxy_with_a_companys_own_certificate(empty, replica, repo_only, monkeypatch, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "company.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=company -addext subjectAltName=IP:127.0.0.1"
    openssl = need(shutil.which("openssl"), "install openssl to test certificates")
    subprocess.run(
        [openssl, *request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True
    )
    replica.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    replica.tls.load_cert_chain(certificate, key)
    monkeypatch.setenv("TSYDB_URLS__NEW_YORK_FED", "https://127.0.0.1:9/new_york_fed")  # only the proxy answers
    assert "needs a proxy" in empty.run("doctor", expect=1).out
    monkeypatch.setenv("HTTPS_PROXY", "http://127.0.0.1:9")
    assert "the proxy refused" in empty.run("doctor", expect=1).out
    monkeypatch.setenv("HTTPS_PROXY", replica.url)
    assert "certificate is not trusted" in empty.run("doctor", expect=1).out
    for variable in ("SSL_CERT_FILE", "TSYDB_HTTP__CA_FILE"):
        with monkeypatch.context() as patch:
            patch.setenv(variable, str(tmp_path / "missing.pem"))
            assert "cannot be read" in empty.run("doctor", expect=1).out
            patch.setenv(variable, str(certificate))
            assert re.search(r"repo +ok", empty.run("doctor").out)


def test_each_table_of_a_feed_is_asked(empty, replica, repo_only, monkeypatch):
    monkeypatch.setenv("TSYDB_FEEDS__BUYBACKS", "true")
    replica.faults["buybacks_operations"] = [lambda reply: Reply(status=500)]
    assert "buybacks_operations" in empty.run("doctor", expect=1).out


def test_what_failed_in_the_last_run_is_asked_again(empty, replica, repo_only, write):
    write("home/state/downloads.jsonl", '{"failed_request": "repo/2019-05.json"}\n')
    replica.faults["startDate=2019-05-01"] = [lambda reply: Reply(status=404)]
    assert "startDate=2019-05-01" in empty.run("doctor", expect=1).out
