//! Which windows of the needle are searched, and with how many errors: a cost model picks the cheapest choice.
//!
//! A rotation cuts at most one of c disjoint windows, so one of the others has at most ⌊k/(c − 1)⌋ errors. Where
//! those are too short to reject anything, c overlapping windows of m − ⌈m/c⌉ + 1 letters serve: every rotation leaves
//! one of them whole. Each further letter of a window costs a row of the table, and about halves its false hits.

use fearless_simd::{Simd, dispatch, prelude::*};

use super::{LANE_LEN, union};
use crate::block::prices::filters::{EDIT_ROW_COST, HAMMING_ROW_COST, PLANES_COST};
use crate::block::{Needle, prices};
use crate::{Metric, simd};

/// The most errors in one window, so that a byte can count them. More would save less than a twentieth of the rows.
pub(super) const MOST_ERRORS: usize = 254;
/// The most letters in one window.
pub(super) const MOST_WIDTH: usize = 1024;
/// The numbers of overlapping windows that are tried.
const OVERLAPPING: [usize; 9] = [3, 4, 5, 6, 8, 11, 16, 24, 32];

/// From this many edits on, a band takes so long to reject that one window is no evidence: any short repeat of a
/// genome would match it. Windows are then added, one for every few, and as many more must match.
const VOTING_EDITS: usize = 4096;
const WINDOWS_PER_VOTE: usize = 4;

/// What a window costs besides its rows, in rows.
const WINDOW_ROWS: usize = 4;

/// Evenly spaced windows, of which `votes` have at most `errors` errors in every occurrence.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub(super) count: usize,
    /// Above `errors`.
    pub(super) width: usize,
    pub(super) errors: usize,
    pub(super) votes: usize,
}

impl Layout {
    /// The cheapest layout and its cost for each text letter, or none if verifying everything is cheaper.
    /// A short needle may get a layout even then, with the cost of verifying everything.
    /// `chance` is the probability that two unrelated letters match.
    pub(super) fn cheapest(needle: &Needle, chance: f64) -> (Option<Self>, f64) {
        let model = CostModel {
            metric: needle.metric,
            chance,
            band_cost: prices::false_band(needle.metric, needle.m, needle.k),
            row_cost: row_cost(needle.metric),
        };
        let mut best = (None, prices::unfiltered_letter(needle));
        for widest in Self::widest(needle) {
            // Shorter windows would not even pay for their rows.
            if model.rows_cost(Self { width: widest.errors + 1, ..widest }) < best.1 {
                let layout = model.trimmed(widest);
                let cost = model.rows_cost(layout) + layout.count as f64 * model.hits_cost(layout);
                if cost < best.1 {
                    best = (Some(layout), cost);
                }
            }
        }
        // The model counts each window's hits apart, but a union joins them. One window will show whether to go on.
        if best.0.is_none() && union::serves(needle) && 3 * needle.k <= needle.m {
            best.0 = Self::widest(needle).filter(|layout| layout.width < needle.m).max_by_key(|layout| layout.width);
        }
        best
    }

    /// Lossless layouts, each as wide as it may be. It stays lossless when it is made narrower.
    pub(super) fn widest(needle: &Needle) -> impl Iterator<Item = Self> {
        let Needle { m, k, linear, .. } = *needle;
        let evened = move |errors: usize| k / (k / (errors + 1) + 1);
        let fewer = move |&errors: &usize| (errors > 0).then(|| evened(errors * 3 / 4));
        let disjoint = std::iter::successors(Some(evened(MOST_ERRORS)), fewer).map(move |errors| {
            let wants_votes = needle.slack() >= VOTING_EDITS && 3 * k <= m;
            Self::disjoint(needle, errors, 1 + if wants_votes { k / (errors + 1) / WINDOWS_PER_VOTE } else { 0 })
        });
        let counts = OVERLAPPING.into_iter().filter(move |_| !linear && k <= MOST_ERRORS);
        let overlapping = counts.map(move |count| Self {
            count: count.min(m),
            width: m - m.div_ceil(count) + 1,
            errors: k,
            votes: 1,
        });
        let capped = disjoint.chain(overlapping).map(|layout| Self { width: layout.width.min(MOST_WIDTH), ..layout });
        capped.filter(|layout| layout.width > layout.errors)
    }

