//! Settles the alphabet and the strands of a run.
//!
//! A *stranger* is a letter that is no nucleotide code. A few of them must not cost a run its reverse strand, so
//! sequences are judged by what most of their letters are, and every judgement that is in doubt is a warning.

use circpm::{Alphabet, Options, Strands};
use circpm_cli::input::Letters;

use crate::args::{self, LetterArgs};
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::sequence::Sequence;
use crate::stop;

const BASES: &[u8] = b"ACGTU";
const CODES: &[u8] = b"ACGTUNRYSWKMBDHV";
const INOSINE: u8 = b'I';
/// Gaps, stops and masks, which come in runs and say nothing of what the other letters are.
const FILLERS: &[u8] = b"X-.*?~";

pub fn is_plain_dna(letters: &[u8]) -> bool {
    letters.iter().all(|letter| BASES.contains(&letter.to_ascii_uppercase()))
}

/// Whether `auto` takes `letters`, on their own, for nucleotides.
pub fn is_nucleotides(letters: &[u8]) -> bool {
    Composition::of(letters).is_nucleotides()
}

/// What to say of nucleotides that have strangers among them.
pub fn stranger_warning(name: &str, letters: &[u8]) -> Option<String> {
    is_nucleotides(letters).then(|| first_stranger(name, letters)).flatten()
}

fn first_stranger(name: &str, letters: &[u8]) -> Option<String> {
    let at = letters.iter().position(|letter| !CODES.contains(&letter.to_ascii_uppercase()))?;
    let stranger = letters[at].escape_ascii();
    Some(format!("'{name}' has '{stranger}' at position {at}, which is no nucleotide code and matches only itself"))
}

/// How often each letter occurs, in either case.
struct Composition([usize; 256]);

impl Composition {
    fn of(letters: &[u8]) -> Self {
        Self::of_all([letters])
    }

