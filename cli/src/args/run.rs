//! The flags that say how input is read and where output goes.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use clap::{Args, ValueEnum};

use circpm_cli::input::{self, CircularNames, Record};

#[derive(Args)]
pub struct RunArgs {
    /// The threads to use; 0 is one for each core. The output does not depend on it
    #[arg(short, long, value_name = "THREADS", default_value_t = 0)]
    #[arg(value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=circpm::limits::MAX_THREADS as u64))]
    threads: usize,
    /// Write here instead of to standard output. The file appears only when it is complete
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub reading: ReadingArgs,
}

#[derive(Args, Clone)]
pub struct ReadingArgs {
    /// Which records are circles: Flye's assembly_info.txt, or a file with one name on each line
    #[arg(long, value_name = "FILE")]
    pub circular_names: Option<PathBuf>,
    /// Name GenBank and EMBL records by their VERSION (NC_001422.1), not by their LOCUS or ID
    #[arg(long)]
    pub name_by_version: bool,
    /// The list is read once for all inputs, since it may be a pipe.
    #[arg(skip)]
    pub loaded_names: Arc<OnceLock<Arc<CircularNames>>>,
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
pub enum Topology {
    /// Circular where the file, an assembler's mark in the header or --circular-names says so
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
