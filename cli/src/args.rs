//! The command line. Its doc comments are the help text and the man page. Flags are only ever added.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

use circpm_cli::input::{self, Record};
use clap::{Args, Parser, Subcommand, ValueEnum};

/// Search for, compare and rotate circular sequences.
///
/// circpm finds every place in a text that is within k edits or mismatches of any rotation of a pattern. It reads
/// FASTA, FASTQ, GenBank and bare sequence text, plain or compressed with gzip, zstd, xz or bzip2. Positions are
/// 0-based and spans are half-open, as in BED.
///
/// Exit status: 0 when the job ran, whether or not it found anything; 1 when input or output failed; 2 for a wrong
/// call.
#[derive(Parser)]
#[command(
    name = "circpm",
    version,
    max_term_width = 120,
    after_help = "\
Examples:
  circpm search -f plasmid.gb -k 2% assembly.fa.gz
  circpm distance --format phylip mitochondria.fa
  circpm rotate --reference MT-human.fa MT-orang.fa
  circpm profile -f monomer.fa read.fa --plot profile.svg"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Say nothing on standard error but warnings and errors
    #[arg(short, long, global = true, display_order = 100)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find every rotation of a pattern, within k edits or mismatches
    Search(SearchArgs),
    /// Measure the cyclic distance between whole sequences
    Distance(DistanceArgs),
    /// Turn and flip circles to a common origin
    Rotate(RotateArgs),
    /// Give the least Hamming distance to any rotation at each position, as bedGraph
    Profile(ProfileArgs),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  A plasmid in an assembly, wherever it was cut open:
    circpm search -f plasmid.gb -k 2% assembly.fa.gz
  A primer on a plasmid, across the origin too, as an alignment:
    circpm search -p GTAAAACGACGGCCAGT -k 2 --linear-pattern --format pretty plasmid.gb
  Each copy in rolling-circle reads, as BED:
    circpm search -f template.fa -k 15% --report copies --format bed reads.fq.gz")]
