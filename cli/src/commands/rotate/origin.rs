//! What decides where a circle starts.

use circpm::{Alphabet, Anchor, AnchorMatch, Anchors, Options, Orientation, SharedStart, Strand, Strands};
use circpm_cli::input::Record;

use super::Turn;
use crate::args::{self, LetterArgs, RotateArgs, Threshold};
use crate::commands::diff::pairing::{Pairing, max_edits};
use crate::commands::distance;
use crate::console::Console;
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::lettering::{Lettering, Role, is_nucleotides, stranger_warning};
use crate::query;
use crate::sequence::Sequence;

const ADVICE: &str = "the exact distance of long circles that are far apart takes a while; \
                      --start-like in place of --reference finds their start without it";
/// Without `-k`, a protein of this many residues may differ in half of them. Chance gives about two in three, even in
/// the six frames of a chromosome, but comes closer to a shorter protein.
const SHORTEST_TOLERANT_PROTEIN: usize = 100;
/// Without `-k`, a shorter protein of this many residues may differ in one, since a start codon GTG or TTG does not
/// translate to its methionine. Chance gives that in fewer than one chromosome in a million.
const SHORTEST_GENE_PRODUCT: usize = 15;
/// Chance does not come within a quarter of an anchor of this many letters, even in a chromosome.
const SHORTEST_SAFE_ANCHOR: usize = 100;

pub(super) struct Placed {
    pub(super) turn: Turn,
    /// What chose this turn, each detail after a comma.
    pub(super) details: String,
    pub(super) warning: Option<String>,
}

/// A turn, or why there is none.
pub(super) type Placement = std::result::Result<Placed, String>;

fn placed(strand: Strand, rotation: u64, details: String) -> Placed {
    Placed { turn: Turn { strand, shift: rotation as usize }, details, warning: None }
}

pub(super) enum Origin {
    Reference { pairing: Pairing, max: Option<Threshold> },
    StartLike(Pairing),
    Anchors(AnchorSets),
    Canonical(LetterArgs),
    Shift { shift: i64, flips: bool, letters: LetterArgs },
}

impl Origin {
    /// `guide` is the file of the references or of the anchors.
    pub(super) fn new(args: &RotateArgs, guide: Option<&Input>, console: &Console) -> Result<Self> {
        let Some(guide) = guide else {
            let flips = args.origin.flip;
            let letters =
                LetterArgs { strand: flips.then_some(args::Strands::Reverse).or(args.letters.strand), ..args.letters };
            // Fails now if the flags contradict each other, whatever the records are.
            letters.choose_for(&[]).map_err(|failure| match flips {
                true => Failure::usage("only nucleotides have a reverse strand; leave out --flip, or --alphabet"),
                false => failure,
            })?;
            let shift = Self::Shift { shift: args.origin.shift.unwrap_or(0), flips, letters };
            return Ok(if args.origin.canonical { Self::Canonical(letters) } else { shift });
        };
        if args.origin.anchor.is_some() {
            return AnchorSets::read(guide, args, console).map(Self::Anchors);
        }
        let pairing = Pairing::read(guide, args.letters, args.run.threads(), ADVICE, console)?;
        Ok(if args.origin.reference.is_some() {
            Self::Reference { pairing, max: args.max }
        } else {
            Self::StartLike(pairing)
        })
    }