    fn of_all<'a>(sequences: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut counts = [0; 256];
        sequences.into_iter().flatten().for_each(|letter| counts[usize::from(letter.to_ascii_uppercase())] += 1);
        Self(counts)
    }

    fn count(&self, letters: &[u8]) -> usize {
        letters.iter().map(|&letter| self.0[usize::from(letter)]).sum()
    }

    fn len(&self) -> usize {
        self.0.iter().sum()
    }

    fn strangers(&self) -> usize {
        self.len() - self.count(CODES)
    }

    /// The share of A, C, G, T, U and N among the letters that are no fillers. In a protein it is about a quarter.
    fn share_of_bases(&self) -> f64 {
        (self.count(BASES) + self.count(b"N")) as f64 / (self.len() - self.count(FILLERS)).max(1) as f64
    }

    fn is_nucleotides(&self) -> bool {
        /// What is left in a degenerate primer, where every third letter or more is an inosine or an ambiguity code.
        const DEGENERATE_SHARE: f64 = 0.4;
        /// Hardly any peptide has so many.
        const PLAIN_SHARE: f64 = 0.75;
        /// Other strangers may be one, or one in this many letters.
        const LETTERS_PER_STRANGER: usize = 10;

        let others = self.strangers() - self.count(&[INOSINE]) - self.count(FILLERS);
        let are_few = others <= (self.len() / LETTERS_PER_STRANGER).max(1);
        let least_share = if others == 0 { DEGENERATE_SHARE } else { PLAIN_SHARE };
        self.strangers() == 0 || (are_few && self.share_of_bases() >= least_share)
    }

    /// Whether half of the letters or more are bases, whatever the others are.
    fn is_mostly_bases(&self) -> bool {
        self.share_of_bases() >= 0.5
    }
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

    /// Settles what `auto` and a missing `--strand` mean for `sequences`, and says so unless they are plain DNA.
    pub fn choose<'a>(
        self,
        sequences: impl Iterator<Item = &'a Sequence>,
        role: Role,
        console: &Console,
    ) -> Result<Lettering> {
        let sequences: Vec<&Sequence> = sequences.collect();
        self.with(self.named_alphabet().unwrap_or_else(|| automatic(&sequences, role, console)))
    }

    /// As [`choose`](Self::choose). Inosine pairs with any base, so among nucleotides it becomes N.
    pub fn choose_for_patterns(self, patterns: &mut [Sequence], console: &Console) -> Result<Lettering> {
        let is_inosine = |letter: &u8| letter.eq_ignore_ascii_case(&INOSINE);
        let named = self.named_alphabet();
        if !matches!(named, Some(Alphabet::Caseless | Alphabet::Bytes)) {
            drop_protected_bonds(patterns, console);
            warn_of_lone_sugar(patterns, console);
        }
        let is_converted = named.map_or_else(
            || are_nucleotides(&patterns.iter().collect::<Vec<_>>()),
            |alphabet| alphabet == Alphabet::Iupac,
        );
        let holders = patterns.iter_mut().filter(|pattern| pattern.letters.iter().any(is_inosine));
        let mut holders: Vec<&mut Sequence> = holders.collect();
        if is_converted {
            // A peptide among primers keeps its isoleucines.
            holders.retain(|pattern| named.is_some() || is_nucleotides(&pattern.letters));
            let letters = holders.iter_mut().flat_map(|pattern| &mut pattern.letters);
            letters.filter(|letter| is_inosine(letter)).for_each(|letter| *letter = b'N');
        }
        if let [first, others @ ..] = &holders[..] {
            let subject = format!("'{}' has inosine (I){}", first.name, as_do(others.len()));
            if is_converted {
                console.warn(&format!(
                    "{subject}: it matches any base, as N does; for a peptide, use --alphabet caseless"
                ));
            } else if named == Some(Alphabet::Dna) {
                console.warn(&format!("{subject}: it matches only I, but with --alphabet iupac any base"));
            }
        }
        self.choose(patterns.iter(), Role::Patterns, console)
    }

    /// The choice for one circle on its own. See [`stranger_warning`].
    pub fn choose_for(self, circle: &[u8]) -> Result<Lettering> {
        let fitting = || if is_nucleotides(circle) { Alphabet::Dna } else { Alphabet::Caseless };
        self.with(self.named_alphabet().unwrap_or_else(fitting))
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

/// Drops an asterisk next to the first or last base, as in Illumina's `…GATC*T`. The reader leaves one that stands
/// alone, since in a text it may be a stray letter.
fn drop_protected_bonds(patterns: &mut [Sequence], console: &Console) {
    let mut first = None;
    for Sequence { name, letters, .. } in patterns {
        let len = letters.len();
        for at in [len.saturating_sub(2), 1] {
            if (1..letters.len().saturating_sub(1)).contains(&at) && letters[at] == b'*' && is_nucleotides(letters) {
                letters.remove(at);
            }
        }
        first = first.or((letters.len() < len).then_some(name));
    }
    if let Some(name) = first {
        console.warn(&format!("a '*' next to an end of a pattern, as in '{name}', is read as a bond and not a letter"));
    }
}

/// Vendors write one RNA base as `rA`, and papers set off an ambiguity code in the same way. The reader keeps it.
fn warn_of_lone_sugar(patterns: &[Sequence], console: &Console) {
    let doubt = |Sequence { name, letters, .. }: &Sequence| {
        let at = letters.iter().position(u8::is_ascii_lowercase)?;
        let [mark @ (b'r' | b'm' | b'd'), base, rest @ ..] = &letters[at..] else { return None };
        let (is_lone, mark) = (!rest.iter().any(u8::is_ascii_lowercase), char::from(*mark));
        (is_lone && BASES.contains(base) && is_nucleotides(letters)).then(|| {
            format!(
                "'{name}' has '{mark}{}', which is read as two letters; if the '{mark}' names a sugar, leave it out",
                char::from(*base)
            )
        })
    };
    patterns.iter().find_map(doubt).inspect(|doubt| console.warn(doubt));
}

/// Whether each of `sequences` is nucleotides, or all their letters together are.
fn are_nucleotides(sequences: &[&Sequence]) -> bool {
    let letters = || sequences.iter().map(|sequence| &sequence.letters[..]);
    Composition::of_all(letters()).is_nucleotides() || letters().all(is_nucleotides)
}

/// The alphabet that `auto` gives `sequences`.
fn automatic(sequences: &[&Sequence], role: Role, console: &Console) -> Alphabet {
    let having = |test: fn(&Composition) -> bool| {
        sequences.iter().copied().filter(move |sequence| test(&Composition::of(&sequence.letters)))
    };
    if !are_nucleotides(sequences) {
        let cause = having(|letters| !letters.is_nucleotides()).next().map_or("", |sequence| &sequence.name);
        let choice = format!("using --alphabet caseless, because '{cause}' is not nucleotides: forward strand only");
        match having(|letters| letters.is_nucleotides() || letters.is_mostly_bases()).next() {
            Some(Sequence { name, .. }) => console.warn(&format!(
                "{choice}, though '{name}' looks like nucleotides; for its reverse strand, use --alphabet dna or iupac"
            )),
            None => console.note(&choice),
        }
        return Alphabet::Caseless;
    }
    let mut odd = having(|letters| letters.strangers() > 0);
    if let Some(warning) = odd.next().and_then(|first| first_stranger(&first.name, &first.letters)) {
        let others = Some(odd.count() as u64).filter(|&count| count > 0);
        let others = others.map(|count| format!(" ({} such letters too)", counted(count, "other has", "others have")));
        let advice = "all are taken as nucleotides, or else use --alphabet caseless";
        console.warn(&format!("{warning}{}; {advice}", others.unwrap_or_default()));
    }
    let ambiguous = || having(|letters| letters.count(CODES) > letters.count(BASES)).next();
    let Some(Sequence { name, .. }) = (role == Role::Patterns).then(ambiguous).flatten() else { return Alphabet::Dna };
    console.note(&format!("using --alphabet iupac, because '{name}' has ambiguity codes"));
    Alphabet::Iupac
}

fn as_do(others: usize) -> String {
    if others == 0 { String::new() } else { format!(", like {}", counted(others as u64, "other", "others")) }
}

impl Lettering {
    /// Options whose calls stop on Ctrl-C.
    pub fn options(self) -> Options {
        Options::new().alphabet(self.alphabet).strands(self.strands).interrupt(|_| stop::poll())
    }
}
