//! The command line's readers: any bytes give records of letters alone, or an error with a message.

#![no_main]

use circpm_cli::input::{Letters, read_all};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for letters in [Letters::Residues, Letters::Printable, Letters::Presumed, Letters::Bytes] {
        match read_all(data, letters) {
            Ok(batch) => assert!(batch.records().all(|record| !record.letters.iter().any(u8::is_ascii_whitespace))),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
});
