//! What the commands share in setting up a question: patterns, alphabet, strands and topology.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::Path;

use circpm::{Alphabet, Matcher, Metric, Options, Pattern, Strands};
use circpm_cli::input::{self, Batch, Letters, Record, Topology};

use crate::args::{self, LetterArgs, PatternArgs, Threshold};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::pipeline;

/// A pattern, or a circle to compare.
pub struct Sequence {
    pub name: String,
    pub letters: Vec<u8>,
}

/// The records of `input`. Empty ones are left out, with a warning.
pub fn read_sequences(input: &Input, letters: LetterArgs, console: &Console) -> Result<Vec<Sequence>> {
    let batch: Batch = input.read_all(letters.before_choice())?;
    let is_kept = |record: &Record| {
        if record.letters.is_empty() {
            console.warn(&format!("{input}: record '{}' is empty and is left out", record.name()));
        }
        !record.letters.is_empty()
    };
    let sequence = |record: Record| Sequence { name: record.name().into(), letters: record.letters.into() };
    Ok(batch.records().filter(is_kept).map(sequence).collect())
}

/// As [`read_sequences`], for a file that must hold at least one.
pub fn read_patterns(input: &Input, letters: LetterArgs, console: &Console) -> Result<Vec<Sequence>> {
    let patterns = read_sequences(input, letters, console)?;
    if patterns.is_empty() { Err(Failure::in_file(input, "there is no sequence in it")) } else { Ok(patterns) }
}

impl PatternArgs {
    /// The file of `-f`.
    pub fn input(&self) -> Result<Option<Input>> {
        let Some(path) = &self.pattern_file else { return Ok(None) };
        let name = path.as_os_str().as_encoded_bytes();
        if name.len() > 1 && is_plain_dna(name) && !path.exists() {
            return Err(Failure::usage(format!("there is no file '{}'; to give a sequence, use -p", path.display())));
        }
        Ok(Some(Input::new(path)))
    }

    pub fn read(&self, letters: LetterArgs, console: &Console) -> Result<Vec<Sequence>> {
        if let Some(input) = self.input()? {
            return read_patterns(&input, letters, console);
        }
        let typed = self.pattern.as_deref().unwrap_or_default();
        let is_bytes = letters.alphabet == args::Alphabet::Bytes;
        if !is_bytes && looks_like_file(typed) {
            let typed = typed.display();
            return Err(Failure::usage(format!("-p takes the letters themselves; to read '{typed}', use -f {typed}")));
        }
        let cleaned =
            input::clean(typed.as_encoded_bytes(), if is_bytes { Letters::Bytes } else { Letters::Printable });
        match cleaned.map_err(|error| Failure::usage(format!("-p: {error}")))? {
            letters if letters.is_empty() => Err(Failure::usage("the pattern of -p has no letters")),
            letters => Ok(vec![Sequence { name: "pattern".into(), letters }]),
        }
    }
}

fn looks_like_file(typed: &OsStr) -> bool {
    const EXTENSIONS: &str = "fa fas fasta fna faa fsa fq fastq gb gbk gbff genbank ape seq txt gz bgz zst xz bz2";
    let (path, bytes) = (Path::new(typed), typed.as_encoded_bytes());
    let extension = path.extension().unwrap_or_default();
    bytes.contains(&b'/')
        || EXTENSIONS.split(' ').any(|known| extension.eq_ignore_ascii_case(known))
        || (!is_plain_dna(bytes) && path.is_file())
}

fn is_among(letters: &[u8], allowed: &[u8]) -> bool {
    letters.iter().all(|letter| allowed.contains(&letter.to_ascii_uppercase()))
}

fn is_plain_dna(letters: &[u8]) -> bool {
    is_among(letters, b"ACGTU")
}

/// What the sequences that choose the alphabet are used as.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Patterns,
    /// Compared whole. A run of N in an assembly must not match everything, so they never choose IUPAC.
    Circles,
}

/// The alphabet and strands of a run.
#[derive(Clone, Copy)]
pub struct Lettering {
    pub alphabet: Alphabet,
    pub strands: Strands,
}

impl LetterArgs {
    /// How to read sequences while the alphabet may still be open.
    pub fn before_choice(self) -> Letters {
        self.named_alphabet().map_or(Letters::Residues, letters_of)
    }

    fn named_alphabet(self) -> Option<Alphabet> {
        match self.alphabet {
            args::Alphabet::Auto => None,
            args::Alphabet::Dna => Some(Alphabet::Dna),
            args::Alphabet::Iupac => Some(Alphabet::Iupac),
            args::Alphabet::Caseless => Some(Alphabet::Caseless),
            args::Alphabet::Bytes => Some(Alphabet::Bytes),
        }
    }

