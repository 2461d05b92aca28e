//! Counters by which the tests prove that they enter every branch. Outside tests they compile to nothing.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Branch {
    EveryDiagonal,
    Break,
    Region,
    WholeCircle,
    PeriodicSampleWithFewOccurrences,
    PeriodicSampleWithManyOccurrences,
    LeftRegion,
    RightRegion,
    Chain,
    AlignedMisperiods,
    DiagonalSegments,
    RadixSort,
    ShortGrams,
    LongGrams,
    SkippedRun,
    ShortenedSeed,
    FacingFlaws,
    VotesGivenUp,
    RepeatedRange,
}

#[cfg(not(test))]
#[inline(always)]
pub(crate) fn enter(_: Branch) {}

#[cfg(test)]
pub(crate) use counted::{enter, entered_during};

#[cfg(test)]
mod counted {
    use std::cell::Cell;

    use super::Branch;

    thread_local!(static ENTERED: Cell<u32> = const { Cell::new(0) });

    pub(crate) fn enter(branch: Branch) {
        ENTERED.set(ENTERED.get() | 1 << branch as u32);
    }

    /// Runs `work`, and tells of any branch whether it was entered.
    pub(crate) fn entered_during(work: impl FnOnce()) -> Box<dyn Fn(Branch) -> bool> {
        ENTERED.set(0);
        work();
        let entered = ENTERED.get();
        Box::new(move |branch| entered >> branch as u32 & 1 == 1)
    }
}
