//! Reads what a command asks about: patterns, anchors, references and the circles to compare.

use std::ffi::OsStr;
use std::path::Path;

use circpm_cli::input::{self, Record};

use crate::args::{self, LetterArgs, PatternArgs, RunArgs};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::files::{COMPRESSED_ENDINGS, Input};
use crate::lettering::is_plain_dna;
use crate::output::names::Namesakes;
use crate::sequence::Sequence;

/// The records of `input`. Empty ones are left out, with a warning.
pub fn read_sequences(input: &Input, letters: LetterArgs, console: &Console) -> Result<Vec<Sequence>> {
    let batch = input.read_whole(letters.reading(None), console)?;
    Namesakes::default().check(batch.records().map(|record| record.name()), console);
    let is_kept = |record: &Record| {
        if record.letters.is_empty() {
            console.warn(&format!("{input}: record '{}' is empty and is left out", record.name()));
        }
        !record.letters.is_empty()
    };
    Ok(batch.records().filter(is_kept).map(Sequence::from).collect())
}

/// As [`read_sequences`], for a file that must hold at least one.
pub fn read_patterns(input: &Input, letters: LetterArgs, console: &Console) -> Result<Vec<Sequence>> {
    let patterns = read_sequences(input, letters, console)?;
    if patterns.is_empty() { Err(Failure::in_file(input, "there is no sequence in it")) } else { Ok(patterns) }
}

impl PatternArgs {
    /// The file of `-f`.
    pub fn input(&self, run: &RunArgs) -> Result<Option<Input>> {
        let Some(path) = &self.pattern_file else { return Ok(None) };
        let name = path.as_os_str().as_encoded_bytes();
        if name.len() > 1 && is_plain_dna(name) && !path.exists() {
            return Err(Failure::usage(format!("there is no file '{}'; to give a sequence, use -p", path.display())));
        }
        Ok(Some(Input::new(path, run)))
    }

    pub fn read(&self, run: &RunArgs, letters: LetterArgs, console: &Console) -> Result<Vec<Sequence>> {
        if let Some(input) = self.input(run)? {
            return read_patterns(&input, letters, console);
        }
        let typed = self.pattern.as_deref().unwrap_or_default();
        if letters.alphabet != args::Alphabet::Bytes && looks_like_file(typed) {
            let typed = typed.display();
            return Err(Failure::usage(format!("-p takes the letters themselves; to read '{typed}', use -f {typed}")));
        }
        let cleaned = input::clean(typed.as_encoded_bytes(), letters.reading(None));
        match cleaned.map_err(|error| Failure::usage(format!("-p: {error}")))? {
            letters if letters.is_empty() => Err(Failure::usage("the pattern of -p has no letters")),
            letters => Ok(vec![Sequence { name: "pattern".into(), letters, ..Sequence::default() }]),
        }
    }
}

fn looks_like_file(typed: &OsStr) -> bool {
    const ENDINGS: &str =
        "fa fas fasta fna faa fsa fq fastq gb gbk gbff genbank ape seq txt dna gfa sam bam embl gff gff3 ab1";
    let (path, bytes) = (Path::new(typed), typed.as_encoded_bytes());
    let extension = path.extension().unwrap_or_default();
    // Vendors put an oligo's modifications between slashes.
    (bytes.contains(&b'/') && input::bases_of_oligo(bytes).is_none())
        || ENDINGS.split(' ').chain(COMPRESSED_ENDINGS).any(|known| extension.eq_ignore_ascii_case(known))
        || (!is_plain_dna(bytes) && path.is_file())
}
