//! Turning circles to references and anchors.

use libc::c_char;

use super::boundary::{Out, construct, destroy, found_status, guarded, items, items_mut, letters, required};
use super::options::{CIRCPM_STRAND_FORWARD, CIRCPM_STRAND_REVERSE, circpm_options, options_or_default, unknown};
use super::results::strand_code;
use super::sets::{circpm_circle, set};
use super::status::{CIRCPM_OK, circpm_status};
use crate::search::check_pattern_count;
use crate::support::memory;
use crate::{Anchor, AnchorMatch, Anchors, Placement, References, SharedStart, Strand, turn};

/// An anchor of the circle's own kind of letters.
pub const CIRCPM_ANCHOR_PLAIN: u32 = 0;
/// An anchor that is a protein, sought in the translation of a circle of nucleotides.
pub const CIRCPM_ANCHOR_PROTEIN: u32 = 1;

/// Reference circles. The handle copies them and its options and never changes, so any number of threads may use it
/// at once. With the IUPAC alphabet a reference is the pattern: its ambiguity codes match a circle's bases. The turned
/// letters never depend on where a circle was cut open, nor, with both strands, on its strand.
pub struct circpm_references(pub(super) References);

/// Anchors. The handle copies them and its options and never changes, so any number of threads may use it at once.
pub struct circpm_anchors(Anchors);

/// One anchor of a set.
#[repr(C)]
pub struct circpm_anchor {
    /// The letters. They need no NUL.
    pub letters: *const c_char,
    /// How many there are: at least 1.
    pub len: usize,
    /// The most edits in a match: below `len`.
    pub k: usize,
    /// CIRCPM_ANCHOR_PLAIN or CIRCPM_ANCHOR_PROTEIN.
    pub kind: u32,
}

/// How a circle is turned to its closest reference. circpm_turn() applies `rotation` and `strand`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_placement {
    /// The reference's index in its set.
    pub reference: u32,
    /// CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
    pub strand: u32,
    /// How many letters move from the front of the circle to its back.
    pub rotation: u64,
    /// The exact cyclic edit distance, which is also that of the turned circle to the reference.
    pub distance: u64,
    /// False when unrelated letters would be about as close, so that the turn means nothing.
    pub is_related: bool,
}

/// How a circle is turned to start where a related reference starts. circpm_turn() applies `rotation` and `strand`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_shared_start {
    /// The reference's index in its set.
    pub reference: u32,
    /// CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
    pub strand: u32,
    /// How many letters move from the front of the circle to its back.
    pub rotation: u64,
    /// About how many of the reference's letters lie in blocks that the circle shares.
    pub shared: u64,
}

/// How a circle is turned to start at an anchor. circpm_turn() applies `rotation` and `strand`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct circpm_anchor_match {
    /// The anchor's index in its set.
    pub anchor: u32,
    /// CIRCPM_STRAND_FORWARD or CIRCPM_STRAND_REVERSE.
    pub strand: u32,
    /// How many letters move from the front of the circle to its back.
    pub rotation: u64,
    /// The edits between the anchor and its match: of residues, for a protein.
    pub distance: u64,
    /// In how many places this anchor is as close. Above 1, the start is a choice among them.
    pub places: u64,
}

impl From<Placement> for circpm_placement {
    fn from(Placement { reference, rotation, strand, distance, is_related }: Placement) -> Self {
        Self { reference: reference as u32, strand: strand_code(strand), rotation, distance, is_related }
    }
}

impl From<SharedStart> for circpm_shared_start {
    fn from(SharedStart { reference, rotation, strand, shared }: SharedStart) -> Self {
        Self { reference: reference as u32, strand: strand_code(strand), rotation, shared }
    }
}

impl From<AnchorMatch> for circpm_anchor_match {
    fn from(AnchorMatch { anchor, rotation, strand, distance, places }: AnchorMatch) -> Self {
        Self { anchor: anchor as u32, strand: strand_code(strand), rotation, distance, places }
    }
}

/// Turns a circle in place: moves `rotation` letters from its front to its back, counting round and round, and with
/// CIRCPM_STRAND_REVERSE then takes the reverse complement. Case is kept, and a circle with U and without T gets no T.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_turn(circle: *mut c_char, len: usize, rotation: u64, strand: u32) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let circle = unsafe { items_mut(circle.cast::<u8>(), len, "circle")? };
        match strand {
            CIRCPM_STRAND_FORWARD => turn(circle, rotation, Strand::Forward),
            CIRCPM_STRAND_REVERSE => turn(circle, rotation, Strand::Reverse),
            other => return Err(unknown("strand of a turn", other)),
        }
        Ok(CIRCPM_OK)
    })
}