pub struct SearchArgs {
    #[command(flatten)]
    pub patterns: PatternArgs,
    /// The most edits or mismatches: a number, or a percentage of each pattern's length, rounded down
    #[arg(short, value_name = "N|N%", default_value = "0", allow_negative_numbers = true)]
    pub k: Threshold,
    /// How distance is measured
    #[arg(long, value_enum, default_value_t)]
    pub metric: Metric,
    /// What a row stands for
    #[arg(long, value_enum, default_value_t)]
    pub report: Report,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Whether texts are circles, so that a match may cross the origin
    #[arg(long, value_enum, default_value_t)]
    pub topology: Topology,
    /// Do not rotate the pattern: for a primer or a gene
    #[arg(long)]
    pub linear_pattern: bool,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: SearchFormat,
    /// Add each match's alignment as a CIGAR that reads along the text
    #[arg(long)]
    pub cigar: bool,
    /// Also draw the loci along each text
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunArgs,
    /// The texts; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  Two genomes, whatever their origins and strands:
    circpm distance MT-human.fa MT-orang.fa
  A matrix for a tree:
    circpm distance --format phylip mitochondria.fa
  Only the pairs that are nearly the same:
    circpm distance --max 10 viroids.fa")]
pub struct DistanceArgs {
    /// How distance is measured
    #[arg(long, value_enum, default_value_t)]
    pub metric: Metric,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Leave out pairs that are further apart, which is also faster
    #[arg(long, value_name = "N")]
    pub max: Option<u64>,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: DistanceFormat,
    #[command(flatten)]
    pub run: RunArgs,
    /// The records that are rotated; '-' is standard input
    pub a: PathBuf,
    /// The records that they are compared with; without it, all pairs of A
    pub b: Option<PathBuf>,
}

#[derive(Args)]
#[command(after_help = "\
Each record's strand, shift and distance go to standard error. The shift is how many letters moved from the front to \
the back; on strand '-' the result was then reverse-complemented.

Examples:
  Every genome to the origin and strand of a reference:
    circpm rotate --reference MT-human.fa mitochondria.fa
  Every chromosome to start at a gene:
    circpm rotate --anchor dnaA.fa -k 10% assembly.fa
  One spelling for each circle, to find duplicates:
    circpm rotate --canonical viroids.fa")]
pub struct RotateArgs {
    #[command(flatten)]
    pub origin: OriginArgs,
    /// With --anchor, the most edits: a number, or a percentage of each anchor's length [default: 0]
    #[arg(short, value_name = "N|N%", conflicts_with_all = ["reference", "canonical"], allow_negative_numbers = true)]
    pub k: Option<Threshold>,
    /// With --reference, leave a record as it is if it is more edits away than this
    #[arg(long, value_name = "N", conflicts_with_all = ["anchor", "canonical"])]
    pub max: Option<u64>,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Which records are circles
    #[arg(long, value_enum, default_value_t)]
    pub topology: RotateTopology,
    #[command(flatten)]
    pub run: RunArgs,
    /// The records to turn; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct OriginArgs {
    /// Turn each record to its least edit distance from the one record in this file
    #[arg(long, value_name = "FILE")]
    pub reference: Option<PathBuf>,
    /// Start each record at the best match of any record in this file
    #[arg(long, value_name = "FILE")]
    pub anchor: Option<PathBuf>,
    /// Turn each record to its alphabetically least rotation
    #[arg(long)]
    pub canonical: bool,
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  Where a satellite array is closest to its monomer, as a track and a picture:
    circpm profile -f monomer.fa array.fa -o array.bedgraph --plot array.svg")]
pub struct ProfileArgs {
    #[command(flatten)]
    pub patterns: PatternArgs,
    #[command(flatten)]
    pub letters: LetterArgs,
    /// Whether texts are circles, so that a window may cross the origin
    #[arg(long, value_enum, default_value_t)]
    pub topology: Topology,
    /// Also draw each text's profile as a curve
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,
    #[command(flatten)]
    pub run: RunArgs,
    /// The texts; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct PatternArgs {
    /// The pattern's letters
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

#[derive(Args)]
pub struct RunArgs {
    /// The threads to use; 0 is one for each core. The output does not depend on it
    #[arg(short, long, value_name = "THREADS", default_value_t = 0)]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=circpm::limits::MAX_THREADS as u64))]
    threads: usize,
    /// Write here instead of to standard output. The file appears only when it is complete
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl RunArgs {
    /// At least 1.
    pub fn threads(&self) -> usize {
        match self.threads {
            0 => std::thread::available_parallelism().map_or(1, usize::from).min(circpm::limits::MAX_THREADS),
            threads => threads,
        }
    }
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
pub enum Report {
    /// A group of neighbouring starts, with its best match: one row for one copy
    #[default]
    Loci,
    /// Every start, with its best match
    Matches,
    /// A run of consecutive starts
    Starts,
    /// The best match in each text
    Best,
    /// Matches that do not overlap: one row for each copy in a tandem array
    Copies,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Alphabet {
    /// The first of dna, iupac and caseless that fits the patterns; whole circles are never iupac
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

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Topology {
    /// Circular where a GenBank LOCUS line says so, or a header holds circular=true
    #[default]
    Auto,
    /// No text is a circle
    Linear,
    /// Every text is a circle
    Circular,
}

impl Topology {
    pub fn is_circular(self, record: &Record) -> bool {
        match self {
            Self::Auto => record.topology == input::Topology::Circular,
            Self::Linear => false,
            Self::Circular => true,
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum RotateTopology {
    /// All but those that a GenBank LOCUS line or circular=false marks as linear
    #[default]
    Auto,
    /// All
    Circular,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum SearchFormat {
    /// Tab-separated columns under a header line
    #[default]
    Tsv,
    /// BED6, with the distance as the score; a match across the origin takes two lines
    Bed,
    /// PAF, with the rotated pattern as the query, and NM and cg tags
    Paf,
    /// One JSON object to a line, with the columns of tsv as keys
    Jsonl,
    /// Alignments for people to read
    Pretty,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum DistanceFormat {
    /// Tab-separated columns under a header line
    #[default]
    Tsv,
    /// One JSON object to a line, with the columns of tsv as keys
    Jsonl,
    /// A square matrix of all pairs of A
    Phylip,
}

/// The value of `-k`. A percentage is kept as a fraction of integers, so that 29% of 100 is 29 and not 28.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Threshold {
    Absolute(usize),
    Share { numerator: u64, denominator: u64 },
}

impl Threshold {
    pub fn for_length(self, m: usize) -> usize {
        match self {
            Self::Absolute(k) => k,
            Self::Share { numerator, denominator } => (m as u128 * numerator as u128 / denominator as u128) as usize,
        }
    }
}

impl FromStr for Threshold {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "give a whole number such as 3, or a percentage such as 2.5%";
        let Some(percent) = text.strip_suffix('%') else {
            return text.parse().map(Self::Absolute).map_err(|_| EXPECTED);
        };
        let (whole, decimals) = percent.split_once('.').unwrap_or((percent, ""));
        let numerator: u64 = format!("{whole}{decimals}").parse().map_err(|_| EXPECTED)?;
        let denominator = 10u64.checked_pow(decimals.len() as u32 + 2).ok_or(EXPECTED)?;
        if numerator >= denominator {
            return Err("a percentage must be below 100");
        }
        Ok(Self::Share { numerator, denominator })
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Cli::command().debug_assert();
    }

    #[test]
    fn percentages_are_exact_and_round_down() {
        let k = |text: &str, m| text.parse::<Threshold>().map(|threshold| threshold.for_length(m)).ok();
        assert_eq!(k("7", 100), Some(7));
        assert_eq!(k("29%", 100), Some(29));
        assert_eq!(k("10%", 19), Some(1));
        assert_eq!(k("2.5%", 1000), Some(25));
        assert_eq!(k(".5%", 399), Some(1));
        for wrong in ["", "%", "-1", "0.1", "100%", "1.2.3%", "x%", "0.00000000000000000000001%"] {
            assert_eq!(k(wrong, 100), None, "{wrong}");
        }
    }
}