    /// `record` is not empty. If it `is_alone`, no other is worked on meanwhile.
    pub(super) fn place(&self, record: Record, is_alone: bool) -> Result<Placement> {
        const NO_STRAND: &str = "it is not nucleotides, and so has no reverse strand";
        let circle = record.letters;
        Ok(match self {
            Self::Reference { pairing, max } => {
                let Some(found) = pairing.references_for(record, is_alone)?.place(circle, max_edits(*max, record))?
                else {
                    return Ok(Err(pairing.too_far()));
                };
                let mut details = format!(", distance {}", found.distance);
                if pairing.sequences.len() > 1 {
                    details += &format!(", reference {}", pairing.sequences[found.reference].name);
                }
                let advice = ", so its new start means nothing (--max N leaves such records as they are)";
                let warning = pairing.warning(record, &found, advice)?;
                Ok(Placed { warning, ..placed(found.strand, found.rotation, details) })
            }
            Self::StartLike(pairing) => {
                let describe = |SharedStart { reference, rotation, strand, shared, .. }| {
                    let Sequence { name, letters, .. } = &pairing.sequences[reference];
                    placed(
                        strand,
                        rotation,
                        format!(", reference {name}, {}% of it shared", 100 * shared / letters.len() as u64),
                    )
                };
                pairing
                    .references()
                    .start_like(circle)?
                    .map(describe)
                    .ok_or_else(|| "no reference is related to it".into())
            }
            Self::Anchors(anchors) => anchors.place(record)?,
            // Each record chooses its own alphabet, so that its spelling does not depend on its neighbours.
            Self::Canonical(letters) => {
                let Ok(lettering) = letters.choose_for(circle) else { return Ok(Err(NO_STRAND.into())) };
                let least = circpm::least_rotation(circle, &lettering.options())?;
                let caseless = if lettering.alphabet == Alphabet::Caseless { ", alphabet caseless" } else { "" };
                let is_guessed = letters.alphabet == args::Alphabet::Auto;
                let warning = is_guessed.then(|| stranger_warning(record.name(), circle)).flatten();
                Ok(Placed { warning, ..placed(least.strand, least.rotation, format!(", distance 0{caseless}")) })
            }
            Self::Shift { flips: true, letters, .. } if letters.choose_for(circle).is_err() => Err(NO_STRAND.into()),
            Self::Shift { shift, flips, .. } => {
                let strand = if *flips { Strand::Reverse } else { Strand::Forward };
                Ok(placed(strand, shift.rem_euclid(circle.len() as i64) as u64, String::new()))
            }
        })
    }
}

/// A placement for each of `circles`, all at one homologous place.
pub(super) fn common<'a>(
    circles: impl Iterator<Item = Record<'a>>,
    args: &RotateArgs,
    console: &Console,
) -> Result<Vec<Placement>> {
    let sequences: Vec<Sequence> = circles.map(|record| Record { annotations: None, ..record }.into()).collect();
    let lettering = args.letters.choose(sequences.iter(), Role::Circles, console)?;
    let options = distance::whole_run_options(lettering, args.run.threads(), console);
    let orientations = circpm::common_origin(&distance::circles(&sequences)?, &options)?;
    let reason = if orientations.iter().any(Option::is_some) {
        "it is unrelated to the records that were turned (of several families only one is turned)"
    } else {
        "it is no closer to the other records than unrelated letters"
    };
    let describe = |found: Option<Orientation>| {
        let found = found.ok_or(reason)?;
        Ok(placed(found.strand, found.rotation, String::new()))
    };
    Ok(orientations.into_iter().map(describe).collect())
}

/// The anchors of a file. If some are proteins, what they are sought as depends on the record.
pub(super) struct AnchorSets {
    sequences: Vec<Sequence>,
    /// Those that are translated when they are sought in nucleotides.
    is_protein: Vec<bool>,
    usual: AnchorSet,
    /// For a record that is no nucleotides, under `--alphabet auto`.
    untranslated: Option<AnchorSet>,
}

struct AnchorSet {
    anchors: Anchors,
    options: Options,
}

impl AnchorSets {
    fn read(file: &Input, args: &RotateArgs, console: &Console) -> Result<Self> {
        let mut sequences = query::read_patterns(file, args.letters, console)?;
        let may_translate = !matches!(args.letters.alphabet, args::Alphabet::Caseless | args::Alphabet::Bytes);
        let is_protein: Vec<bool> =
            sequences.iter().map(|anchor| may_translate && !is_nucleotides(&anchor.letters)).collect();
        // The proteins stand aside while the others choose the alphabet.
        let plain = sequences.iter_mut().zip(&is_protein).filter(|(_, is_protein)| !**is_protein);
        let mut plain: Vec<&mut Sequence> = plain.map(|(anchor, _)| anchor).collect();
        let mut choosers: Vec<Sequence> = plain.iter_mut().map(|anchor| std::mem::take(*anchor)).collect();
        let lettering = args.letters.choose_for_patterns(&mut choosers, console)?;
        plain.into_iter().zip(choosers).for_each(|(place, anchor)| *place = anchor);

        let compile = |translates: bool, lettering: Lettering| -> Result<AnchorSet> {
            let anchors =
                sequences.iter().zip(&is_protein).map(|(x, &is_protein)| anchor(x, translates && is_protein, args.k));
            let options = lettering.options();
            Ok(AnchorSet { anchors: Anchors::new(&anchors.collect::<Result<Vec<Anchor>>>()?, &options)?, options })
        };
        let is_open = args.letters.alphabet == args::Alphabet::Auto
            && is_protein.contains(&true)
            && matches!(args.letters.strand, None | Some(args::Strands::Forward));
        let caseless = Lettering { alphabet: Alphabet::Caseless, strands: Strands::Forward };
        let (usual, untranslated) = (compile(true, lettering)?, is_open.then(|| compile(false, caseless)).transpose()?);
        Ok(Self { sequences, is_protein, usual, untranslated })
    }

