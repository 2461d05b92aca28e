//! Counters by which the tests prove that they enter every branch, and switches by which they prove that a bound needs
//! its structure. Outside tests both compile to nothing.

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
    Combing,
    Selection,
    AllAnchorsFirst,
}

#[cfg(not(test))]
#[inline(always)]
pub(crate) fn enter(_: Branch) {}

#[cfg(not(test))]
#[inline(always)]
pub(crate) fn is_on(_: Branch) -> bool {
    true
}

#[cfg(test)]
pub(crate) use counted::{enter, entered_during, is_on, without};

#[cfg(test)]
mod counted {
    use std::cell::Cell;

    use super::Branch;

    thread_local!(static ENTERED: Cell<u32> = const { Cell::new(0) });
    thread_local!(static OFF: Cell<Option<Branch>> = const { Cell::new(None) });

    pub(crate) fn is_on(branch: Branch) -> bool {
        OFF.get() != Some(branch)
    }

    /// Runs `work` with `branch` turned off.
    pub(crate) fn without<T>(branch: Branch, work: impl FnOnce() -> T) -> T {
        OFF.set(Some(branch));
        let outcome = work();
        OFF.set(None);
        outcome
    }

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
