//! The command line's readers: any bytes give sound records, or an error with a message.

#![no_main]

use circpm_cli::input::{CircularNames, Letters, ReadOptions, read_all};

/// The first byte picks what goes before the rest, so that every parser is reached without a corpus.
const OPENINGS: [&[u8]; 12] = [
    b"",
    b">",
    b"@",
    b"LOCUS       x 9 bp DNA circular\nFEATURES\n     CDS             ",
    b"ID   x; SV 1; circular; 9 BP.\nFT   CDS             ",
    b"##gff-version 3\nx\t.\tCDS\t",
    b"S\tx\tACGTACGTA\nL\tx\t+\tx\t",
    b"@HD\tVN:1.6\nx\t16\tx\t1\t9\t",
    b"BAM\x01\0\0\0\0\0\0\0\0",
    b"\t\0\0\0\x0eSnapGene\0\x01\0\x0f\0\x13\0\0\0\0\x0a\x01ACGTACGTA",
    b"ABIF\0\x65",
    b"\x28\xb5\x2f\xfd",
];
/// And what goes after it, since features are parsed only once their record's letters have come.
const ENDINGS: [&[u8]; 4] = [b"", b"\nORIGIN\n1 acgtacgta\n//\n", b"\nSQ\n acgtacgta\n//\n", b"\n>x\nACGTACGTA\n"];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, data @ ..] = data else { return };
    let (opening, ending) = (usize::from(choice & 15) % OPENINGS.len(), usize::from(choice >> 6));
    let file = [OPENINGS[opening], data, ENDINGS[ending]].concat();
    let letters = [Letters::Residues, Letters::Printable, Letters::Presumed, Letters::Bytes][usize::from(choice >> 4 & 3)];
    let options = ReadOptions { keeps_annotations: true, keeps_qualities: true, names_from_version: true, ..letters.into() };
    match read_all(&file, options) {
        Ok(batch) => assert!(batch.records().all(|record| record.is_sound())),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    let _ = CircularNames::read(data);
});
