//! `circpm rotate`.

use circpm::{Alphabet, Match, Matcher, Metric, Options, Strand, Strands, Text};
use circpm_cli::input::{Record, Topology};

use crate::args::{LetterArgs, RotateArgs, RotateTopology, Threshold};
use crate::console::{Console, counted};
use crate::failure::{Failure, Result};
use crate::files::Input;
use crate::lettering::{Lettering, Role};
use crate::output::{destination, put, sign};
use crate::pipeline::{self, Outbox};
use crate::records::{RecordJob, Records};
use crate::sequence::Sequence;
use crate::{matcher, query};

/// The most that NCBI recommends for FASTA.
const LINE_WIDTH: usize = 80;

pub fn run(args: &RotateArgs, console: &Console) -> Result<()> {
    let guide =
        args.origin.reference.as_deref().or(args.origin.anchor.as_deref()).map(|path| Input::new(path, &args.run));
    let files = Input::all(&args.files, &args.run)?;
    let (mut output, _) = destination::open_all(guide.iter().chain(&files), args.run.output.as_deref(), None, console)?;
    let origin = Origin::new(args, guide.as_ref(), console)?;

    let turn_all = |job: &RecordJob, outbox: &mut Outbox<Remark>| {
        for record in job.batch.records() {
            let name = record.name();
            let placement = if record.letters.is_empty() {
                Err("it is empty".into())
            } else if record.topology == Topology::Linear && args.topology == RotateTopology::Auto {
                Err("it is marked linear (--topology circular overrides that)".into())
            } else {
                origin.place(record.letters).map_err(|failure| failure.about(format_args!("record '{name}'")))?
            };
            write_fasta(outbox, record, placement.as_ref().ok())?;
            outbox.parcel.items.push(match placement {
                Ok(Turn { strand, shift, details }) => {
                    Remark::Turned(format!("{name}: strand {}, shift {shift}, {details}", sign(strand)))
                }
                Err(reason) => Remark::Unchanged(format!("{name}: written unchanged, because {reason}")),
            });
        }
        Ok(())
    };

    let threads = args.run.threads();
    let mut records = Records::new(&files, args.letters.reading(Some(Alphabet::Dna)), threads, console)?;
    let mut placed = 0;
    pipeline::run(&mut records, threads, console, turn_all, |parcel| {
        output.write(&parcel.text)?;
        for remark in parcel.items {
            match remark {
                Remark::Turned(message) => {
                    placed += 1;
                    console.note(&message);
                }
                Remark::Unchanged(message) => console.warn(&message),
            }
        }
        Ok(())
    })?;
    output.finish()?;
    let total = counted(records.record_count(), "record", "records");
    console.summary(&format!("placed {} of {total}", indicatif::HumanCount(placed)));
    Ok(())
}

/// What standard error is told of a record.
enum Remark {
    Turned(String),
    Unchanged(String),
}

/// Move `shift` letters from the front to the back; then, on the reverse strand, take the reverse complement.
struct Turn {
    strand: Strand,
    shift: usize,
    /// The distance, and what else chose this turn.
    details: String,
}

/// A turn, or why there is none.
type Placement = std::result::Result<Turn, String>;

/// What decides where a circle starts.
enum Origin {
    Reference { reference: Sequence, max: Option<u64>, options: Options },
    Anchors { anchors: Vec<Sequence>, forward: Matcher, strands: Strands },
    Canonical(LetterArgs),
}

impl Origin {
    /// `guide` is the file of the reference or of the anchors.
    fn new(args: &RotateArgs, guide: Option<&Input>, console: &Console) -> Result<Self> {
        let Some(guide) = guide else {
            // Fails now if the flags contradict each other, whatever the records are.
            args.letters.choose_for(&[])?;
            return Ok(Self::Canonical(args.letters));
        };
        let mut sequences = query::read_patterns(guide, args.letters, console)?;
        if args.origin.anchor.is_some() {
            let lettering = args.letters.choose(sequences.iter(), Role::Patterns, console)?;
            let options = Lettering { strands: Strands::Forward, ..lettering }.options().linear_pattern(true);
            let forward =
                matcher::checked(&sequences, Metric::Edit, args.k.unwrap_or(Threshold::Absolute(0)), &options)?;
            return Ok(Self::Anchors { anchors: sequences, forward, strands: lettering.strands });
        }
        if sequences.len() > 1 {
            let count = sequences.len();
            return Err(Failure::usage(format!(
                "--reference takes one record, but {guide} has {count}; keep only one"
            )));
        }
        let lettering = args.letters.choose(sequences.iter(), Role::Circles, console)?;
        let reference = sequences.remove(0);
        Ok(Self::Reference { reference, max: args.max, options: lettering.options() })
    }

