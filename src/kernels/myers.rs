//! Myers' bit-vector step on one word of a line of the edit table.

/// Differences between neighbouring cells: a bit in `rises` where that is +1, and in `falls` where it is −1.
#[derive(Clone, Copy, Default)]
pub(crate) struct Deltas {
    pub(crate) rises: u64,
    pub(crate) falls: u64,
}

impl Deltas {
    /// The change at the table's edge, where each line costs one more.
    pub(crate) const EDGE: Self = Self { rises: 1, falls: 0 };

    /// Moves on to the next line, and returns how each cell has changed. `before` is that change, in its lowest bit,
    /// for the cell before this word.
    #[inline(always)]
    pub(crate) fn step(&mut self, matches: u64, before: Self) -> Self {
        let Self { rises, falls } = *self;
        let (free, source) = (matches | falls, matches | before.falls);
        let level = ((source & rises).wrapping_add(rises) ^ rises) | source;
        let change = Self { rises: falls | !(level | rises), falls: rises & level };
        let (rises_before, falls_before) = (change.rises << 1 | before.rises, change.falls << 1 | before.falls);
        *self = Self { rises: falls_before | !(free | rises_before), falls: rises_before & free };
        change
    }

    /// The difference at one place, in the lowest bit.
    #[inline(always)]
    pub(crate) fn at(self, bit: usize) -> Self {
        Self { rises: self.rises >> bit & 1, falls: self.falls >> bit & 1 }
    }
}