    /// Settles what `auto` and a missing `--strand` mean for `sequences`, and says so if that is not DNA.
    pub fn choose<'a>(
        self,
        sequences: impl Iterator<Item = &'a Sequence> + Clone,
        role: Role,
        console: &Console,
    ) -> Result<Lettering> {
        let first_needing = |alphabet| sequences.clone().find(|sequence| fitting(&sequence.letters, role) == alphabet);
        let reasons = [
            (Alphabet::Caseless, "caseless", "is not nucleotides: forward strand only"),
            (Alphabet::Iupac, "iupac", "has ambiguity codes"),
        ];
        if self.alphabet == args::Alphabet::Auto {
            for (alphabet, name, reason) in reasons {
                if let Some(sequence) = first_needing(alphabet) {
                    console.note(&format!("using --alphabet {name}, because '{}' {reason}", sequence.name));
                    return self.with(alphabet);
                }
            }
        }
        self.with(Alphabet::Dna)
    }

    /// The choice for one circle on its own.
    pub fn choose_for(self, circle: &[u8]) -> Result<Lettering> {
        self.with(self.named_alphabet().unwrap_or_else(|| fitting(circle, Role::Circles)))
    }

    fn with(self, automatic: Alphabet) -> Result<Lettering> {
        let alphabet = self.named_alphabet().unwrap_or(automatic);
        let strands = match (self.strand, matches!(alphabet, Alphabet::Dna | Alphabet::Iupac)) {
            (Some(args::Strands::Forward), _) | (None, false) => Strands::Forward,
            (Some(args::Strands::Both) | None, true) => Strands::Both,
            (Some(args::Strands::Reverse), true) => Strands::Reverse,
            (Some(_), false) => {
                let advice = "only nucleotides have a reverse strand; use --strand forward, or --alphabet dna or iupac";
                return Err(Failure::usage(advice));
            }
        };
        Ok(Lettering { alphabet, strands })
    }
}

/// The alphabet that `auto` gives one sequence.
fn fitting(letters: &[u8], role: Role) -> Alphabet {
    if !is_among(letters, b"ACGTUNRYSWKMBDHV") {
        Alphabet::Caseless
    } else if role == Role::Circles || is_plain_dna(letters) {
        Alphabet::Dna
    } else {
        Alphabet::Iupac
    }
}

fn letters_of(alphabet: Alphabet) -> Letters {
    match alphabet {
        Alphabet::Bytes => Letters::Bytes,
        Alphabet::Caseless => Letters::Printable,
        _ => Letters::Residues,
    }
}

impl Lettering {
    /// How to read the texts.
    pub fn letters(self) -> Letters {
        letters_of(self.alphabet)
    }

    /// Options whose calls stop on Ctrl-C.
    pub fn options(self) -> Options {
        Options::new().alphabet(self.alphabet).strands(self.strands).interrupt(pipeline::obey)
    }
}

/// As [`compile`], with advice if k is too large.
pub fn matcher(patterns: &[Sequence], metric: Metric, threshold: Threshold, options: &Options) -> Result<Matcher> {
    for Sequence { name, letters } in patterns {
        let (m, k) = (letters.len(), threshold.for_length(letters.len()));
        if k >= m {
            return Err(Failure::usage(format!(
                "-k {k} is too large for '{name}', whose length is {m}: it would match everywhere; \
                 use at most -k {}, or a percentage such as -k 10%",
                m - 1
            )));
        }
    }
    Ok(compile(patterns, metric, threshold, options)?)
}

pub fn compile(
    patterns: &[Sequence],
    metric: Metric,
    threshold: Threshold,
    options: &Options,
) -> circpm::Result<Matcher> {
    let letters = patterns.iter().map(|pattern| &pattern.letters);
    let set: Vec<Pattern> = letters.map(|letters| Pattern::new(letters, threshold.for_length(letters.len()))).collect();
    Matcher::new_many(&set, metric, options)
}

impl args::Topology {
    pub fn is_circular(self, record: &Record) -> bool {
        match self {
            Self::Auto => record.topology == Topology::Circular,
            Self::Linear => false,
            Self::Circular => true,
        }
    }
}

/// The letters at `span` of `circle` read round and round. `circle` is not empty.
pub fn around(circle: &[u8], span: std::ops::Range<usize>) -> Cow<'_, [u8]> {
    let wrapped = || circle.iter().cycle().skip(span.start % circle.len()).take(span.len()).copied().collect();
    circle.get(span.clone()).map_or_else(wrapped, Cow::from)
}
