//! The matches that do not overlap and together explain a text best.
//!
//! A match explains its length less its distance. The best set is a weighted interval schedule: one pass from the
//! last match to the first. A circular text takes a pass for each place at which a match over its origin ends.

mod candidates;
mod monomers;
mod schedule;

use std::ops::ControlFlow;

use super::{Matcher, Text};
use crate::support::memory;
use crate::support::watch::Watch;
use crate::{Engine, Match, Result};

impl Matcher {
    /// Reports the tiling, by start: all patterns and strands compete, and the matches that win do not overlap.
    ///
    /// Of all such sets of [`matches`](Self::matches) it is the one of least cost, where each edit costs 1, and so
    /// does each letter of the text that no match covers. Ties go to the fewest edits, then the fewest matches, then
    /// the set that runs least far over a circular text's origin, and then the first by (start, end, pattern,
    /// strand). The tiles come when the whole text has been searched.
    ///
    /// ```
    /// use circpm::{Matcher, Metric, Options, Pattern};
    ///
    /// let monomers = [Pattern::new(b"GATTACA", 2), Pattern::new(b"GATCCCA", 2)];
    /// let matcher = Matcher::new_many(&monomers, Metric::Edit, &Options::new().linear_pattern(true))?;
    /// let tiles = matcher.tiling(b"GATTACAGATCCCAGATTTACA")?;
    /// let rows: Vec<_> = tiles.iter().map(|tile| (tile.start, tile.pattern, tile.distance)).collect();
    /// assert_eq!(rows, [(0, 0, 0), (7, 1, 0), (14, 0, 1)]);
    /// # Ok::<(), circpm::Error>(())
    /// ```
    pub fn find_tiling<'t>(
        &self,
        text: impl Into<Text<'t>>,
        report: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        Ok(self.tiling(text)?.into_iter().try_for_each(report))
    }

    /// All that [`find_tiling`](Self::find_tiling) reports.
    pub fn tiling<'t>(&self, text: impl Into<Text<'t>>) -> Result<Vec<Match>> {
        tiling(self, text.into())
    }
}

fn tiling(matcher: &Matcher, text: Text) -> Result<Vec<Match>> {
    let watch = Watch::new(&matcher.0.options);
    let (needles, is_auto) = (&matcher.0.searcher.needles, matcher.0.options.engine == Engine::Auto);
    let candidates = if is_auto && !text.is_circular && monomers::suits(needles, text.letters.len()) {
        monomers::find(needles, text.letters, &watch)?
    } else {
        candidates::find(&matcher.0, text, &watch)?
    };
    let tiles = schedule::best(&candidates, text.letters.len() as u64, &watch)?;
    let strands = matcher.0.options.strands.each();
    memory::collected(tiles.iter().map(|tile| tile.as_match(strands)))
}
