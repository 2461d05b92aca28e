import os
import random
import signal
import subprocess
import sys
import threading

import pytest

import circpm

BASES = bytes(b"ACGT"[byte % 4] for byte in range(256))
PATTERN, TEXT = (random.Random(length).randbytes(length).translate(BASES) for length in (2000, 20_000_000))


def endless():
    return circpm.Matcher(PATTERN, k=600, engine="worst_case")


def ctrl_c_soon():
    # The timer's thread can only run if the search has released the GIL.
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()


def test_ctrl_c_stops_a_search_and_the_matcher_lives_on():
    matcher = endless()
    ctrl_c_soon()
    with pytest.raises(KeyboardInterrupt):
        matcher.loci(TEXT)
    assert matcher.loci("ACGT") == []


def test_an_interrupted_stream_says_so_until_it_is_finished():
    stream = endless().stream_loci()
    ctrl_c_soon()
    with pytest.raises(KeyboardInterrupt):
        stream.feed(TEXT)
    for call in (lambda: stream.feed("A"), stream.finish):
        with pytest.raises(circpm.ArgumentError, match="earlier call"):
            call()
    assert stream.feed("ACGT") + stream.finish() == []


def test_a_call_ends_before_a_second_exception_can_free_its_buffer(monkeypatch):
    wait, raised = threading.Event.wait, []

    def interrupted_wait(event, *timeout):
        if len(raised) < 2 and (timeout or raised):
            raised.append(timeout)
            raise TimeoutError
        if raised:
            raised.append("waited")
        return wait(event, *timeout)

    matcher = endless()
    monkeypatch.setattr(threading.Event, "wait", interrupted_wait)
    with pytest.raises(TimeoutError):
        matcher.loci(TEXT)
    assert raised[2:] == ["waited"]


def test_a_thread_that_cannot_start_is_no_failure(monkeypatch):
    def refuse(_thread):
        raise RuntimeError("can't start new thread")

    matcher = circpm.Matcher(PATTERN, k=2)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert matcher.best(TEXT + PATTERN).distance == 0


def test_small_chunks_start_few_threads(monkeypatch):
    start, started = threading.Thread.start, []
    monkeypatch.setattr(threading.Thread, "start", lambda thread: (started.append(thread), start(thread)))
    text, stream = TEXT[:300_000] + PATTERN, circpm.Matcher(PATTERN, k=2).stream_loci()
    rows = [row for at in range(0, len(text), 60) for row in stream.feed(text[at : at + 60])] + stream.finish()
    assert [row.distance for row in rows] == [0]
    assert 0 < len(started) < 10


def test_progress_runs_on_the_calling_thread_and_may_raise():
    def progress(done, total):
        assert threading.current_thread() is threading.main_thread()
        if total:
            raise TimeoutError(done, total)

    with pytest.raises(TimeoutError) as stopped:
        endless().best(TEXT, progress=progress)
    assert stopped.value.args[0] < stopped.value.args[1] == len(TEXT)


def test_a_million_results_take_a_few_python_calls():
    calls = []
    sys.setprofile(lambda _frame, event, _argument: calls.append(event) if event == "call" else None)
    try:
        rows = circpm.Matcher("AC", metric="hamming").matches(b"AC" * 500_001)
    finally:
        sys.setprofile(None)
    assert len(rows) == 1_000_001
    assert 0 < len(calls) < 200


EXIT_WHILE_SEARCHING = """
import random, sys, threading, time
import circpm

class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

letters = random.Random(1).randbytes(5_000_000).translate(b"ACGT" * 64)
matcher = circpm.Matcher(letters[:2000], k=600, engine="worst_case")
for progress in (None, lambda done, total: None):
    threading.Thread(target=matcher.loci, args=(letters,), kwargs={"progress": progress}, daemon=True).start()
time.sleep(0.1)
sys.modules["lingers"] = Slow()
"""


def test_the_interpreter_may_exit_while_daemon_threads_search():
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run(
        [sys.executable, "-c", EXIT_WHILE_SEARCHING], env=environment, capture_output=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, b"")
