//! The choice of the origin, from a sample of the set.

use super::guide::Turner;
use crate::circles::align;
use crate::circles::sets::workers::{Worker, Workers};
use crate::support::memory::{self, TryGrow};
use crate::support::watch::Watch;
use crate::{Metric, Operation, Orientation, Result, Strand, Strands};

/// The sample has about so many letters, in so many circles. Its pairs then take a second at most, up to the size of
/// a plastid.
const SAMPLE_LETTERS: usize = 200_000;
const SAMPLE_CIRCLES: [usize; 2] = [3, 24];
/// The cuts tried, times the length of the guide, come to about this. There are at most so many.
const CUT_LETTERS: usize = 40_000;
const MOST_CUTS: usize = 16;
/// An edit counts against a cut this much less for each letter between them.
const FADING: f32 = 0.9;
/// It fades no further than this, since subnormal numbers are slow.
const FAINTEST: f32 = 1e-30;
/// A circle that differs from a guide in less than one letter in this many would find nothing that the guide does not.
const LETTERS_PER_BRANCH_ERROR: usize = 10;

/// Some circles from all over the set, in their least rotations.
pub(super) struct Sample<'a> {
    circles: Vec<Vec<u8>>,
    /// The cyclic distance of each pair, row by row, below the diagonal.
    distances: Vec<usize>,
    turner: Turner<'a>,
    workers: &'a Workers<'a>,
}

impl<'a> Sample<'a> {
    pub(super) fn new(all: &[&[u8]], turner: Turner<'a>, workers: &'a Workers<'a>) -> Result<Self> {
        let mean_len = all.iter().map(|circle| circle.len()).sum::<usize>() / all.len();
        let size = (SAMPLE_LETTERS / mean_len).clamp(SAMPLE_CIRCLES[0], SAMPLE_CIRCLES[1]).min(all.len());
        let mut circles = memory::with_capacity(size)?;
        for nth in 0..size {
            circles.push(turner.least_reading(all[nth * all.len() / size], &workers.watch)?.0);
        }
        let pairs = pairs_below(size)?;
        let distances = workers.map(pairs.len(), |nth, worker| {
            Ok(turner.closest(&circles[pairs[nth].0], &circles[pairs[nth].1], worker)?.0)
        })?;
        Ok(Self { circles, distances, turner, workers })
    }

    /// The guides, which all start at the origin. The central one comes first.
    pub(super) fn guides(&self) -> Result<Vec<Vec<u8>>> {
        let family = self.family()?;
        let pairs = pairs_below(family.len())?;
        let least_sum: usize = pairs.iter().map(|&(i, j)| self.distance(family[i].circle, family[j].circle)).sum();
        let cuts = self.conserved_cuts(&family)?;
        let (mut best_sum, mut best) = (usize::MAX, Vec::new());
        for &cut in &cuts {
            let turned = self.turned(&family, cut)?;
            let sum = if cuts.len() == 1 { least_sum } else { self.linear_sum(&turned, &pairs)? };
            if sum < best_sum {
                (best_sum, best) = (sum, turned);
            }
            if sum <= least_sum {
                break;
            }
        }
        memory::collected(
            best.into_iter().zip(&family).filter(|(_, member)| member.is_guide).map(|(letters, _)| letters),
        )
    }

    fn distance(&self, one: usize, other: usize) -> usize {
        let (row, column) = (one.max(other), one.min(other));
        if row == column { 0 } else { self.distances[row * (row - 1) / 2 + column] }
    }

    fn divergence(&self, one: usize, other: usize) -> f64 {
        self.distance(one, other) as f64 / self.circles[one].len().max(self.circles[other].len()) as f64
    }

    /// The most central circle, and then each that is related to an earlier guide.
    fn family(&self) -> Result<Vec<Relative>> {
        let size = self.circles.len();
        let remoteness = |circle| (0..size).map(|other| self.divergence(circle, other)).sum::<f64>();
        let centre = (0..size).min_by(|&one, &other| remoteness(one).total_cmp(&remoteness(other))).unwrap_or(0);
        let mut others = memory::collected((0..size).filter(|&circle| circle != centre))?;
        others.sort_unstable_by_key(|&circle| (self.distance(centre, circle), circle));

        let mut family = memory::collected([Relative { circle: centre, follows: 0, is_guide: true }])?;
        let mut guides = memory::collected([0])?;
        for circle in others {
            let apart = |place: usize| self.distance(family[place].circle, circle);
            guides[1..].sort_unstable_by_key(|&place| (apart(place), place));
            let is_branch =
                guides.iter().all(|&place| apart(place) > self.circles[circle].len() / LETTERS_PER_BRANCH_ERROR);
            let follows = self.workers.here(|worker| {
                for &place in &guides {
                    let guide = &self.circles[family[place].circle];
                    if self.turner.is_related(&self.circles[circle], guide, apart(place), worker)? {
                        return Ok(Some(place));
                    }
                }
                Ok(None)
            })?;
            let Some(follows) = follows else { continue };
            if is_branch {
                guides.try_push(family.len())?;
            }
            family.try_push(Relative { circle, follows, is_guide: is_branch })?;
        }
        Ok(family)
    }

