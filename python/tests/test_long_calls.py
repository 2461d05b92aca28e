import os
import random
import signal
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
