//! A search for one pattern that is part of a longer call, and reports to that call's watch.

use std::ops::ControlFlow;

use super::Pattern;
use super::compiled::Compiled;
use crate::block::Detail;
use crate::support::watch::Watch;
use crate::{Metric, Options, Result};

/// A matcher with the default options.
pub(crate) struct Scanner<'w> {
    compiled: Compiled,
    watch: &'w Watch<'w>,
}

impl<'w> Scanner<'w> {
    pub(crate) fn new(pattern: &[u8], metric: Metric, k: usize, watch: &'w Watch<'w>) -> Result<Self> {
        Ok(Self { compiled: Compiled::new(&[Pattern::new(pattern, k)], metric, &Options::new(), watch)?, watch })
    }

    /// Some start.
    pub(crate) fn any(&self, letters: &[u8]) -> Result<Option<u64>> {
        let found = self.watch.without_progress(|| self.compiled.find_one(letters.into(), Detail::Any, self.watch))?;
        Ok(found.map(|found| found.start))
    }

    /// Reports the maximal ranges `first..=last` of starts, in order.
    pub(crate) fn starts(
        &self,
        letters: &[u8],
        mut report: impl FnMut(u64, u64) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.watch.without_progress(|| {
            self.compiled.find(letters.into(), Detail::Starts, self.watch, &mut |hit| report(hit.first, hit.last))
        })
    }
}