    /// The family, with the central circle cut before its letter `cut`.
    fn turned(&self, family: &[Relative], cut: usize) -> Result<Vec<Vec<u8>>> {
        let (turner, circles) = (self.turner, &self.circles);
        let way = Orientation { rotation: cut as u64, strand: Strand::Forward };
        let mut turned = memory::collected([turner.read(&circles[family[0].circle], way, &self.workers.watch)?])?;
        while turned.len() < family.len() {
            let rest = &family[turned.len()..];
            let ready = rest.iter().take_while(|member| member.follows < turned.len()).count();
            let more = self.workers.map(ready, |nth, worker| {
                let circle = &circles[rest[nth].circle];
                turner.read(circle, turner.closest(circle, &turned[rest[nth].follows], worker)?.1, worker.watch)
            })?;
            turned.try_extend(more)?;
        }
        Ok(turned)
    }

    /// The most conserved place in each of some equal sectors of the central circle, the best first.
    fn conserved_cuts(&self, family: &[Relative]) -> Result<Vec<usize>> {
        let (turned, watch) = (self.turned(family, 0)?, &self.workers.watch);
        let (centre, alphabet) = (&turned[0], self.turner.options.alphabet);
        let distances = memory::collected(family.iter().map(|member| self.distance(family[0].circle, member.circle)))?;
        let cigars = self.workers.map(family.len() - 1, |nth, worker: &mut Worker| {
            align(&turned[nth + 1], centre, Metric::Edit, alphabet, distances[nth + 1], worker.watch)
        })?;
        let (len, mut edits) = (centre.len(), memory::filled_watched(centre.len(), 0.0, watch)?);
        for cigar in cigars.iter().flatten() {
            let mut at = 0;
            for &(operation, count) in cigar.runs() {
                match operation {
                    Operation::Equal => {}
                    Operation::Insertion => edits[at % len] += 1.0,
                    _ => edits[at..at + count].iter_mut().for_each(|edits| *edits += 1.0),
                }
                at += if operation == Operation::Insertion { 0 } else { count };
                watch.tick(count)?;
            }
        }
        let costs = faded(&edits, watch)?;
        let sector = len.div_ceil((CUT_LETTERS / len).clamp(1, MOST_CUTS));
        let by_cost = |&one: &usize, &other: &usize| costs[one].total_cmp(&costs[other]).then(one.cmp(&other));
        let best_from = |first: usize| (first..len.min(first + sector)).min_by(by_cost);
        let mut cuts = memory::collected((0..len).step_by(sector).filter_map(best_from))?;
        cuts.sort_unstable_by(by_cost);
        Ok(cuts)
    }

    fn linear_sum(&self, turned: &[Vec<u8>], pairs: &[(usize, usize)]) -> Result<usize> {
        let linear = self.turner.options.clone().linear_pattern(true).strands(Strands::Forward);
        let turner = self.turner;
        let distances = Workers::new(Metric::Edit, &linear)?.map(pairs.len(), |nth, worker| {
            Ok(turner.closest(&turned[pairs[nth].0], &turned[pairs[nth].1], worker)?.0)
        })?;
        Ok(distances.iter().sum())
    }
}

/// A circle of the sample that takes part.
struct Relative {
    circle: usize,
    /// The place in the family of the guide that it is turned to.
    follows: usize,
    is_guide: bool,
}

/// The rows and columns below the diagonal of a square, row by row.
fn pairs_below(size: usize) -> Result<Vec<(usize, usize)>> {
    memory::collected((0..size).flat_map(|row| (0..row).map(move |column| (row, column))))
}

/// For the cut before each letter of a circle, the edits on both sides of it, fading with their distance.
fn faded(edits: &[f32], watch: &Watch) -> Result<Vec<f32>> {
    let (len, mut costs) = (edits.len(), memory::filled_watched(edits.len(), 0.0, watch)?);
    let (mut before, mut after) = (0.0, 0.0);
    // The first lap only carries the edits over the origin.
    for weight in [0.0, 1.0] {
        watch.for_each(0..len, 4, |at| {
            costs[at] += weight * before;
            before = (FADING * before + edits[at]).max(FAINTEST);
            after = (FADING * after + edits[len - 1 - at]).max(FAINTEST);
            costs[len - 1 - at] += weight * after;
        })?;
    }
    Ok(costs)
}
