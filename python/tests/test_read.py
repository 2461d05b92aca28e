import bz2
import os
import signal
import threading
from pathlib import Path

import pytest
from Bio import SeqIO

import circpm
from circpm import Feature, Record, _read

GENBANK = """\
LOCUS       ring 8 bp DNA circular
DEFINITION  A map.
VERSION     AB1.2
FEATURES             Location/Qualifiers
     CDS             complement(join(7..8,1..4))
                     /gene="bla"
ORIGIN
        1 tacaggat
//
"""


@pytest.fixture
def file(tmp_path):
    def write(content, name="input"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def readers(monkeypatch):
    started, popen = [], _read.subprocess.Popen
    monkeypatch.setattr(_read.subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[-1])
    return started


def test_records_are_those_of_the_command(file):
    text = ">ptg000001c café\tau lait\r\n; a comment\r\n1 AC GT\r\n>b circular=no\r\n>c\r\nn"
    assert list(circpm.read(file(bz2.compress(text.encode("utf-16"))))) == [
        Record("ptg000001c", "café\tau lait", b"ACGT", True),
        Record("b", "circular=no", b"", False),
        Record("c", "", b"n", None),
    ]
    assert [record.name for record in circpm.read(file("ACGT", "-my primer.txt"))] == ["-my_primer"]
    assert next(circpm.read(file(b">t\n1,\xff"), alphabet="bytes")).letters == b"1,\xff"


def test_the_rest_comes_on_request(file):
    assert list(circpm.read(file(GENBANK))) == [Record("ring", "A map. circular=true", b"tacaggat", True)]
    (record,) = circpm.read(file(GENBANK), features=True, name_by_version=True)
    parts = (0, 4, "-"), (6, 8, "-")
    assert record.name == "AB1.2"
    assert record.features == (Feature("CDS", "bla", "complement(join(7..8,1..4))", parts, (("gene", "bla"),)),)
    (record,) = circpm.read(file("@r\nAC\n+\n!I\n"), qualities=True, circular_names=file("r\n", "list"))
    assert (record.qualities, record.circular) == (b"!I", True)


def test_errors_and_warnings_name_the_file(file, tmp_path):
    with pytest.raises(FileNotFoundError):
        circpm.read(tmp_path / "missing")
    records = circpm.read(file("@a\nAC\n+\nII\n@b\nAC", "cut.fq"))
    assert next(records).name == "a"
    with pytest.raises(circpm.ArgumentError, match=r"cut\.fq: line 6, record 'b'"):
        next(records)
    with pytest.warns(circpm.InputWarning, match=r"old\.gb: record 'ring': 8 letters") as said:
        list(circpm.read(file(GENBANK.replace("8 bp", "9 bp"), "old.gb")))
    assert said[0].filename == __file__
    with pytest.raises(circpm.ArgumentError, match="no-list: "):
        list(circpm.read(file(GENBANK), circular_names="no-list"))
    with pytest.raises(circpm.ArgumentError, match="alphabet must be"):
        circpm.read(file(GENBANK), alphabet="rna")


def test_a_dropped_reader_ends_and_a_killed_one_is_an_error(file, readers):
    path = file(">r\nACGT\n" * 100_000)
    circpm.read(path)
    next(circpm.read(path))
    assert [reader.returncode for reader in readers] == [-signal.SIGKILL] * 2
    records = circpm.read(path)
    next(records)
    readers[-1].kill()
    with pytest.raises(circpm.Error, match="ended with status -9"):
        list(records)


def test_ctrl_c_ends_a_reader_that_waits(tmp_path, readers):
    os.mkfifo(tmp_path / "pipe")
    writer = os.open(tmp_path / "pipe", os.O_RDWR)
    records = circpm.read(tmp_path / "pipe")
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.05, signal.pthread_kill, [threading.get_ident(), signal.SIGINT]).start()
        next(records)
    os.close(writer)
    assert readers[0].wait(10) == -signal.SIGKILL


def test_biopython_reads_the_sample_plasmid_alike():
    path = Path(__file__).parents[2] / "data/plasmid.gb"
    (ours,), theirs = circpm.read(path), SeqIO.read(path, "genbank")
    assert (ours.letters.upper(), ours.circular) == (bytes(theirs.seq), theirs.annotations["topology"] == "circular")
