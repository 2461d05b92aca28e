//! Asks memory for a long text before a scan samples it.
//!
//! One core reads several streams side by side much faster than it reads one. So while a scan is in one window of the
//! text, the next window is requested in a few strips at once: the first line of each, then the second.

/// The bytes in a cache line.
pub(super) const LINE: usize = 64;
/// A window is four strips of 16 KiB, which fits every second-level cache twice. Shorter strips were slower.
const STRIP: usize = 1 << 14;
const STRIPS: usize = 4;
/// A text that is shorter than this is left to the hardware: most requests would be for what lies behind it.
const SHORTEST_TEXT: usize = 2 * STRIPS * STRIP;
/// With longer steps most lines are never read, and only those of the samples are requested,
const LONGEST_STEP_FOR_ALL_LINES: usize = 160;
/// this many samples ahead.
const SAMPLES_AHEAD: usize = 64;

/// Keeps ahead of a scan that reads at every `step`-th letter.
pub(super) struct Prefetcher {
    text: *const u8,
    step: usize,
    /// The address up to which the scan has been served: a multiple of `STRIPS * LINE`.
    served: usize,
}

impl Prefetcher {
    /// For a scan that begins at `first`.
    #[inline(always)]
    pub(super) fn new(text: &[u8], first: usize, step: usize) -> Self {
        let served = (text.as_ptr().addr() + first) & !(STRIPS * LINE - 1);
        Self { text: text.as_ptr(), step, served: if text.len() < SHORTEST_TEXT { usize::MAX } else { served } }
    }

    /// Makes the requests that are due before so many `samples` are read from `at` on.
    #[inline(always)]
    pub(super) fn advance(&mut self, at: usize, samples: usize) {
        let sample = self.text.wrapping_add(at);
        if self.step > LONGEST_STEP_FOR_ALL_LINES {
            return (0..samples).for_each(|index| request(sample.wrapping_add((SAMPLES_AHEAD + index) * self.step)));
        }
        while self.served < sample.addr().saturating_add(samples * self.step) {
            let (window, offset) = (self.served & !(STRIPS * STRIP - 1), self.served % (STRIPS * STRIP));
            let line = self.text.with_addr(window + offset / STRIPS);
            (STRIPS..2 * STRIPS).for_each(|strip| request(line.wrapping_add(strip * STRIP)));
            self.served = self.served.saturating_add(STRIPS * LINE);
        }
    }
}

/// Asks for `items[index]`, which will be read soon. The index may be out of bounds.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    request(items.as_ptr().wrapping_add(index).cast());
}

/// Asks for the line at any address to be brought into the second-level cache.
#[allow(unsafe_code)]
#[inline(always)]
fn request(_address: *const u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch is a hint that neither reads nor faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch is a hint that neither reads nor faults.
    unsafe {
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}
