//! Files as they come. The reader's own tests cover each format in depth; these follow them through the binary.

use std::io::Write;

use crate::sandbox::{Sandbox, piped};

const SEARCH: &str = "search -p GATTACAGG --report best";

fn gzip(text: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn the_content_tells_the_format() {
    let clean = b">t\nCCACAGGGATTCC\n";
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(clean).unwrap();
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    xz.write_all(clean).unwrap();
    let variants: [&[u8]; 13] = [
        clean,
        b"@t\nCCACAGGGATTCC\n+\nIIIIIIIIIIIII\n",
        b"LOCUS       t 13 bp DNA linear\nORIGIN\n        1 ccacagggat tcc\n//\n",
        b"CCACAGG\nGATTCC",
        b"\xef\xbb\xbf>t\r\nCCACAGG\r\nGATTCC\r\n",
        b">t caf\xe9\rccacagg\rgauucc",
        b"; comment\n\n>empty\n>t\n  1 CCACA GG\n\n;ACGT\n  8 GATTC C\n>empty\n",
        &"\u{feff}>t\r\nCCACAGGGATTCC".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>(),
        &[gzip(&clean[..9]), gzip(&clean[9..]), gzip(b"")].concat(),
        &gzip(&gzip(clean)),
        &bzip2.finish().unwrap(),
        &xz.finish().unwrap(),
        &ruzstd::encoding::compress_to_vec(&clean[..], ruzstd::encoding::CompressionLevel::Fastest),
    ];
    let sandbox = Sandbox::with(&[]);
    for variant in variants {
        sandbox.write("t.gb.gz", variant);
        assert_eq!(sandbox.run(&format!("{SEARCH} t.gb.gz")).rows(), ["t 2 11 + pattern 4 0"], "{variant:?}");
    }
}

#[test]
fn files_and_standard_input_are_read_in_order() {
    let sandbox = Sandbox::with(&[("a", ">a\nGATTACAGG"), ("empty", ""), ("b", ">b\nGATTACAGG")]);
    let found = crate::sandbox::finish(&mut sandbox.command(&format!("{SEARCH} b empty - a")), &gzip(b"GATTACAGG"));
    assert_eq!(found.rows(), ["b 0 9 + pattern 0 0", "stdin 0 9 + pattern 0 0", "a 0 9 + pattern 0 0"]);
    assert_eq!(piped(SEARCH, "").says("searched 0 records").rows(), [""; 0]);
}

#[test]
fn a_bad_file_is_named_with_its_cause() {
    let zipped = gzip(b">t\nCCACAGGGATTCC\n");
    let cases: [(&[u8], &str); 5] = [
        (&zipped[..zipped.len() - 5], "the gzip data is cut short or corrupt"),
        (b"@r\nACGT\n+\nII", "bad: line 4, record 'r': the file ends after 2 of 4 qualities"),
        (b"\x7fELF\x02\x01\x01\0\0", "bad: this is a binary file"),
        (
            b"LOCUS       x 9 bp\nCONTIG      join(y:1..9)\n//\n",
            "bad: line 1, record 'x': the GenBank record has no sequence",
        ),
        (b"name,sequence\nx,ACGT\n", "bad: this looks like a table with commas (CSV)"),
    ];
    let sandbox = Sandbox::with(&[("good", ">g\nACGT\n")]);
    for (bytes, message) in cases {
        sandbox.write("bad", bytes);
        for call in
            ["search -p AC bad", "search -f bad good", "distance bad", "rotate --canonical bad", "profile -p AC bad"]
        {
            sandbox.run(call).says("error: bad: ").fails(1, message);
        }
    }
    sandbox.run("search -p AC good missing").fails(1, "error: missing: ");
    sandbox.run("search -p AC .").fails(1, "this is a directory");
    sandbox.write("bad", "");
    sandbox.run("search -f bad good").fails(1, "bad: there is no sequence in it");
}

#[test]
fn results_before_a_bad_record_are_written() {
    let text = "@r\nGATTACAGG\n+\nIIIIIIIII\n".repeat(100) + "@cut\nGATT";
    for threads in [1, 4] {
        let outcome = piped(&format!("{SEARCH} -t {threads}"), &text);
        outcome.fails(1, "standard input: line 402, record 'cut'");
        assert_eq!(outcome.stdout.lines().count(), 101);
    }
}

#[test]
fn joining_lines_without_a_header_is_said() {
    let (list, fasta) = ("GATTA\nCAGGT\n\n; comment\n 11 CC\n", ">f\nGATTA\nCAGGT\nCC\n");
    let sandbox = Sandbox::with(&[("list", list), ("fasta", fasta), ("line", "\nGATTACAGGTCC\n\n")]);
    let joined = "list: its 3 lines have no header and are joined into one sequence; if each";
    assert_eq!(sandbox.run("search -f list fasta").rows(), ["f 0 12 + list 0 0 0 0"]);
    for call in ["search -f list fasta", "profile -f list fasta", "rotate --anchor list fasta", "distance list fasta"] {
        sandbox.run(&format!("{call} -q")).says(&format!("warning: {joined}")).ok();
    }
    sandbox.run("search -f fasta list").says(&format!("circpm: {joined}")).ok();
    for call in ["search -q -f fasta list", "search -q -f line fasta"] {
        assert_eq!(sandbox.run(call).stderr, "", "{call}");
    }
}

#[test]
fn punctuation_is_letters_when_the_alphabet_is_caseless() {
    let (text, table) = (">t\nMK,LE\n", "name,sequence\nx,MKLE\n");
    piped("search -p ACGT", text).fails(1, "',' is not a sequence letter");
    assert_eq!(piped("search -p LEMK,", text).rows(), ["t 0 5 + pattern 2 0 0 0"]);
    piped("search -p MKLE", table).fails(1, "this looks like a table with commas");
    assert_eq!(piped("search -p MKLE --alphabet caseless", table).rows().len(), 1);
}
