//! Short texts searched as one: a lossless filter that leaves pairs of a text and a pattern.
//!
//! Texts lie end to end, and a circular one is followed by as much of its beginning as an occurrence can reach. Every
//! start in a text is then a start in the joined letters. The converse fails only where an occurrence crosses a seam.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use crate::block::Detail;
use crate::search::Text;
use crate::search::compiled::Compiled;
use crate::support::memory::TryGrow;
use crate::support::sort::sort_by_key;
use crate::support::watch::Watch;
use crate::{Engine, Result};

/// A longer text fills the lanes well enough on its own.
const SHORT_TEXT: usize = 1 << 14;
/// The letters that are joined at once: they stay in the second-level cache until their texts are searched again.
const JOINED_LETTERS: usize = 1 << 18;
/// The same, while it is not known that joining pays.
const TRIAL_LETTERS: usize = if cfg!(test) { 1 << 9 } else { 1 << 14 };
/// After joining has not paid, this many times its letters are searched text by text. That bounds the loss.
const PAUSE_PER_LETTER: usize = if cfg!(test) { 1 } else { 64 };
/// Every match is found twice, so joining pays only while it leaves under one in this many of the texts' scans.
const SCANS_PER_CANDIDATE: usize = 4;

/// A text, by its index among the joined ones, and a pattern that may occur in it.
pub(super) type Candidate = (usize, usize);

/// When to join. Threads share it without a lock, since a lost update costs only time.
#[derive(Default)]
pub(super) struct Schedule {
    has_paid: AtomicBool,
    /// The letters to search text by text before the next trial.
    pause: AtomicUsize,
}

impl Schedule {
    /// How many of the first `texts`, at least one, to take next, and whether to join them.
    pub(super) fn next(&self, compiled: &Compiled, texts: &[Text]) -> (usize, bool) {
        let is_joinable = |text: &Text| {
            let n = text.letters.len();
            n < SHORT_TEXT && (!text.is_circular || n >= compiled.searcher.reach)
        };
        let most = if self.has_paid.load(Ordering::Relaxed) { JOINED_LETTERS } else { TRIAL_LETTERS };
        let (mut count, mut letters) = (0, 0);
        while let Some(text) = texts.get(count).filter(|text| letters < most && is_joinable(text)) {
            // An empty text takes room too.
            (count, letters) = (count + 1, letters + text.letters.len() + 1);
        }
        let pause = self.pause.load(Ordering::Relaxed);
        if pause > 0 {
            self.pause.store(pause.saturating_sub(letters), Ordering::Relaxed);
        }
        (count.max(1), count > 1 && pause == 0 && compiled.options.engine == Engine::Auto)
    }

    fn learn(&self, has_paid: bool, letters: usize) {
        self.has_paid.store(has_paid, Ordering::Relaxed);
        if !has_paid {
            self.pause.store(PAUSE_PER_LETTER * letters.min(TRIAL_LETTERS), Ordering::Relaxed);
        }
    }
}

/// The buffers of the filter.
#[derive(Default)]
pub(super) struct Joined {
    letters: Vec<u8>,
    /// Where each text begins in `letters`.
    offsets: Vec<usize>,
    candidates: Vec<Candidate>,
}

impl Joined {
    /// The candidates in `texts`, in order, or `None` if they are too many to be of use.
    pub(super) fn filter(
        &mut self,
        compiled: &Compiled,
        texts: &[Text],
        schedule: &Schedule,
        watch: &Watch,
    ) -> Result<Option<&[Candidate]>> {
        self.join(texts, compiled)?;
        watch.poll(self.letters.len() / 8 + texts.len())?;
        let Self { letters, offsets, candidates } = self;
        // Each dense needle scans a text for itself, and the others together.
        let most = texts.len() * compiled.searcher.dense_needles().max(1) / SCANS_PER_CANDIDATE;
        let mut stored = Ok(());
        candidates.clear();
        // Loci, unlike ranges, are few enough that a large set of patterns keeps long blocks.
        let flow = compiled.find(Text::linear(letters), Detail::Loci, watch, &mut |hit| {
            let range = compiled.as_range(hit);
            let shortest = compiled.needle(range.pattern, range.strand).map_or(1, |needle| needle.shortest());
            let text_at = |start: u64| offsets.partition_point(|&offset| offset as u64 <= start) - 1;
            // An occurrence at a text's beginning also has starts in the end of the text before, which has no room.
            let has_room = |&index: &usize| {
                let (start, text) = ((range.first as usize).saturating_sub(offsets[index]), texts[index]);
                start + if text.is_circular { 1 } else { shortest } <= text.letters.len()
            };
            let touched = (text_at(range.first)..=text_at(range.last)).filter(has_room);
            stored = candidates.try_extend(touched.map(|index| (index, range.pattern)));
            if stored.is_ok() && candidates.len() <= most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        stored?;
        schedule.learn(flow.is_continue(), letters.len());
        sort_by_key(candidates, &|&candidate| candidate, watch)?;
        candidates.dedup();
        Ok(flow.is_continue().then_some(candidates))
    }

    fn join(&mut self, texts: &[Text], compiled: &Compiled) -> Result<()> {
        self.letters.clear();
        self.offsets.clear();
        for text in texts {
            self.offsets.try_push(self.letters.len())?;
            if text.is_circular {
                self.letters.try_extend_from_slice(text.letters)?;
                self.letters.try_extend_from_slice(&text.letters[..compiled.searcher.reach - 1])?;
            } else if text.letters.len() >= compiled.searcher.shortest {
                self.letters.try_extend_from_slice(text.letters)?;
            }
        }
        Ok(())
    }
}
