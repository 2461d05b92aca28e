//! What `diff` and `rotate` share: the references that records are paired with, and the warnings about a record.

use std::ops::ControlFlow;
use std::sync::{Arc, Once, OnceLock};
use std::time::{Duration, Instant};

use circpm::{Alphabet, ErrorKind, Lap, Options, Placement, References, TrimOptions};
use circpm_cli::input::Record;
use indicatif::HumanCount;

use crate::args::{LetterArgs, Threshold};
use crate::console::Console;
use crate::failure::Result;
use crate::files::Input;
use crate::lettering::{Lettering, Role, is_nucleotides};
use crate::sequence::Sequence;
use crate::{progress, query, stop};

/// From this length on, one distance can take long enough to want all the threads, and a progress bar.
const LONG_RECORD: usize = 200_000;
/// A record with up to one edit in so many letters is surely paired with its own reference.
const CLOSE_ONE_IN: u64 = 10;
/// Long records have taken this long before advice is given.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Pairing {
    pub sequences: Vec<Sequence>,
    pub lettering: Lettering,
    references: References,
    /// For a long record that runs alone.
    threaded: OnceLock<circpm::Result<References>>,
    threads: usize,
    advice: Arc<Advice>,
}

/// What to say, once, when long records turn out to take long.
struct Advice {
    text: &'static str,
    console: Console,
    first_long_record: OnceLock<Instant>,
    given: Once,
}

impl Advice {
    fn give_if_due(&self) {
        if self.first_long_record.get().is_some_and(|began| began.elapsed() > PATIENCE) {
            self.given.call_once(|| self.console.note(self.text));
        }
    }
}

impl Pairing {
    pub fn read(
        file: &Input,
        letters: LetterArgs,
        threads: usize,
        advice: &'static str,
        console: &Console,
    ) -> Result<Self> {
        let sequences = query::read_patterns(file, letters, console)?;
        let lettering = letters.choose(sequences.iter(), Role::Circles, console)?;
        let advice =
            Advice { text: advice, console: console.clone(), first_long_record: OnceLock::new(), given: Once::new() };
        let advice = Arc::new(advice);
        let references = prepare(&sequences, lettering.options(), &advice, |_| stop::poll())?;
        Ok(Self { sequences, lettering, references, threaded: OnceLock::new(), threads, advice })
    }

    /// For calls that take about linear time.
    pub fn references(&self) -> &References {
        &self.references
    }

    /// For the exact distance of `record`. If it `is_alone`, no other is worked on meanwhile.
    pub fn references_for(&self, record: Record, is_alone: bool) -> Result<&References> {
        if record.letters.len() < LONG_RECORD {
            return Ok(&self.references);
        }
        self.advice.first_long_record.get_or_init(Instant::now);
        if !is_alone {
            return Ok(&self.references);
        }
        let options = self.lettering.options().threads(self.threads);
        let threaded = self.threaded.get_or_init(|| prepare(&self.sequences, options, &self.advice, progress::follow));
        Ok(threaded.as_ref().map_err(Clone::clone)?)
    }

    /// Why a record has no placement within `--max`.
    pub fn too_far(&self) -> String {
        match &self.sequences[..] {
            [only] => format!("it is further from '{}' than --max allows", only.name),
            _ => "it is further from every reference than --max allows".into(),
        }
    }

    /// What to say of a placement that may mislead. `advice` follows if it means nothing.
    pub fn warning(&self, record: Record, placement: &Placement, advice: &str) -> Result<Option<String>> {
        let (name, reference) = (record.name(), &self.sequences[placement.reference].name);
        let (has_choice, distance) = (self.sequences.len() > 1, HumanCount(placement.distance));
        // A long insertion or deletion costs an edit for each letter, and unrelated letters only half as much.
        if has_choice
            && placement.distance > record.letters.len() as u64 / CLOSE_ONE_IN
            && let Some(relative) = self.references.start_like(record.letters)?
            && relative.reference != placement.reference
        {
            let (other, shared) = (&self.sequences[relative.reference].name, HumanCount(relative.shared));
            return Ok(Some(format!(
                "{name}: '{reference}' is the closest reference, at {distance} edits, but it may come from '{other}', \
                 with which it shares about {shared} letters; to compare those two, give that reference alone"
            )));
        }
        let closest = if has_choice { ", the closest reference," } else { "" };
        Ok((!placement.is_related).then(|| {
            format!(
                "{name}: its distance of {distance} from '{reference}'{closest} is that of unrelated letters{advice}"
            )
        }))
    }
}

fn prepare(
    sequences: &[Sequence],
    options: Options,
    advice: &Arc<Advice>,
    poll: fn(circpm::Progress) -> ControlFlow<()>,
) -> circpm::Result<References> {
    let advice = Arc::clone(advice);
    let options = options.interrupt(move |progress| {
        advice.give_if_due();
        poll(progress)
    });
    References::new(&sequences.iter().map(|sequence| &sequence.letters).collect::<Vec<_>>(), &options)
}

/// `--max` for `record`, in edits.
pub fn max_edits(max: Option<Threshold>, record: Record) -> Option<u64> {
    max.map(|max| max.for_length(record.letters.len()) as u64)
}

/// What to say of nucleotides whose end repeats their beginning. A turn would bury the repeat in the middle.
pub fn overlap_warning(record: Record) -> Result<Option<String>> {
    /// Enough letters to tell nucleotides from a protein or a contour.
    const SAMPLE: usize = 1000;
    if !is_nucleotides(&record.letters[..record.letters.len().min(SAMPLE)]) {
        return Ok(None);
    }
    let options = Options::new().alphabet(Alphabet::Dna).interrupt(|_| stop::poll());
    let warning = |Lap { laps, overlap, .. }| {
        let (name, overlap) = (record.name(), HumanCount(overlap));
        format!(
            "{name}: its last {overlap} letters repeat its beginning ({laps:.2} laps); \
             if it runs past its own start, cut it with `circpm trim` first"
        )
    };
    match circpm::trim(record.letters, &TrimOptions::new(), &options) {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        lap => Ok(lap?.map(warning)),
    }
}
