//! The matches that can be tiles.
//!
//! A match is of no use if a better one lies inside it. In an array that leaves one or two for each start, however
//! many patterns compete.

use std::cmp::Reverse;
use std::ops::ControlFlow;

use crate::block::Detail;
use crate::search::Text;
use crate::search::compiled::Compiled;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Match, Result, Strand};

/// A match in 24 bytes. The limits of a matcher keep all but the start within 32 bits.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) start: u64,
    pub(super) len: u32,
    pub(super) distance: u32,
    rotation: u32,
    pub(super) needle: u32,
}

impl Candidate {
    pub(super) fn unrotated(start: usize, len: usize, distance: usize, needle: usize) -> Self {
        Self { start: start as u64, len: len as u32, distance: distance as u32, rotation: 0, needle: needle as u32 }
    }

    pub(super) fn end(&self) -> u64 {
        self.start + u64::from(self.len)
    }

    /// What the match saves on leaving its letters uncovered.
    pub(super) fn gain(&self) -> u32 {
        self.len.saturating_sub(self.distance)
    }

    fn worth(&self) -> (u32, Reverse<u32>) {
        (self.gain(), Reverse(self.distance))
    }

    /// `strands` are those of the matcher.
    pub(super) fn as_match(&self, strands: &[Strand]) -> Match {
        let (pattern, strand) = (self.needle as usize / strands.len(), strands[self.needle as usize % strands.len()]);
        Match::new(self.start..self.end(), self.rotation.into(), self.distance.into(), pattern, strand)
    }
}

/// The candidates in `text`, by start and then end.
pub(super) fn find(compiled: &Compiled, text: Text, watch: &Watch) -> Result<Vec<Candidate>> {
    let (mut candidates, mut stored) = (Vec::new(), Ok(()));
    let _ = compiled.find(text, Detail::Matches, watch, &mut |hit| {
        let (len, distance) = ((hit.end - hit.start) as u32, hit.distance as u32);
        let (rotation, needle) = (hit.rotation as u32, hit.needle as u32);
        stored = offer(&mut candidates, Candidate { start: hit.start, len, distance, rotation, needle });
        if stored.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    stored.map(|()| candidates)
}

/// Takes the next match, in the order of start and needle. Those kept for one start grow in length and in worth.
fn offer(candidates: &mut Vec<Candidate>, new: Candidate) -> Result<()> {
    let longer = candidates.iter().rev().take_while(|old| old.start == new.start && old.len > new.len).count();
    let mut at = candidates.len() - longer;
    let is_beaten = |old: &Candidate| old.start == new.start && old.worth() >= new.worth();
    if new.gain() == 0 || candidates[..at].last().is_some_and(is_beaten) {
        return Ok(());
    }
    let beaten_after = candidates[at..].iter().take_while(|old| old.worth() <= new.worth()).count();
    let is_worse_around = |old: &&Candidate| old.end() >= new.end() && old.worth() < new.worth();
    let beaten_before = candidates[..at].iter().rev().take_while(is_worse_around).count();
    candidates.drain(at - beaten_before..at + beaten_after);
    at -= beaten_before;
    candidates.try_push(new)?;
    candidates[at..].rotate_right(1);
    Ok(())
}
