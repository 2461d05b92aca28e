//! What an engine found in one block, at no more detail than the report needs.

use crate::Result;
use crate::support::memory::TryGrow;

use super::Needle;

/// How much a report needs to know.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Detail {
    /// Every start, and no witness.
    #[default]
    Starts,
    /// Every start with its witness.
    Matches,
    /// For each locus its first start, its last, and the witness of its best.
    Loci,
    /// The witness of the best start.
    Best,
    /// Any occurrence. Its distance is that of the span and rotation it names, but need not be the least.
    Any,
}

impl Detail {
    /// The greatest step from one start to the next inside one group.
    pub(crate) fn gap(self, m: usize) -> usize {
        match self {
            Self::Starts => 1,
            Self::Matches => 0,
            Self::Loci => m - 1,
            Self::Best | Self::Any => usize::MAX,
        }
    }
}

/// An occurrence in a block. The fields stand in the order in which occurrences compete.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Witness {
    pub(crate) distance: usize,
    pub(crate) start: usize,
    /// As the user numbers it: see [`Needle::renumbered`].
    pub(crate) rotation: usize,
    pub(crate) end: usize,
}

/// Starts of one needle that the report keeps together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Group {
    /// The needle's index.
    pub(crate) needle: usize,
    pub(crate) first: usize,
    pub(crate) last: usize,
    /// Means nothing for [`Detail::Starts`].
    pub(crate) best: Witness,
}

impl Group {
    /// Whether the start `first` belongs to this group, where neighbours may be `gap` apart.
    #[inline]
    pub(crate) fn reaches(&self, first: usize, gap: usize) -> bool {
        self.first <= first && first.saturating_sub(self.last) <= gap
    }

    /// Joins the last of `groups` if that reaches it, and otherwise becomes the last.
    #[inline]
    pub(crate) fn join_or_append(self, groups: &mut Vec<Self>, gap: usize) -> Result<()> {
        match groups.last_mut() {
            Some(open) if open.needle == self.needle && open.reaches(self.first, gap) => {
                (open.last, open.best) = (open.last.max(self.last), open.best.min(self.best));
                Ok(())
            }
            _ => groups.try_push(self),
        }
    }
}

/// The groups of one block. Needles may come in any order, but each comes once, and its starts in order.
#[derive(Debug, Default)]
pub(crate) struct Findings {
    detail: Detail,
    groups: Vec<Group>,
    needle: usize,
    gap: usize,
    /// See [`Findings::to_beat`].
    to_beat: (usize, usize),
}

impl Findings {
    /// Empties the list for a new block.
    pub(crate) fn reset(&mut self, detail: Detail) {
        self.detail = detail;
        self.groups.clear();
    }

    /// Says which needle the next findings belong to.
    pub(crate) fn begin(&mut self, index: usize, needle: &Needle) {
        (self.needle, self.gap, self.to_beat) = (index, self.detail.gap(needle.m), (needle.k, u32::MAX as usize));
    }

    pub(crate) fn detail(&self) -> Detail {
        self.detail
    }

    /// For [`Detail::Best`] and [`Detail::Any`]: a witness matters only if its (distance, start) is at most this.
    pub(crate) fn to_beat(&self) -> (usize, usize) {
        self.to_beat
    }

    /// The greatest distance that matters from the start `first` on, if any does.
    pub(crate) fn to_beat_from(&self, first: usize) -> Option<usize> {
        self.to_beat.0.checked_sub((first > self.to_beat.1).into())
    }

    /// Says that the needle has an occurrence whose (distance, start) is at most `bound`.
    pub(crate) fn tighten(&mut self, bound: (usize, usize)) {
        self.to_beat = self.to_beat.min(bound);
    }

    /// The best witness of the group that the start `first` would join.
    pub(crate) fn best_joined_by(&self, first: usize) -> Option<Witness> {
        self.groups
            .last()
            .filter(|open| open.needle == self.needle && open.reaches(first, self.gap))
            .map(|open| open.best)
    }

    /// Whether the report has all it wants, so that engines can stop.
    pub(crate) fn is_complete(&self) -> bool {
        self.detail == Detail::Any && !self.groups.is_empty()
    }

    /// Adds the starts `first..=last`, for [`Detail::Starts`] alone.
    #[inline]
    pub(crate) fn push_starts(&mut self, first: usize, last: usize) -> Result<()> {
        debug_assert_eq!(self.detail, Detail::Starts);
        self.push_group(first, last, Witness::default())
    }

    /// Adds one start. This serves every detail.
    #[inline]
    pub(crate) fn push_match(&mut self, witness: Witness) -> Result<()> {
        self.push_group(witness.start, witness.start, witness)
    }

    /// Adds starts from `first` to `last` that belong to one group, and the best of them. `first` must not
    /// be below an earlier call's; the spans may overlap, except for [`Detail::Matches`].
    #[inline]
    pub(crate) fn push_group(&mut self, first: usize, last: usize, best: Witness) -> Result<()> {
        if self.detail == Detail::Best {
            self.tighten((best.distance, best.start));
        }
        Group { needle: self.needle, first, last, best }.join_or_append(&mut self.groups, self.gap)
    }

    pub(crate) fn groups(&self) -> &[Group] {
        &self.groups
    }
}
