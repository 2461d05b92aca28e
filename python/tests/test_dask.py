import gzip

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


def test_a_cluster_gives_the_rows_of_a_local_run(tmp_path):
    files = {
        "a.fa": b"\n>one\nCCTACAGATCC\n>two is_circular=true\nAGATCCCCCCTAC\n"
        b">three circular=true circular=false\nAGATCCCCCCTAC\n",
        "b.fq.gz": gzip.compress(b"@read\nGGATCTGTAGG\n+\nIIIIIIIIIII\n"),
        "c.gb": GENBANK.encode(),
        "empty": b"",
    }
    paths = [tmp_path / name for name in files]
    for path in paths:
        path.write_bytes(files[path.name])
    matcher = circpm.Matcher("GATTACA", alphabet="dna", strands="both")
    local = [hit for path in paths for hit in search_file(matcher, path)]
    assert [hit.text for hit in local] == ["one", "two", "read", "ring"]
    assert local[0] == Hit(str(paths[0]), "one", 2, 9, 3, 0, 0, "+")
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "scheduler_port": 0}
    no_dashboard = {"dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(**settings, **no_dashboard) as cluster, Client(cluster) as client:
        assert search_files(matcher, paths, client=client) == local
        assert search_files(matcher, paths, "best") == local


def test_a_bad_file_is_named(tmp_path):
    (tmp_path / "notes.txt").write_text("hello")
    with pytest.raises(circpm.ArgumentError, match=r"notes\.txt: this is not FASTA"):
        search_file(circpm.Matcher("AC"), tmp_path / "notes.txt")
