//! What a search keeps of the pieces that anchors give: every start, every witness, or the best one.
//!
//! A goal also says what it still lacks, so that anchors which cannot supply it are skipped.

use super::anchored::Piece;
use super::interval::Interval;
use super::prefix_match::bit_set::BitSet;
use crate::Result;
use crate::paper::mismatch::{self, Compacted, IntervalChain, Run, Sink};
use crate::support::least_keys::LeastKeys;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;

pub(super) trait Goal {
    /// Whether pieces must carry their exact cost.
    const NEEDS_COSTS: bool;
    /// Whether runs of anchors that promise little should wait for the others.
    const POSTPONES: bool = false;

    /// The part of `starts` that still matters, and the most edits that matter there.
    fn lacks(&self, starts: Interval) -> Option<(Interval, usize)>;

    /// False if no piece with these starts and at least this cost can add anything.
    fn wants(&self, _piece: Piece) -> bool {
        true
    }

    fn take(&mut self, piece: Piece) -> Result<()>;

    /// Called between passes over the anchors, to give up what no longer matters.
    fn review(&mut self) {}
}

/// The set of starts, with a bit for each position.
#[derive(Default)]
pub(super) struct StartBits {
    starts: Interval,
    k: usize,
    /// Positions between two starts at most this far apart count as starts.
    gap: usize,
    /// The positions not known to be starts, counted from the first.
    open: BitSet,
}

impl StartBits {
    pub(super) fn reset(&mut self, starts: Interval, k: usize, gap: usize) -> Result<()> {
        (self.starts, self.k, self.gap) = (starts, k, gap);
        self.open.fill(starts.len())
    }

    /// The maximal runs of starts, in order.
    pub(super) fn ranges(&self) -> impl Iterator<Item = Interval> {
        let (len, mut end) = (self.starts.len(), 0);
        std::iter::from_fn(move || {
            let first = self.open.next_absent(end);
            end = self.open.next(first).unwrap_or(len);
            (first < len).then(|| Interval::new(self.position(first), self.position(end - 1)))
        })
    }

    pub(super) fn insert(&mut self, starts: Interval) {
        self.open.remove_all(self.index(starts.first), self.index(starts.last));
    }

    fn position(&self, index: usize) -> i64 {
        self.starts.first + index as i64
    }

    fn index(&self, position: i64) -> usize {
        (position - self.starts.first) as usize
    }

    #[inline]
    fn first_open(&self, starts: Interval) -> Option<i64> {
        self.open.next(self.index(starts.first)).map(|index| self.position(index)).filter(|&open| open <= starts.last)
    }
}

impl Goal for StartBits {
    const NEEDS_COSTS: bool = false;
    const POSTPONES: bool = true;

    fn lacks(&self, starts: Interval) -> Option<(Interval, usize)> {
        let first = self.first_open(starts)?;
        Some((Interval::new(first, self.position(self.open.previous(self.index(starts.last))?)), self.k))
    }

    #[inline]
    fn wants(&self, piece: Piece) -> bool {
        self.first_open(piece.starts).is_some()
    }

    #[inline]
    fn take(&mut self, piece: Piece) -> Result<()> {
        self.insert(piece.starts);
        Ok(())
    }

    fn review(&mut self) {
        let mut start = self.open.next_absent(0);
        while let Some(first) = self.open.next(start) {
            start = self.open.next_absent(first);
            if start < self.starts.len() && start - first < self.gap {
                self.open.remove_all(first, start - 1);
            }
        }
    }
}

/// The set of starts, for a pattern of any length. They go to a sink, and some are remembered to skip anchors by.
pub(super) struct StartRanges<'a> {
    pub(super) sink: &'a mut dyn Sink,
    pub(super) k: usize,
    /// Apart and in order.
    pub(super) known: Vec<Interval>,
}

impl StartRanges<'_> {
    /// The most ranges that are remembered, so that putting one in between takes constant time.
    const MOST_KNOWN: usize = 1024;

    fn known_at(&self, position: i64) -> Option<&Interval> {
        self.known
            .get(self.known.partition_point(|known| known.last < position))
            .filter(|known| known.first <= position)
    }
}

impl Goal for StartRanges<'_> {
    const NEEDS_COSTS: bool = false;
    const POSTPONES: bool = true;

    fn lacks(&self, starts: Interval) -> Option<(Interval, usize)> {
        let first = self.known_at(starts.first).map_or(starts.first, |known| known.last + 1);
        let last = self.known_at(starts.last).map_or(starts.last, |known| known.first - 1);
        Some((Interval::new(first, last).within(starts)?, self.k))
    }

    fn wants(&self, piece: Piece) -> bool {
        self.known_at(piece.starts.first).is_none_or(|known| known.last < piece.starts.last)
    }

    fn take(&mut self, piece: Piece) -> Result<()> {
        if self.wants(piece) {
            self.run(Run::of_starts(piece.starts.first as u64, piece.starts.last as u64))
        } else {
            Ok(())
        }
    }
}

impl Sink for StartRanges<'_> {
    fn goal(&self) -> mismatch::Goal {
        mismatch::Goal::Starts
    }

    fn run(&mut self, run: Run) -> Result<()> {
        let (known, new) = (&mut self.known, Interval::new(run.first as i64, run.last as i64));
        let from = known.partition_point(|known| known.last + 1 < new.first);
        let end = known.partition_point(|known| known.first <= new.last + 1);
        if from < end {
            known[from] = Interval::new(new.first.min(known[from].first), new.last.max(known[end - 1].last));
            known.drain(from + 1..end);
        } else if known.len() < Self::MOST_KNOWN {
            known.try_push(new)?;
            known[from..].rotate_right(1);
        }
        self.sink.run(run)
    }

    fn chain(&mut self, chain: IntervalChain) -> Result<()> {
        self.sink.chain(chain)
    }
}

