//! One origin for a whole set, without a reference. It is a heuristic.
//!
//! A small sample is compared in full, and its most central circle is the first guide. Aligning the sample to it
//! shows its conserved stretches. Several cuts in those are tried, and the one that gives the sample the least sum of
//! linear distances wins. Every circle is then turned to that guide, by its exact cyclic distance. One that is no
//! closer to the guide than to the guide's letters shuffled tries the sample's other branches, and else stays out.
//!
//! So a set costs about one cyclic distance for each circle. All work is on least rotations, so that the result does
//! not depend on where the circles were cut, or on their strands.

mod guide;
mod sample;

use std::ops::ControlFlow;

use super::workers::Worker;
use super::{MaxDistance, Sets};
use crate::options::Setting;
use crate::support::memory::{self, TryGrow};
use crate::{Error, Metric, Options, Orientation, Result, Strand, Strands};
use guide::{AS_GIVEN, Turner, opposite};
use sample::Sample;

/// For each circle, the way to read it so that all start at one homologous place, on one strand.
///
/// Their linear edit distances then come close to their cyclic ones, as a multiple aligner needs. The answer is `None`
/// for a circle that is empty, or no closer to the others than unrelated letters would be. Of several families, only
/// one is turned, as a rule the largest. With both strands, most circles keep theirs.
///
/// The place is chosen by a heuristic, from a sample of the set. Each rotation is then exactly the best one against a
/// guide from that sample. The time is about that of one cyclic distance for each circle. The alphabet, the strands
/// and the threads apply.
///
/// # Errors
///
/// `Unsupported` for the reverse strand alone, and `Limit` as for [`cyclic_distances`](crate::cyclic_distances).
///
/// ```
/// use circpm::{Options, common_origin};
///
/// let found = common_origin(&["GATTACAGGCTC", "AGGCTCGATTAC", "XXXXXXXXXXXX"], &Options::new())?;
/// assert_eq!(found[0].unwrap().rotation.abs_diff(found[1].unwrap().rotation), 6);
/// assert_eq!(found[2], None);
/// # Ok::<(), circpm::Error>(())
/// ```
pub fn common_origin<T: AsRef<[u8]>>(circles: &[T], options: &Options) -> Result<Vec<Option<Orientation>>> {
    options.check("the common origin", &[Setting::Alphabet, Setting::Strands, Setting::Threads])?;
    if options.strands == Strands::Reverse {
        return Err(Error::unsupported("the common origin does not support the reverse strand alone"));
    }
    orientations(&Sets::new(circles, None, Metric::Edit, MaxDistance::Unbounded, options)?)
}

fn orientations(sets: &Sets) -> Result<Vec<Option<Orientation>>> {
    let filled = memory::collected(sets.a.iter().copied().filter(|circle| !circle.is_empty()))?;
    if filled.len() < 2 {
        return memory::collected(sets.a.iter().map(|circle| (!circle.is_empty()).then_some(AS_GIVEN)));
    }
    let workers = sets.workers()?;
    let turner = Turner { options: sets.options };
    let guides = Sample::new(&filled, turner, &workers)?.guides()?;
    workers.begin(sets.a.len() as u64);
    let mut placed = memory::with_capacity(sets.a.len())?;
    let place = |circle: usize, worker: &mut Worker, found: &mut Vec<Option<Orientation>>| {
        found.try_push(turner.place(sets.a[circle], &guides, worker)?)
    };
    let _ = workers.for_each_circle(&sets.a, 0..sets.a.len(), place, |end, found| {
        workers.advance(end as u64);
        placed.extend(found);
        Ok(ControlFlow::Continue(()))
    })?;

    let count = placed.iter().flatten().count();
    if count == 1 {
        // The guide has found only itself.
        placed.fill(None);
    }
    let mut strands = placed.iter().flatten().map(|orientation| orientation.strand);
    let flipped = strands.clone().filter(|&strand| strand == Strand::Reverse).count();
    if 2 * flipped > count || (2 * flipped == count && strands.next() == Some(Strand::Reverse)) {
        placed.iter_mut().flatten().for_each(|orientation| orientation.strand = opposite(orientation.strand));
    }
    Ok(placed)
}
