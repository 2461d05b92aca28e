//! `circpm convert`, and the flags that every command has for reading.

use crate::sandbox::{Sandbox, dna, piped};

const GENBANK: &str = "LOCUS       Exported 9 bp DNA circular\nVERSION     AB1.2\nORIGIN\n1 tacaggat\n//\n";

#[test]
fn each_file_is_written_as_fasta_with_its_topology() {
    let long = dna(1, 100);
    let sandbox = Sandbox::with(&[
        ("a.gfa", "S\tring\tACGTTAC\nL\tring\t+\tring\t+\t2M\n"),
        ("b.fa", &format!(">ptg000001l from hifiasm\n{long}\n>plain\n")),
        ("c.gb", GENBANK),
    ]);
    sandbox.write("my map.dna", b"\t\0\0\0\x0eSnapGene\0\x01\0\x0f\0\x13\0\0\0\0\x04\x01GGA");
    let expected = format!(
        ">ring circular=true\nACGTT\n>ptg000001l from hifiasm circular=false\n{}\n{}\n>plain\n\
         >Exported circular=true\ntacaggat\n>my_map circular=true\nGGA\n",
        &long[..80],
        &long[80..]
    );
    let outcome = crate::sandbox::finish(sandbox.command("convert -q a.gfa b.fa c.gb").arg("my map.dna"), b"");
    assert_eq!(outcome.says("warning: c.gb: record 'Exported': 8 letters, but the LOCUS line says 9").ok(), expected);
    assert_eq!(piped("convert", &expected).ok(), expected);
}

#[test]
fn punctuation_is_kept_only_on_request_and_never_opens_a_line() {
    let text = format!(">t\n{};{}\n", dna(1, 80), dna(2, 9));
    piped("convert", &text).fails(1, "';' is not a sequence letter");
    assert_eq!(piped("convert --alphabet caseless", &text).ok(), text);
}

#[test]
fn the_version_is_the_name_on_request() {
    let sandbox = Sandbox::with(&[("c.gb", GENBANK)]);
    assert_eq!(sandbox.run("search -f c.gb c.gb --report best --name-by-version").rows(), ["AB1.2 0 8 + AB1.2 0 0"]);
}

#[test]
fn a_list_says_which_records_are_circles() {
    let flye = "#seq_name\tlength\tcov.\tcirc.\none\t9\t5\tN\ntwo\t9\t5\tY\n";
    let sandbox =
        Sandbox::with(&[("a.fa", ">one\nACACCCGATT\n>two\nACACCCGATT\n"), ("flye", flye), ("list", "one\nx\n")]);
    let search =
        |flags: &str| sandbox.run(&format!("search -q -p GATTACA --linear-pattern --report best a.fa {flags}"));
    let outcome = search("--circular-names flye");
    assert_eq!((outcome.rows(), &*outcome.stderr), (vec!["two 6 13 + pattern 0 0".into()], ""));
    let outcome = search("--circular-names list");
    assert_eq!(outcome.says("warning: list: no record has the circular name 'x'").rows(), ["one 6 13 + pattern 0 0"]);
    search("--circular-names missing").fails(1, "error: missing: ");
    search("--circular-names list -o list").fails(2, "would overwrite the input (list)");
}

#[cfg(target_os = "linux")]
#[test]
fn a_zstd_window_takes_memory_only_as_it_fills() {
    // A frame with a window of 2 GiB: a header line, `runs` blocks of 128 KiB of line ends, and a last block.
    let frame = |runs: usize| {
        [&b"\x28\xb5\x2f\xfd\0\xa8\x18\0\0>a\n"[..], &b"\x02\0\x10\n".repeat(runs), b"\x19\0\0AC\n"].concat()
    };
    let sandbox = Sandbox::with(&[]);
    let convert = |file: Vec<u8>| {
        let script = format!("ulimit -v 100000; exec '{}' convert -t 1", crate::sandbox::BINARY);
        crate::sandbox::finish(sandbox.program("sh").args(["-c", &script]), &file)
    };
    assert_eq!(convert(frame(1).repeat(2)).ok(), ">a\nAC\n".repeat(2));
    convert(frame(1000)).fails(1, "not enough memory for its zstd window of 2048 MiB");
}