/// Every start of the anchors that are tried, known or not.
pub(super) struct StartList<'a> {
    pub(super) found: &'a mut Compacted<Interval>,
    pub(super) k: usize,
    pub(super) watch: &'a Watch<'a>,
}

impl Goal for StartList<'_> {
    const NEEDS_COSTS: bool = false;

    fn take(&mut self, piece: Piece) -> Result<()> {
        self.found.push(piece.starts, self.watch)
    }

    fn lacks(&self, starts: Interval) -> Option<(Interval, usize)> {
        Some((starts, self.k))
    }
}

/// An occurrence without its end. The fields stand in the order in which occurrences compete.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Found {
    pub(crate) distance: usize,
    pub(crate) start: i64,
    pub(crate) rotation: i64,
}

/// Which rotations count, and how they are numbered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Rotations {
    /// All, by the letters that move from the front to the back.
    #[default]
    Forward,
    /// All, by the letters that move from the back to the front.
    Mirrored,
    /// Only the pattern as it is.
    Linear,
}

impl Rotations {
    /// How many letters of the pattern's end can stand before the anchor: one length for each rotation.
    pub(super) fn suffixes(self, m: i64) -> Interval {
        match self {
            Self::Forward => Interval::new(1, m),
            Self::Mirrored => Interval::new(0, m - 1),
            Self::Linear => Interval::at(m),
        }
    }

    fn number(self, m: i64, suffix: i64) -> i64 {
        if self == Self::Mirrored { suffix } else { m - suffix }
    }
}

/// How good the occurrence that [`BestStart`] ends with must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    /// Any will do.
    Any,
    /// It has the least distance.
    Distance,
    /// It has the least distance, then the smallest start, then the smallest rotation.
    Witness,
}

/// One occurrence.
pub(super) struct BestStart {
    pub(super) m: i64,
    pub(super) k: usize,
    pub(super) rotations: Rotations,
    pub(super) demand: Demand,
    pub(super) best: Option<Found>,
}

impl BestStart {
    /// The most edits with which an occurrence from `start` on can replace the best.
    #[inline]
    fn limit(&self, start: i64) -> Option<usize> {
        let Some(best) = self.best else { return Some(self.k) };
        match self.demand {
            Demand::Any => None,
            Demand::Witness if start <= best.start => Some(best.distance),
            _ => best.distance.checked_sub(1),
        }
    }
}

impl Goal for BestStart {
    const NEEDS_COSTS: bool = true;

    fn lacks(&self, starts: Interval) -> Option<(Interval, usize)> {
        Some((starts, self.limit(starts.first)?))
    }

    #[inline]
    fn wants(&self, piece: Piece) -> bool {
        self.limit(piece.starts.first).is_some_and(|limit| piece.cost <= limit)
    }

    #[inline]
    fn take(&mut self, piece: Piece) -> Result<()> {
        let start = piece.starts.first;
        let found =
            Found { distance: piece.cost, start, rotation: self.rotations.number(self.m, piece.origin - start) };
        self.best = Some(self.best.map_or(found, |best| best.min(found)));
        Ok(())
    }
}

/// The least distance and then the smallest rotation at every start, in a text of fewer than 2³¹ letters.
///
/// Two pieces compare the same way at all the starts that they share, so a piece is one key.
#[derive(Default)]
pub(super) struct Witnesses {
    starts: Interval,
    m: i64,
    k: usize,
    rotations: Rotations,
    /// The cost, and the rotation that the piece's diagonal would have at start 0.
    keys: LeastKeys,
}

impl Witnesses {
    /// Above twice the magnitude of a key's rotation, which is kept with half of this added.
    const PER_EDIT: i64 = 1 << 36;

    pub(super) fn reset(
        &mut self,
        starts: Interval,
        m: i64,
        k: usize,
        rotations: Rotations,
        watch: &Watch,
    ) -> Result<()> {
        (self.starts, self.m, self.k, self.rotations) = (starts, m, k, rotations);
        self.keys.reset(starts.len(), watch)
    }

    /// The starts in order.
    pub(super) fn found(&mut self, watch: &Watch) -> Result<impl Iterator<Item = Found> + use<'_>> {
        let (first, step) = (self.starts.first, if self.rotations == Rotations::Mirrored { -1 } else { 1 });
        Ok(self.keys.settled(watch)?.map(move |(index, key)| {
            let (start, distance, rest) =
                (first + index as i64, key as i64 / Self::PER_EDIT, key as i64 % Self::PER_EDIT);
            Found { distance: distance as usize, start, rotation: rest - Self::PER_EDIT / 2 + step * start }
        }))
    }
}

impl Goal for Witnesses {
    const NEEDS_COSTS: bool = true;

    fn lacks(&self, starts: Interval) -> Option<(Interval, usize)> {
        Some((starts, self.k))
    }

    #[inline]
    fn take(&mut self, piece: Piece) -> Result<()> {
        let key = piece.cost as i64 * Self::PER_EDIT + Self::PER_EDIT / 2 + self.rotations.number(self.m, piece.origin);
        let [first, last] = [piece.starts.first, piece.starts.last].map(|start| (start - self.starts.first) as usize);
        self.keys.offer(first, last, key as u64);
        Ok(())
    }
}
