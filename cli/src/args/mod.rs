//! The command line. Its doc comments are the help text and the man page. Flags are only ever added.

mod cluster;
mod consensus;
mod convert;
mod diff;
mod distance;
mod letters;
mod profile;
mod rotate;
mod run;
mod search;
mod threshold;
mod trim;

use clap::{Parser, Subcommand};

pub use cluster::*;
pub use consensus::*;
pub use convert::*;
pub use diff::*;
pub use distance::*;
pub use letters::*;
pub use profile::*;
pub use rotate::*;
pub use run::*;
pub use search::*;
pub use threshold::*;
pub use trim::*;

/// Search for, compare and rotate circular sequences.
///
/// circpm finds every place in a text that is within k edits or mismatches of any rotation of a pattern. It reads
/// FASTA, FASTQ, GenBank, EMBL, GFF3, GFA, SAM, BAM, SnapGene, ab1 and bare sequence text, plain or compressed with
/// gzip, zstd, xz or bzip2. Positions are 0-based and spans are half-open, as in BED.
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
    /// List what differs between each record and its reference
    Diff(DiffArgs),
    /// Cut each record that runs past its own start to one lap
    Trim(TrimArgs),
    /// Find the repeated unit of each rolling-circle read
    Consensus(ConsensusArgs),
    /// Group circles that are within a distance of a centre
    Cluster(ClusterArgs),
    /// Write any input as FASTA
    Convert(ConvertArgs),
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

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Cli::command().debug_assert();
    }
}
