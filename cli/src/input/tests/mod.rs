mod damage;
mod features;
mod lookalikes;
mod marks;
mod native;
mod sam;

use std::io::{self, Read, Write};

use circpm_testkit::for_each_seed;
use circpm_testkit::inputs::{noise, pick};
use fastrand::Rng;

use super::*;

type Records = Vec<(String, String)>;

fn contents(batch: &Batch) -> Records {
    batch.records().map(|record| (record.header.into(), String::from_utf8_lossy(record.letters).into())).collect()
}

fn read(bytes: impl AsRef<[u8]>) -> Records {
    contents(&read_all(bytes.as_ref(), Letters::Residues).unwrap())
}

fn error(bytes: impl AsRef<[u8]>) -> String {
    read_all(bytes.as_ref(), Letters::Residues).unwrap_err().to_string()
}

fn records(expected: &[(&str, &str)]) -> Records {
    expected.iter().map(|&(header, letters)| (header.into(), letters.into())).collect()
}

fn warnings(bytes: impl AsRef<[u8]>, options: impl Into<ReadOptions>) -> Vec<String> {
    let mut reader = Reader::new(bytes.as_ref(), "sequence", options).unwrap();
    reader.read_rest().unwrap();
    reader.take_warnings()
}

#[track_caller]
fn assert_warns(bytes: impl AsRef<[u8]>, words: &str) {
    let said = warnings(bytes, keeping_all());
    assert!(matches!(&said[..], [one] if one.contains(words)), "{said:?}");
}

fn keeping_all() -> ReadOptions {
    ReadOptions { keeps_annotations: true, keeps_qualities: true, ..Letters::Residues.into() }
}

/// The kind, location and label of every feature.
fn features(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let batch = read_all(bytes.as_ref(), keeping_all()).unwrap();
    let all = batch.records().flat_map(|record| &record.annotations.unwrap().features);
    all.map(|feature| format!("{} {} {}", feature.kind, feature.location, feature.label())).collect()
}

fn qualities(bytes: impl AsRef<[u8]>) -> Vec<String> {
    let batch = read_all(bytes.as_ref(), keeping_all()).unwrap();
    batch.records().map(|record| String::from_utf8_lossy(record.qualities.unwrap_or(b"none")).into()).collect()
}

/// Hands out a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = pick(&mut self.1, &[1, 3, 70, 5000]);
        let len = self.1.usize(1..=most).min(buffer.len());
        self.0.read(&mut buffer[..len])
    }
}

fn read_trickling(bytes: &[u8], options: impl Into<ReadOptions>, rng: &mut Rng) -> Result<Batch> {
    Reader::new(Trickle(bytes, rng.fork()), "sequence", options)?.read_rest()
}

const FASTA: &str = ">one first\nACGTAC\nGT\n>two\nttga\n";
const FASTQ: &str = "@one first\nACGTAC\nGT\n+one first\n@IIIII\n+I\n@two\nttga\n+\n>III\n";
const GENBANK: &str = "\
LOCUS       pA           12 bp    DNA     circular SYN 01-JAN-2020
DEFINITION  A plasmid
            in two lines.
