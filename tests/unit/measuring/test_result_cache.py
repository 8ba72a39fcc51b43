"""A job that runs because an input was rewritten with the same content computes nothing."""

import os

from eeginfo.measures import lz1
from eeginfo.measuring.call import Call
from eeginfo.measuring.result_cache import run_changed


def test_a_rewritten_input_is_told_from_a_forced_run(tmp_path):
    segments, requests = tmp_path / "segments.npz", tmp_path / "requests.json"
    segments.touch()
    requests.touch()
    runs = []

    def run_job(basis):
        calls = [Call("lz1", lz1.__file__, "", {})]
        run_changed(
            calls,
            lambda _: runs.append(basis) or [],
            segments,
            tmp_path / "out.json",
            basis,
            requests,
        )

    def rewrite_requests(seconds_after_last_run):
        time = (tmp_path / "out.json").stat().st_mtime + seconds_after_last_run
        os.utime(requests, (time, time))

    run_job("first")
    rewrite_requests(+10)
    run_job("first")
    assert runs == ["first"]
    run_job("changed")
    rewrite_requests(-10)
    run_job("changed")
    assert runs == ["first", "changed", "changed"]
