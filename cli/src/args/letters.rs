//! The flags that give patterns, and say how letters compare.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct PatternArgs {
    /// The pattern's letters, or an oligo as its vendor writes it
    #[arg(short, long, value_name = "SEQUENCE", value_hint = clap::ValueHint::Other)]
    pub pattern: Option<OsString>,
    /// A file of patterns, one for each record
    #[arg(short = 'f', long, value_name = "PATTERNS")]
    pub pattern_file: Option<PathBuf>,
}

#[derive(Args, Clone, Copy)]
pub struct LetterArgs {
    /// Which letters match
    #[arg(long, value_enum, default_value_t)]
    pub alphabet: Alphabet,
    /// The strands to try [default: both for nucleotides, otherwise forward]
    #[arg(long, value_enum)]
    pub strand: Option<Strands>,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Metric {
    /// Substitutions, insertions and deletions
    #[default]
    Edit,
    /// Substitutions only
    Hamming,
}

impl From<Metric> for circpm::Metric {
    fn from(metric: Metric) -> Self {
        match metric {
            Metric::Edit => Self::Edit,
            Metric::Hamming => Self::Hamming,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Alphabet {
    /// The first of dna, iupac and caseless that fits, a few odd letters aside; whole circles are never iupac
    #[default]
    Auto,
    /// Case is ignored and U is T; N matches only N
    Dna,
    /// As dna, and an ambiguity code in the pattern matches the bases it stands for
    Iupac,
    /// Case is ignored: for proteins and prose. When named, it takes punctuation as letters
    Caseless,
    /// Letters match only themselves, and digits are letters
    Bytes,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Strands {
    Both,
    Forward,
    Reverse,
}
