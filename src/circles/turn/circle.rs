//! A circle, cut open at a place that its letters alone decide.
//!
//! Whatever is computed from that reading is the same for every way to write the circle.

use super::reading::{Reading, window};
use crate::circles::differences::seeds::{QGram, sample_q_grams};
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Options, Result, Strand, Strands};

/// From this length on, the q-gram with the least hash is found much faster than the least rotation.
const SHORTEST_HASHED: usize = if cfg!(test) { 100 } else { 1 << 14 };
/// Most q-grams of this length occur once in a genome.
const Q: usize = 32;
/// About this many q-grams of each strand compete for the least hash.
const COMPETING: usize = 32;

pub(super) struct Circle {
    pub(super) reading: Reading,
    /// The folded letters of that reading, and their reverse complement if both strands are asked for.
    pub(super) strands: Vec<(Strand, Vec<u8>)>,
}

impl Circle {
    pub(super) fn new(letters: &[u8], options: &Options, watch: &Watch) -> Result<Self> {
        let mut strands = Vec::new();
        for &strand in options.strands.each() {
            strands
                .try_push((strand, Reading::new(0, strand, letters.len()).folded(letters, options.alphabet, watch)?))?;
        }
        let reading = match least_hashed(&strands, watch)? {
            Some(reading) => reading,
            None => Reading::canonical(letters, options)?,
        };
        if options.strands == Strands::Both && reading.strand == Strand::Reverse {
            strands.swap(0, 1);
        }
        for ((strand, letters), relative) in strands.iter_mut().zip([Strand::Forward, Strand::Reverse]) {
            letters.rotate_left(reading.then(relative, 0).offset);
            *strand = relative;
            watch.poll(letters.len() / 4)?;
        }
        Ok(Self { reading, strands })
    }

    pub(super) fn letters(&self, strand: Strand) -> &[u8] {
        &self.strands[usize::from(strand == Strand::Reverse)].1
    }
}

/// The reading that begins at the q-gram with the least hash, if the circle is long and there is just one.
fn least_hashed(strands: &[(Strand, Vec<u8>)], watch: &Watch) -> Result<Option<Reading>> {
    let len = strands[0].1.len();
    if len < SHORTEST_HASHED {
        return Ok(None);
    }
    let (mut least, mut reading) = (u32::MAX, None);
    for (strand, letters) in strands {
        let over_origin = window(letters, Q - 1, 2 * (Q - 1))?;
        for (part, from) in [(letters, 0), (&over_origin, len - (Q - 1))] {
            sample_q_grams(part, Q, u32::MAX / (len / COMPETING) as u32, watch, &mut |batch| {
                for &QGram { hash, position } in batch {
                    if hash <= least {
                        let here = Reading { strand: *strand, offset: from + position as usize, len };
                        (least, reading) = (hash, (hash < least).then_some(here));
                    }
                }
                Ok(())
            })?;
        }
    }
    Ok(reading)
}