/// Makes a set of `count` references: at least one, and none empty. Release it with circpm_references_free().
///
/// The alphabet and the strands apply, and threads work on one long distance together. More than 2^24 references give
/// CIRCPM_ERR_LIMIT, as does a circle of more than 2^27 letters, here and in every call with this handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_references_new(
    circles: *const circpm_circle,
    count: usize,
    options: *const circpm_options,
    out: *mut *mut circpm_references,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(out, || {
            References::check_count(count)?;
            References::new(&set(circles, count, "circles")?, &options_or_default(options)).map(circpm_references)
        })
    }
}

/// Finds the turn that brings a circle to the least edit distance from any reference.
///
/// The distance is exact, and the first of equally close references wins. Among equally close rotations, the one that
/// starts at the reference's origin does. A distance above `max_distance` gives CIRCPM_NOT_FOUND; a small bound saves
/// time, and UINT64_MAX is no bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_references_place(
    references: *const circpm_references,
    circle: *const c_char,
    len: usize,
    max_distance: u64,
    out: *mut circpm_placement,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (references, circle, out) =
            unsafe { (required(references, "references")?, letters(circle, len, "circle")?, Out::new(out, "out")?) };
        Ok(found_status(references.0.place(circle, Some(max_distance))?.map(Into::into), out))
    })
}

/// Finds the turn that makes a circle start where its reference starts, on the same strand, even if the rest is
/// rearranged.
///
/// This is a heuristic, in about linear time. It gives CIRCPM_NOT_FOUND unless blocks that are shared with some
/// reference span a tenth of the longer of the two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_references_start_like(
    references: *const circpm_references,
    circle: *const c_char,
    len: usize,
    out: *mut circpm_shared_start,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (references, circle, out) =
            unsafe { (required(references, "references")?, letters(circle, len, "circle")?, Out::new(out, "out")?) };
        Ok(found_status(references.0.start_like(circle)?.map(Into::into), out))
    })
}

/// Releases a set of references. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_references_free(references: *mut circpm_references) {
    // SAFETY: the header's contract.
    unsafe { destroy(references) }
}

/// Makes a set of `count` anchors, at least one, within the limits of circpm_matcher_new_many(). Release it with
/// circpm_anchors_free().
///
/// The alphabet, strands, threads and engine apply. The alphabet is that of the circles, so a protein needs DNA or
/// IUPAC.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_anchors_new(
    anchors: *const circpm_anchor,
    count: usize,
    options: *const circpm_options,
    out: *mut *mut circpm_anchors,
) -> circpm_status {
    // SAFETY: the header's contract.
    unsafe {
        construct(out, || {
            check_pattern_count(count)?;
            let mut set = memory::with_capacity(count)?;
            for anchor in items(anchors, count, "anchors")? {
                let letters = letters(anchor.letters, anchor.len, "an anchor")?;
                set.push(match anchor.kind {
                    CIRCPM_ANCHOR_PLAIN => Anchor::new(letters, anchor.k),
                    CIRCPM_ANCHOR_PROTEIN => Anchor::protein(letters, anchor.k),
                    other => return Err(unknown("kind of anchor", other)),
                });
            }
            Anchors::new(&set, &options_or_default(options)).map(circpm_anchors)
        })
    }
}

/// Finds the turn that makes a circle start at the closest match of any anchor, across the origin too, or gives
/// CIRCPM_NOT_FOUND. The first of equally close anchors wins.
///
/// A protein is sought in every reading frame, by the standard code, and the circle starts at its first codon. The
/// choice among equally close places does not depend on where the circle was cut open, nor, with both strands, on its
/// strand. Only memory limits the circle's length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_anchors_find(
    anchors: *const circpm_anchors,
    circle: *const c_char,
    len: usize,
    out: *mut circpm_anchor_match,
) -> circpm_status {
    guarded(|| {
        // SAFETY: the header's contract.
        let (anchors, circle, out) =
            unsafe { (required(anchors, "anchors")?, letters(circle, len, "circle")?, Out::new(out, "out")?) };
        Ok(found_status(anchors.0.find(circle)?.map(Into::into), out))
    })
}

/// Releases a set of anchors. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn circpm_anchors_free(anchors: *mut circpm_anchors) {
    // SAFETY: the header's contract.
    unsafe { destroy(anchors) }
}