FEATURES             Location/Qualifiers
     CDS             nonsense((
ORIGIN
        1 acgtacgtac gt
//
LOCUS       protein:B     4 aa            linear   BCT 01-JAN-2020
ORIGIN      somewhere
        1 mkvl
//
";

fn compressed(text: &[u8]) -> [Vec<u8>; 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(text).unwrap();
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    bzip2.write_all(text).unwrap();
    let mut xz = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    xz.write_all(text).unwrap();
    let zstd = ruzstd::encoding::compress_to_vec(text, ruzstd::encoding::CompressionLevel::Fastest);
    [gzip.finish().unwrap(), bzip2.finish().unwrap(), xz.finish().unwrap(), zstd]
}

#[test]
fn each_format_is_read() {
    let expected = records(&[("one first", "ACGTACGT"), ("two", "ttga")]);
    assert_eq!(read(FASTA), expected);
    assert_eq!(read(FASTQ), expected);
    assert_eq!(read("  1 ACGT ACGT\n  9 AC\n"), records(&[("sequence", "ACGTACGTAC")]));
    let expected = [("pA A plasmid in two lines. circular=true", "acgtacgtacgt"), ("protein:B circular=false", "mkvl")];
    assert_eq!(read(GENBANK), records(&expected));
    assert_eq!(read(format!("GB.SEQ  A release's title\n\n{GENBANK}").repeat(2)), records(&expected.repeat(2)));
    assert_eq!(read(GENBANK.replace(' ', "\u{a0}")), records(&expected));
    assert_eq!(read(format!("Some title\n{FASTA}")), read(FASTA));
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    for clean in [FASTA, FASTQ, GENBANK, native::EMBL, native::GFA, native::GFF, "ACGT\nAC\n"] {
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{clean}");
        let variants = [
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            clean.replace('\n', " \t\n\n").into_bytes(),
            clean.trim_end().into(),
            format!("\n; a comment\n{clean};another\n").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            marked.into_bytes(),
        ];
        for variant in variants {
            assert_eq!(read(&variant), read(clean), "{}", variant.escape_ascii());
        }
    }
}

#[test]
fn empty_files_and_records() {
    for empty in ["", "\n\n", "\u{feff}", "; nothing\n"] {
        assert_eq!(read(empty), []);
        assert_warns(empty, "it holds no record");
    }
    assert_eq!(read(">a\n>\nAC\n>c"), records(&[("a", ""), ("record_2", "AC"), ("c", "")]));
    assert_eq!(read("@a\n\n+\n\n@b\nA\n+\nI"), records(&[("a", ""), ("b", "A")]));
}

#[test]
fn headers_become_safe_text() {
    assert_eq!(read(b">caf\xe9 \x80\nA"), records(&[("café €", "A")]));
    assert_eq!(read("> café\u{1}b\u{1b}[2J\u{9b}\nA"), records(&[("café b\u{fffd}[2J\u{fffd}", "A")]));
}

#[test]
fn digits_are_letters_only_alone_or_as_bytes() {
    let text = b">code\n0123\n45 67\n>numbered\n1\n1 ACGT 4\n5 AC\n";
    assert_eq!(read(text), records(&[("code", "01234567"), ("numbered", "ACGTAC")]));
    let bytes = read_all(text, Letters::Bytes).unwrap();
    assert_eq!(contents(&bytes), records(&[("code", "01234567"), ("numbered", "11ACGT45AC")]));
}

#[test]
fn errors_name_the_line_the_record_and_the_cause() {
    let cases = [
        (">a\nAC\n>b\nAC\nA\0C\n", "line 5, record 'b': the control character 0x00"),
        (">a\nAC>b\nAC\n", "line 2, record 'a': a '>' inside a sequence line"),
        (">a\nAC,GT\n", "line 2, record 'a': ',' is not a sequence letter"),
        (">a\nACé", "line 2, record 'a': 'é' is not a sequence letter"),
        ("ACGT\n>a\nAC\n", "line 2, record 'sequence': the letters above this header have no header"),
        ("ACGTRACGTA CGTTTGACCA\n>b\nACGG\n", "line 2, record 'sequence': the letters above this header"),
        ("name of thing\nMKVLEQAAW\n>b\nACGG\n", "line 3, record 'sequence': the letters above this header"),
        (">c\n0 0 1 -1 2\n", "line 3, record 'c': digits among signs"),
        ("@a\nACGT\n", "line 3, record 'a': the file ends before this FASTQ record's '+' line"),
        ("@a\nACGT\n+\nII", "line 4, record 'a': the file ends after 2 of 4 qualities"),
        ("@a\nACGT\n+\nIIIII\n", "line 4, record 'a': 4 letters but 5 qualities"),
        ("@a\nACGT\n+\nI II\n", "line 4, record 'a': expected 4 qualities"),
        ("@a\nACGT\n+b\nIIII\n", "line 3, record 'a': the '+' line names another record"),
        ("@a\nA\n+\nI\nA\n", "line 5: a FASTQ record must start with '@'"),
        ("LOCUS x 9 bp\nCONTIG join(y:1..9)\n//\n", "line 1, record 'x': the GenBank record has no sequence"),
        ("LOCUS x 9 bp\nORIGIN\n//\n", "line 1, record 'x': the GenBank record has no sequence"),
        ("LOCUS x 9 bp\nORIGIN\n1 acg", "line 1, record 'x': 3 letters, but the LOCUS line says 9"),
        ("LOCUS x 2 bp\nORIGIN\n1 ac\n\nLOCUS y 1 bp\nORIGIN\n1 a\n//\n", "line 5, record 'x': another record begins"),
        ("LOCUS x\nORIGIN\n1 ac\nLOCUS y\nORIGIN\n1 a\n//\n", "line 4, record 'x': another record begins"),
        ("LOCUS x 2 bp\nORIGIN\n1 ac\n>y\nA\n", "line 4, record 'x': another record begins"),
        ("LOCUS x 4 bp\nORIGIN\n1 ac\n3 g-\n//\n", "line 4, record 'x': '-' cannot be in a GenBank sequence"),
        ("LOCUS x 9 bp\nFEATURES\n", "line 3, record 'x': the file ends before this GenBank record's sequence"),
        ("\x7fELF\x02\x01\x01\0\0", "this is a binary file"),
        ("ID   X56734; SV 1; linear\n", "line 2, record 'X56734': the file ends before this EMBL record's sequence"),
    ];
    for (text, expected) in cases {
        assert!(error(text).starts_with(expected), "{text:?} gave: {}", error(text));
    }
}

#[test]
fn text_of_another_kind_is_named() {
    for (text, cause) in [
        ("name,sequence\np1,ACGT\n", "(CSV)"),
        ("My primers\n\"p1\";\"ACGT\"\n\"p2\";\"ACGT\"\n", "(CSV)"),
        ("A1\tACGT\nA2\tACGT\n", "a table with tabs"),
        ("#comment\nchr\t10\t20\n", "a table with tabs"),
        ("<!DOCTYPE html>\n", "HTML"),
        ("@a\nACGT\nFF:F\n@b\nAC\n+\nII\n", "'+' line missing?"),
        ("@a\nACGT\nIIII\n@b\nAC\n+\nII\n", "'+' line missing?"),
        ("@a\nACGT\nIIII\n", "lacks that line"),
        ("@a\nACGT\n>III\n", "'+' line missing?"),
        ("\x1b[32mLOCUS\x1b[0m x\n", "colour codes"),
        ("Call me, Ishmael.\n", "use --alphabet caseless"),
    ] {
        assert!(error(text).contains(cause) && !error(text).contains("bytes"), "{text:?} gave: {}", error(text));
    }
    for text in ["1\tMKVL\t4\n5\tEQ\t6\n", "ACG\tTAC\n", "ACGTAC\t\n"] {
        assert_eq!(read(text)[0].1.len(), 6, "{text:?}");
    }
    assert_eq!(contents(&read_all(b"a,b\n", Letters::Printable).unwrap()), records(&[("sequence", "a,b")]));
}

#[test]
fn a_second_format_is_an_error_at_its_first_line() {
    let mut rng = Rng::with_seed(1);
    for (first, second, name) in [
        (FASTA, GENBANK, "GenBank"),
        ("ACGT\n", GENBANK, "GenBank"),
        (FASTA, FASTQ, "FASTQ"),
        (FASTQ, FASTA, "FASTA"),
        (FASTQ, GENBANK, "GenBank"),
        (GENBANK, FASTA, "FASTA"),
        (GENBANK, FASTQ, "FASTQ"),
    ] {
        for letters in [Letters::Residues, Letters::Printable] {
            for gap in ["", "  ", "\u{feff}"] {
                let text = [first, gap, second].concat();
                let error = read_trickling(text.as_bytes(), letters, &mut rng).unwrap_err().to_string();
                let place = error.split([',', ':']).next().unwrap();
                assert_eq!(place, format!("line {}", first.lines().count() + 1), "{error}");
                assert!(error.contains(&format!("a {name} record seems to begin here")), "{error}");
            }
        }
    }
    assert!(read_all([FASTA, GENBANK].concat().as_bytes(), Letters::Bytes).is_err());
    assert_eq!(read(">p\nLOCUS\n LOCUSTS MKV\n"), records(&[("p", "LOCUSLOCUSTSMKV")]));
}

#[test]
fn compressed_files_are_read_to_their_last_member() {
    let (head, tail) = FASTA.as_bytes().split_at(14);
    for ((head, tail), nothing) in compressed(head).iter().zip(compressed(tail)).zip(compressed(b"")) {
        assert_eq!(read([&head[..], &nothing, &tail].concat()), read(FASTA));
        assert_eq!(read(nothing), []);
    }
    let skippable_frame = b"\x50\x2a\x4d\x18\x02\0\0\0ab";
    assert_eq!(read([&skippable_frame[..], &compressed(FASTA.as_bytes())[3]].concat()), read(FASTA));
}

#[test]
fn damaged_compression_is_never_misread() {
    let text = [&b">a\n"[..], &noise(&mut Rng::with_seed(1), 200, b"ACGT")].concat();
    for whole in compressed(&text) {
        // Shorter than this, the signature itself is cut.
        for len in 8..whole.len() {
            assert!(error(&whole[..len]).contains("cut short or corrupt"), "{len} of {}", whole.escape_ascii());
            let mut flipped = whole.clone();
            flipped[len] ^= 4;
            if let Ok(batch) = read_all(&flipped, Letters::Residues) {
                assert_eq!(contents(&batch), read(&text));
            }
        }
    }
}

/// Mostly even lines, so that the fast path runs, with every kind of dirt now and then.
#[test]
fn untidy_fasta_in_any_pieces_gives_its_records() {
    for_each_seed(300, |rng| {
        let (mut text, mut expected) = (String::new(), Records::new());
        let (line_end, width, dirt) = (pick(rng, &["\n", "\r\n", "\r"]), rng.usize(1..80), pick(rng, &[2, 30, 1000]));
        for number in 0..rng.usize(1..5) {
            let (len, alphabet) = (rng.usize(..=width * 150), pick(rng, &[&b"ACGTacgtNZz"[..], b"EFLP-*"]));
            let letters = String::from_utf8(noise(rng, len, alphabet)).unwrap();
            text += &format!("{}>r{number}{line_end}", pick(rng, &["", "", " ", "\u{feff}"]));
            for line in letters.as_bytes().chunks(width) {
                let (left, right) = str::from_utf8(line).unwrap().split_at(rng.usize(..=line.len()));
                let comment = format!("{line_end};ACGT >{line_end}");
                // Among the bases of a single line, a number may be an oligo's count.
                let digits = if len > width { "61" } else { " 61 " };
                let extra =
                    if rng.usize(..dirt) == 0 { pick(rng, &[" ", digits, "\u{a0}", line_end, &comment]) } else { "" };
                text += &[left, extra, right, line_end].concat();
            }
            expected.push((format!("r{number}"), letters));
        }
        assert_eq!(read(&text), expected);
        assert_eq!(contents(&read_trickling(text.as_bytes(), Letters::Residues, rng).unwrap()), expected);
        let last_line = text.replace("\r\n", "\n").matches(['\r', '\n']).count() + 1;
        assert!(error(text + "\0").starts_with(&format!("line {last_line},")));
    });
}

#[test]
fn mangled_files_read_the_same_in_any_pieces() {
    let texts = [FASTA, FASTQ, GENBANK, features::TABLE, native::EMBL, native::GFA, native::GFF];
    let mut samples: Vec<Vec<u8>> = texts.map(Vec::from).into();
    samples.extend(["1\tACGT\t4\n LOCUS\n", ">o\n5'-/5Phos/AC(A/G)GTAC-3'\n"].map(Vec::from));
    samples.extend([native::snapgene(), native::abif()]);
    samples.extend([sam::SAM.into(), sam::bam()]);
    for_each_seed(4000, |rng| {
        let mut bytes = samples[rng.usize(..samples.len())].clone();
        for _ in 0..rng.usize(1..4) {
            let start = rng.usize(..=bytes.len());
            let end = (start + pick(rng, &[0, 1, 1, 20])).min(bytes.len());
            let len = if rng.bool() { end - start } else { rng.usize(..3) };
            bytes.splice(start..end, noise(rng, len, b">@+;/,\tL \n\r\0A19=(\"%\xc2\xa0\xff"));
        }
        let letters = pick(rng, &[Letters::Residues, Letters::Printable, Letters::Bytes]);
        let options = ReadOptions { letters, ..keeping_all() };
        let whole = read_all(&bytes, options.clone()).ok();
        assert_eq!(read_trickling(&bytes, options, rng).ok(), whole, "{}", bytes.escape_ascii());
        assert!(whole.iter().flat_map(Batch::records).all(|record| record.is_sound()), "{}", bytes.escape_ascii());
    });
}

#[test]
fn qualities_and_annotations_come_only_on_request() {
    assert_eq!(qualities(FASTQ), ["@IIIII+I", ">III"]);
    for text in [FASTQ, GENBANK] {
        let batch = read_all(text.as_bytes(), Letters::Residues).unwrap();
        assert!(batch.records().all(|record| record.qualities.is_none() && record.annotations.is_none()));
    }
}
