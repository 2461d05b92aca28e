//! The flags of `circpm convert`.

use std::path::PathBuf;

use clap::Args;

use super::{Alphabet, RunArgs};

#[derive(Args)]
#[command(after_help = "\
It reads FASTA, FASTQ, GenBank, EMBL, GFF3 with ##FASTA, GFA, SAM, BAM, SnapGene, ab1 and bare text, and shows what \
every other command sees in them. A known topology goes into the header as circular=true or circular=false.

Examples:
  A folder of plasmid maps, each named after its file:
    circpm convert maps/*.dna -o maps.fa
  Flye's contigs, with their topology:
    circpm convert --circular-names assembly_info.txt assembly.fasta")]
pub struct ConvertArgs {
    /// Which characters are letters: caseless keeps punctuation, and bytes digits too
    #[arg(long, value_enum, default_value_t, hide_possible_values = true)]
    pub alphabet: Alphabet,
    #[command(flatten)]
    pub frames: FrameArgs,
    #[command(flatten)]
    pub run: RunArgs,
    /// The files to convert; '-' or none is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

/// For the Python package alone. These may change with it.
#[derive(Args)]
pub struct FrameArgs {
    /// Standard input is this file, and its records are written as frames.
    #[arg(long, hide = true, conflicts_with_all = ["files", "output"])]
    pub frames_of: Option<PathBuf>,
    #[arg(long, hide = true, requires = "frames_of")]
    pub with_features: bool,
    #[arg(long, hide = true, requires = "frames_of")]
    pub with_qualities: bool,
}