    /// The fewest disjoint windows that leave so many `votes`: k errors spoil ⌊k/(errors + 1)⌋, and a rotation cuts one.
    pub(super) fn disjoint(needle: &Needle, errors: usize, votes: usize) -> Self {
        let count = needle.k / (errors + 1) + usize::from(!needle.linear) + votes;
        Self { count, width: needle.m / count, errors, votes }
    }

    /// Whether a tile of `len` letters, in which one window has so many `matches`, is better searched for every whole
    /// rotation of a short needle. That takes more rows, but leaves the verifier no false candidate.
    pub(super) fn whole_rotations_pay(&self, needle: &Needle, matches: usize, len: usize) -> bool {
        // Matches come two or three in a row, and neighbouring windows share some.
        let false_bands = (matches * self.count / 4).min(len / (needle.reach() + 2 * needle.k));
        let more_rows = (needle.m * needle.m).saturating_sub((self.count - 1) * self.width);
        matches > 0
            && self.width < needle.m
            && false_bands as f64 * prices::short_band(needle) > (more_rows * len) as f64 * row_cost(Metric::Edit)
    }

    /// Where a window begins in a needle of m letters.
    pub(super) fn offset(&self, window: usize, m: usize) -> usize {
        (window as u64 * m as u64 / self.count as u64) as usize
    }

    /// The length of the longest text that a window matches.
    pub(super) fn reach(&self, metric: Metric) -> usize {
        match metric {
            Metric::Hamming => self.width,
            Metric::Edit => self.width + self.errors,
        }
    }
}

/// About how many nanoseconds one row costs for each text letter on this CPU.
fn row_cost(metric: Metric) -> f64 {
    fn lanes<S: Simd>(_: S) -> usize {
        8 * S::u8s::LEN
    }
    let lanes = dispatch!(simd::level(), simd => lanes(simd));
    // CPUs with 512-bit vectors issue fewer of them in a cycle.
    let slowdown = (256.0 / lanes as f64).max(0.6);
    slowdown * if metric == Metric::Edit { EDIT_ROW_COST } else { HAMMING_ROW_COST }
}

struct CostModel {
    metric: Metric,
    chance: f64,
    band_cost: f64,
    row_cost: f64,
}

impl CostModel {
    fn rows_cost(&self, layout: Layout) -> f64 {
        // Long windows cost more: an edit table begins in the lane's overlap, and a count outgrows the fastest cache.
        let penalty = 1.0 + layout.reach(self.metric) as f64 / LANE_LEN as f64;
        let rows = (layout.count * (layout.width + WINDOW_ROWS)) as f64;
        PLANES_COST + rows * self.row_cost * penalty
    }

    /// What the false hits of one window cost for each letter of random text.
    fn hits_cost(&self, layout: Layout) -> f64 {
        let (width, errors, p) = (layout.width as f64, layout.errors as f64, self.chance);
        let share = errors / width;
        // The share of errors between unrelated strings, and the weight of one error. For edit distance, both are
        // fitted to simulations with two and four letters and widths from 8 to 512.
        let (usual_share, weight) = match self.metric {
            Metric::Hamming => (1.0 - p, 1.0 - p),
            Metric::Edit => (1.0 - p.sqrt(), 2.04 - 1.84 * p - (0.75 + 1.2 * p) * share),
        };
        if share >= usual_share {
            return self.band_cost;
        } else if layout.errors == 0 {
            return self.band_cost * p.powf(width);
        }
        // C(width, errors) · weight^errors · p^(width − errors), by Stirling's formula.
        let exponent = errors * (weight / share).ln() + (width - errors) * (p / (1.0 - share)).ln();
        self.band_cost * (exponent.exp() / (std::f64::consts::TAU * errors * (1.0 - share)).sqrt()).min(1.0)
    }

    /// Narrows the windows until their false hits cost about as much as the row that would halve them.
    fn trimmed(&self, widest: Layout) -> Layout {
        let is_enough = |width| self.hits_cost(Layout { width, ..widest }) <= self.row_cost;
        let (mut too_few, mut enough) = (widest.errors, widest.width);
        if !is_enough(enough) {
            return widest;
        }
        while too_few + 1 < enough {
            let middle = too_few.midpoint(enough);
            *(if is_enough(middle) { &mut enough } else { &mut too_few }) = middle;
        }
        Layout { width: enough, ..widest }
    }
}
