//! A better unit, by the likelihood of the read.
//!
//! A vote trusts one alignment of each copy, and cannot tell a likely error from an unlikely one. The likelihood
//! can. One round makes all the single edits that raise it, as long as they lie apart.

use super::likelihood::{BASES, Factors, Model};
use super::wraparound::Wraparound;
use crate::Result;
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;

/// Edits this near each other may mend the same error, so only the best of them is made.
const SPACING: usize = 4;

/// `removed` letters of the unit from `at` give way to `inserted`.
#[derive(Clone, Copy)]
struct Edit {
    at: usize,
    removed: usize,
    inserted: Option<u8>,
    /// How many times as likely it makes the read.
    gain: f32,
}

/// The unit after the edits that make the read more than `least_gain` times as likely. Its origin stays.
pub(super) fn polish(
    unit: &[u8],
    read: &[u8],
    alignment: &Wraparound,
    least_gain: f32,
    watch: &Watch,
) -> Result<Vec<u8>> {
    let model = Model::new(unit, read, alignment)?;
    let factors = model.factors(watch)?;
    let edits = factors.iter().enumerate().map(|(at, factors)| best_edit(at, factors, model.bases));
    let edits = spaced(edits.filter(|edit| edit.gain > least_gain), unit.len())?;
    let (mut polished, mut from) = (memory::with_capacity(unit.len() + edits.len())?, 0);
    for edit in edits {
        polished.extend_from_slice(&unit[from..edit.at]);
        polished.extend(edit.inserted);
        from = edit.at + edit.removed;
    }
    polished.extend_from_slice(&unit[from..]);
    Ok(polished)
}

fn best_edit(at: usize, factors: &Factors, bases: [u8; BASES]) -> Edit {
    let mut best = Edit { at, removed: 1, inserted: None, gain: factors.without };
    for (index, &gain) in factors.bases.iter().enumerate() {
        if gain > best.gain {
            best = Edit { at, removed: usize::from(index < BASES), inserted: Some(bases[index % BASES]), gain };
        }
    }
    best
}

/// The best of each series of `edits` that lie within [`SPACING`] of each other, on a circle of `m` letters.
fn spaced(edits: impl Iterator<Item = Edit>, m: usize) -> Result<Vec<Edit>> {
    let (mut chosen, mut first, mut last) = (Vec::<Edit>::new(), None, 0);
    for edit in edits {
        match chosen.last_mut() {
            Some(rival) if edit.at <= last + SPACING => *rival = if edit.gain > rival.gain { edit } else { *rival },
            _ => chosen.try_push(edit)?,
        }
        (first, last) = (first.or(Some(edit.at)), edit.at);
    }
    if chosen.len() > 1 && first.is_some_and(|first| first + m <= last + SPACING) {
        chosen.pop();
    }
    Ok(chosen)
}
