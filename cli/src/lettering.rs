//! Settles the alphabet and the strands of a run.

use circpm::{Alphabet, Options, Strands};
use circpm_cli::input::Letters;

use crate::args::{self, LetterArgs};
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::sequence::Sequence;
use crate::stop;

fn is_among(letters: &[u8], allowed: &[u8]) -> bool {
    letters.iter().all(|letter| allowed.contains(&letter.to_ascii_uppercase()))
}

pub fn is_plain_dna(letters: &[u8]) -> bool {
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
    /// How to read sequences. `automatic` is what `auto` has chosen, if it has.
    pub fn reading(self, automatic: Option<Alphabet>) -> Letters {
        match (self.named_alphabet(), automatic) {
            (Some(Alphabet::Bytes), _) => Letters::Bytes,
            (Some(Alphabet::Caseless), _) => Letters::Printable,
            (None, None | Some(Alphabet::Caseless)) => Letters::Presumed,
            _ => Letters::Residues,
        }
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

impl Lettering {
    /// Options whose calls stop on Ctrl-C.
    pub fn options(self) -> Options {
        Options::new().alphabet(self.alphabet).strands(self.strands).interrupt(|_| stop::poll())
    }
}
