//! A back end that counts the operations of another, for tests of the bounds.

use std::cell::Cell;

use super::{Pillar, Progression};

/// Counts Access, LCP, LCP_R and IPM. Length and Extract are arithmetic on handles.
pub(crate) struct Counting<'a, P> {
    inner: &'a P,
    operations: Cell<u64>,
}

impl<'a, P> Counting<'a, P> {
    pub(crate) fn new(inner: &'a P) -> Self {
        Self { inner, operations: Cell::new(0) }
    }

    pub(crate) fn operations(&self) -> u64 {
        self.operations.get()
    }

    fn counted(&self) -> &P {
        self.operations.set(self.operations.get() + 1);
        self.inner
    }
}

impl<P: Pillar> Pillar for Counting<'_, P> {
    type Fragment = P::Fragment;

    fn length(&self, fragment: P::Fragment) -> u64 {
        self.inner.length(fragment)
    }

    fn extract(&self, fragment: P::Fragment, start: u64, end: u64) -> P::Fragment {
        self.inner.extract(fragment, start, end)
    }

    fn access(&self, fragment: P::Fragment, index: u64) -> u32 {
        self.counted().access(fragment, index)
    }

    fn lcp(&self, a: P::Fragment, b: P::Fragment) -> u64 {
        self.counted().lcp(a, b)
    }

    fn lcp_r(&self, a: P::Fragment, b: P::Fragment) -> u64 {
        self.counted().lcp_r(a, b)
    }

    fn ipm(&self, pattern: P::Fragment, text: P::Fragment) -> Progression {
        self.counted().ipm(pattern, text)
    }
}
