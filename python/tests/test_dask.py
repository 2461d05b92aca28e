import contextlib
import gzip
import queue
import signal
import threading
import time

import pytest
from dask.distributed import Client, LocalCluster

import circpm
from circpm.dask import Hit, search_file, search_files

GENBANK = """\
LOCUS       ring                      13 bp    DNA     circular UNK 01-JAN-2000
FEATURES             Location/Qualifiers
ORIGIN
        1 agatcccccg tac
//
"""


@contextlib.contextmanager
def local_client(**settings):
    settings |= {"threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0, "protocol": "tcp"}
    no_dashboard = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(**settings, **no_dashboard) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(scope="module")
def client():
    with local_client(n_workers=2) as client:
        yield client


def test_a_cluster_gives_the_rows_of_a_local_run(tmp_path, client):
    files = {
        "a.fa": b"\n>one\nCCTACAGATCC\n>two is_circular=true\nAGATCCCCCCTAC\n"
        b">three circular=true circular=false\nAGATCCCCCCTAC\n",
        "b.fq.gz": gzip.compress(b"@read\nGGATCTGTAGG\n+\nIIIIIIIIIII\n"),
        "c.gb": GENBANK.encode(),
        "c.gfa": b"S\tloop\tAGATCCCCCGTACAG\nL\tloop\t+\tloop\t+\t2M\n",
    }
    paths = [tmp_path / name for name in files]
    for path in paths:
        path.write_bytes(files[path.name])
    matcher = circpm.Matcher("GATTACA", alphabet="dna", strands="both")
    local = [hit for path in paths for hit in search_file(matcher, path)]
    assert [hit.text for hit in local] == ["one", "two", "read", "ring", "loop"]
    assert local[0] == Hit(str(paths[0]), "one", 2, 9, 3, 0, 0, "+")
    assert search_files(matcher, paths, client=client) == local
    assert search_files(matcher, paths, "best") == local


def test_relative_paths_start_on_the_client_and_warnings_come_back(tmp_path, monkeypatch, client):
    (tmp_path / "a.fa").write_text(">one\n;GATTACA\nACACCCGATT\n>two\nAC-T\n")
    (tmp_path / "list").write_text("one\n")
    monkeypatch.chdir(tmp_path)
    matcher = circpm.Matcher("GATTACA", alphabet="dna", linear_pattern=True)
    with pytest.warns(circpm.InputWarning, match=r"a\.fa: record 'two'"):
        rows = search_files(matcher, ["a.fa"], circular_names="list", client=client)
    assert rows == [Hit("a.fa", "one", 6, 13, 0, 0, 0, "+")]
    with pytest.raises(FileNotFoundError, match=r"missing\.fa"):
        search_files(matcher, ["missing.fa"], client=client)


class EndlessMatcher(circpm.Matcher):
    """Its search goes on until `progress` raises. Its tasks must run in this process."""

    events = queue.SimpleQueue()

    def loci(self, text, *, circular, progress):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        try:
            for _ in range(2000):
                progress(0, 0)
                time.sleep(0.01)
        except Exception:
            self.events.put("stopped")
            raise
        self.events.put("ran to its end")
        return []


@pytest.mark.parametrize("is_distributed", [False, True])
def test_ctrl_c_stops_a_running_task(tmp_path, is_distributed):
    (tmp_path / "a.fa").write_text(">one\nACGT\n")
    with contextlib.ExitStack() as stack:
        scheduler = stack.enter_context(local_client(n_workers=1, processes=False)) if is_distributed else "threads"
        with pytest.raises(KeyboardInterrupt):
            search_files(EndlessMatcher("AC"), [tmp_path / "a.fa"], client=scheduler)
        assert EndlessMatcher.events.get(timeout=60) == "stopped"


def test_a_bad_file_is_named(tmp_path):
    (tmp_path / "notes.txt").write_text("hello")
    with pytest.raises(circpm.ArgumentError, match=r"notes\.txt: this is not FASTA"):
        search_file(circpm.Matcher("AC"), tmp_path / "notes.txt")