    fn place(&self, circle: &[u8]) -> Result<Placement> {
        Ok(match self {
            Self::Reference { reference, max, options } => {
                let found = circpm::cyclic_distance(circle, &reference.letters, Metric::Edit, *max, options)?;
                let turn = |Match { strand, rotation, distance, .. }| Turn {
                    strand,
                    shift: rotation as usize,
                    details: format!("distance {distance}"),
                };
                found.map(turn).ok_or_else(|| format!("it is further from '{}' than --max allows", reference.name))
            }
            Self::Anchors { anchors, forward, strands } => {
                let turn = |(strand, shift, found): (Strand, usize, Match)| {
                    let details = format!("distance {}, anchor {}", found.distance, anchors[found.pattern].name);
                    Turn { strand, shift, details }
                };
                let missing = || "no anchor is in it (a larger -k allows more edits)".into();
                find_anchor(forward, *strands, circle)?.map(turn).ok_or_else(missing)
            }
            // Each record chooses its own alphabet, so that its spelling does not depend on its neighbours.
            Self::Canonical(letters) => {
                let Ok(lettering) = letters.choose_for(circle) else {
                    return Ok(Err("it is not nucleotides, and so has no reverse strand".into()));
                };
                let least = circpm::least_rotation(circle, &lettering.options())?;
                let caseless = if lettering.alphabet == Alphabet::Caseless { ", alphabet caseless" } else { "" };
                Ok(Turn {
                    strand: least.strand,
                    shift: least.rotation as usize,
                    details: format!("distance 0{caseless}"),
                })
            }
        })
    }
}

/// Searches each strand of the circle forwards. Ties among an inexact anchor's starts then break the same way on
/// both, so the result does not depend on which strand the record came in.
fn find_anchor(forward: &Matcher, strands: Strands, circle: &[u8]) -> Result<Option<(Strand, usize, Match)>> {
    let mut best = None;
    if strands != Strands::Reverse {
        best = forward.best(Text::circular(circle))?.map(|found| (Strand::Forward, found.start as usize, found));
    }
    if strands != Strands::Forward {
        let mut flipped = circle.to_vec();
        circpm::reverse_complement(&mut flipped);
        let rank = |found: Match| (found.distance, found.pattern);
        if let Some(found) = forward.best(Text::circular(&flipped))?
            && best.is_none_or(|(_, _, rival)| rank(found) < rank(rival))
        {
            best = Some((Strand::Reverse, (circle.len() - found.start as usize) % circle.len(), found));
        }
    }
    Ok(best)
}

fn write_fasta(outbox: &mut Outbox<Remark>, record: Record, turn: Option<&Turn>) -> Result<()> {
    let mut letters = record.letters.to_vec();
    if let Some(turn) = turn {
        letters.rotate_left(turn.shift);
        if turn.strand == Strand::Reverse {
            flip(&mut letters);
        }
    }
    put!(&mut outbox.parcel.text, ">{}\n", record.header);
    for line in letters.chunks(LINE_WIDTH) {
        outbox.parcel.text.extend_from_slice(line);
        outbox.parcel.text.push(b'\n');
        outbox.send_if_full()?;
    }
    Ok(())
}

/// The reverse complement, in which RNA stays RNA.
fn flip(letters: &mut [u8]) {
    let is_rna = memchr::memchr2(b'U', b'u', letters).is_some() && memchr::memchr2(b'T', b't', letters).is_none();
    circpm::reverse_complement(letters);
    if is_rna {
        letters
            .iter_mut()
            .filter(|letter| letter.eq_ignore_ascii_case(&b'T'))
            .for_each(|letter| *letter += b'U' - b'T');
    }
}