    fn place(&self, record: Record) -> Result<Placement> {
        let untranslated = self.untranslated.as_ref().filter(|_| !is_nucleotides(record.letters));
        let AnchorSet { anchors, options } = untranslated.unwrap_or(&self.usual);
        let Some(found) = anchors.find(record.letters)? else {
            return Ok(Err("no anchor is in it (a larger -k allows more edits)".into()));
        };
        let AnchorMatch { anchor, rotation, strand, distance, places, .. } = found;
        let Sequence { name, letters, .. } = &self.sequences[anchor];
        let is_translated = self.is_protein[anchor] && untranslated.is_none();
        let unit = if is_translated { format!(" of {} residues", letters.len()) } else { String::new() };
        let warning = if may_be_chance(letters, is_translated, distance as usize, record.letters, options)? {
            Some(format!(
                "{}: its distance of {distance} from '{name}' is about that of unrelated letters, so its new start \
                 may mean nothing (a smaller -k leaves such records as they are)",
                record.name()
            ))
        } else {
            (places > 1).then(|| {
                format!(
                    "{}: '{name}' matches equally well in {places} places; the choice among them is the same for \
                     this molecule however it was cut, but an anchor that occurs once is safer",
                    record.name()
                )
            })
        };
        Ok(Ok(Placed { warning, ..placed(strand, rotation, format!(", distance {distance}{unit}, anchor {name}")) }))
    }
}

/// Whether the anchor read backwards, which has the same letters and repeats, comes about as close to `circle`.
fn may_be_chance(anchor: &[u8], is_protein: bool, distance: usize, circle: &[u8], options: &Options) -> Result<bool> {
    let m = anchor.len();
    let is_safe = match is_protein {
        true => m >= SHORTEST_TOLERANT_PROTEIN && distance <= m / 2,
        false => m >= SHORTEST_SAFE_ANCHOR && distance <= m / 4,
    };
    // One edit is not worth a second search of each record.
    if is_safe || distance <= 1 {
        return Ok(false);
    }
    // The least distances of unrelated anchors differ by about this much.
    let k = (distance + distance.isqrt().div_ceil(2)).min(m - 1).min(circpm::limits::MAX_K);
    let backwards: Vec<u8> = anchor.iter().rev().copied().collect();
    let decoy = if is_protein { Anchor::protein(&backwards, k) } else { Anchor::new(&backwards, k) };
    Ok(Anchors::new(&[decoy], options)?.find(circle)?.is_some())
}

fn anchor(
    Sequence { name, letters, .. }: &Sequence,
    is_protein: bool,
    threshold: Option<Threshold>,
) -> Result<Anchor<'_>> {
    let m = letters.len();
    let default = match m {
        SHORTEST_TOLERANT_PROTEIN.. if is_protein => m / 2,
        SHORTEST_GENE_PRODUCT.. if is_protein => 1,
        _ => 0,
    };
    let k = threshold.map_or(default, |threshold| threshold.for_length(m));
    if k >= m {
        return Err(Failure::usage(format!(
            "-k {k} is too large for '{name}', whose length is {m}: it would match everywhere; \
             use at most -k {}, or a percentage such as -k 10%",
            m - 1
        )));
    }
    Ok(if is_protein { Anchor::protein(letters, k) } else { Anchor::new(letters, k) })
}
