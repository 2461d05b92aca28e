//! A good alignment in O(1) for each edit: Landau–Vishkin wavefronts on the few diagonals around the furthest cell.
//!
//! The path need not be optimal, so its cost is only an upper bound. It loses its way at a gap wider than the beam.

use fearless_simd::dispatch;

use crate::block::Needle;
use crate::support::memory::TryGrow;
use crate::support::watch::Watch;
use crate::{Result, Strand, simd};

/// The diagonals of a wavefront. Enough to stay on a copy with 30% errors.
const WIDTH: usize = 12;
/// Cells on both sides of a wavefront that are never reached, so that it can move by one diagonal without a check.
const BORDER: usize = 2;
const UNREACHED: i32 = i32::MIN / 4;
/// The wavefronts kept for one traceback.
const MOST_FRONTS: usize = if cfg!(test) { 20 } else { 1024 };
/// Letters around both strings, so that a word can be read at either end.
const PADDING: usize = 8;
/// An edit scores minus this, and a letter of either string 1. Unrelated DNA gains under 4 for each edit, and a copy
/// with 30% errors about 7.
const EDIT_PENALTY: i32 = 5;
/// A copy has ended where the score has fallen this far below its best (BLAST's X-drop).
const X_DROP: i32 = 30;
const FRONT_WORK: usize = 3 * WIDTH;

/// A cell of the table of the text against the needle read round and round: row r faces letter r mod m.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cell {
    pub(crate) row: isize,
    pub(crate) column: isize,
}

/// Where an extension ends, if it has not come within a beam's width of its last row or column.
#[derive(Clone, Copy)]
pub(crate) enum Until {
    /// Where the copy does.
    XDrop,
    /// After so many edits.
    Edits(usize),
}

/// For each diagonal from `low` on, the most rows that so many edits get through.
#[derive(Clone, Copy)]
struct Front {
    low: i32,
    rows: [i32; WIDTH + 2 * BORDER],
}

impl Front {
    /// The rows that one more edit gets through on `diagonal`, coming from the one below, the same, and the one above.
    fn offers(&self, diagonal: i32) -> [i32; 3] {
        let at = (diagonal - self.low + BORDER as i32) as usize;
        [self.rows[at - 1], self.rows[at] + 1, self.rows[at + 1] + 1]
    }
}

#[derive(Default)]
pub(crate) struct Beam {
    m: usize,
    /// The first column of `text`, which is folded and padded.
    origin: isize,
    text: Vec<u8>,
    /// The needle, repeated for as long as the text and once more.
    needle: Vec<u8>,
    fronts: Vec<Front>,
}

impl Beam {
    /// Makes ready for the columns of `text` from `origin` on. An ambiguity code will match only itself.
    pub(crate) fn load(&mut self, needle: &Needle, text: &[u8], origin: usize, watch: &Watch) -> Result<()> {
        (self.m, self.origin) = (needle.m, origin as isize);
        self.text.try_refill(PADDING, 0)?;
        self.text.try_reserve(text.len() - origin + PADDING)?;
        simd::append_folded(&mut self.text, &text[origin..], needle.alphabet, Strand::Forward, watch)?;
        self.text.try_extend_from_slice(&[0; PADDING])?;
        self.needle.try_refill(PADDING, 0)?;
        while self.needle.len() < self.text.len() + needle.m {
            self.needle.try_extend_from_slice(needle.letters())?;
            watch.tick(1 + needle.m / 16)?;
        }
        self.fronts.try_reserve(MOST_FRONTS).map_err(Into::into)
    }

    /// Extends a path from `from` towards `bound`, a cell within the text, and returns where it ends.
    /// For each edit, `path` gets the cell that follows it when the path is read forwards.
    pub(crate) fn extend<const FORWARD: bool>(
        &mut self,
        mut from: Cell,
        bound: Cell,
        mut until: Until,
        path: &mut Vec<Cell>,
        watch: &Watch,
    ) -> Result<Cell> {
        let sign = if FORWARD { 1 } else { -1 };
        loop {
            let room = [bound.row - from.row, bound.column - from.column];
            let room = room.map(|room| (sign * room).min((self.text.len() - 2 * PADDING) as isize) as i32);
            let ((edits, mut diagonal), has_ended) =
                dispatch!(simd::level(), _ => self.advance::<FORWARD>(from, room, until, watch))?;
            let cell = |rows: i32, diagonal: i32| Cell {
                row: from.row + sign * rows as isize,
                column: from.column + sign * (rows + diagonal) as isize,
            };
            let last = &self.fronts[edits];
            let (end, known) = (cell(last.rows[(diagonal - last.low) as usize + BORDER], diagonal), path.len());
            path.try_extend(self.fronts[..edits].iter().rev().map(|front| {
                let ([below, same, above], after) = (front.offers(diagonal), diagonal);
                let rows = below.max(same).max(above);
                diagonal += if rows == same { 0 } else { 2 * i32::from(rows == above) - 1 };
                if FORWARD { cell(rows, after) } else { cell(rows - i32::from(diagonal >= after), diagonal) }
            }))?;
            path[known..].reverse();
            if has_ended {
                return Ok(end);
            }
            from = end;
            if let Until::Edits(left) = &mut until {
                *left -= edits;
            }
        }
    }

    /// Fills `fronts`. Returns the edits and the diagonal of the cell to go on from, and whether that is the end.
    #[inline(always)]
    fn advance<const FORWARD: bool>(
        &mut self,
        from: Cell,
        [rows, columns]: [i32; 2],
        until: Until,
        watch: &Watch,
    ) -> Result<((usize, i32), bool)> {
        let (phase, column) = (from.row.rem_euclid(self.m as isize) as usize, (from.column - self.origin) as usize);
        let row = phase + if FORWARD { 0 } else { (rows as usize).saturating_sub(phase).next_multiple_of(self.m) };
        let (text, needle) = (&self.text[..], &self.needle[..]);
        let (text_last, needle_last) = (text.len().checked_sub(8), needle.len().checked_sub(8));
        let (text_last, needle_last) = text_last.zip(needle_last).expect("the letters are padded");
        // A cell that is not reached reads any word.
        let word = |letters: &[u8], last: usize, origin: usize, steps: i32| {
            let at = if FORWARD {
                (PADDING + origin).wrapping_add(steps as usize)
            } else {
                origin.wrapping_sub(steps as usize)
            };
            u64::from_le_bytes(letters[at.min(last)..][..8].try_into().expect("these are eight"))
        };
        let matching = |rows: i32, diagonal: i32| {
            let differs = word(needle, needle_last, row, rows) ^ word(text, text_last, column, rows + diagonal);
            (if FORWARD { differs.trailing_zeros() } else { differs.leading_zeros() } / 8) as i32
        };
        let mut front = Front { low: -(WIDTH as i32) / 2, rows: [UNREACHED; WIDTH + 2 * BORDER] };
        let (mut offered, mut low) = ([UNREACHED; WIDTH], front.low);
        offered[WIDTH / 2] = 0;
        let (mut best, mut best_score) = ((0, 0), i32::MIN);
        self.fronts.clear();
        loop {
            // Most cells stop within a word, so all take that step without a branch.
            let (mut reached, mut go_on) = (offered, 0u32);
            for index in (0..WIDTH).rev() {
                let len = matching(offered[index], low + index as i32);
                (reached[index], go_on) = (offered[index] + len, 2 * go_on + len as u32 / 8);
            }
            let most = |index: usize| rows.min(columns - low - index as i32);
            while go_on != 0 {
                let (index, mut len) = (go_on.trailing_zeros() as usize, 8);
                go_on &= go_on - 1;
                while len == 8 && (0..most(index)).contains(&reached[index]) {
                    len = matching(reached[index], low + index as i32);
                    reached[index] += len;
                }
            }
            let (mut is_at_edge, mut letters) = (false, [0; WIDTH]);
            for index in 0..WIDTH {
                (reached[index], is_at_edge) =
                    (most(index).min(reached[index]), is_at_edge | (reached[index] >= most(index)));
                letters[index] = 2 * reached[index] + low + index as i32;
            }
            let furthest = letters.into_iter().fold(0, i32::max);
            let leaders =
                (0..WIDTH).fold(0u32, |leaders, index| leaders | u32::from(letters[index] == furthest) << index);
            front.rows[BORDER..BORDER + WIDTH].copy_from_slice(&reached);
            front.low = low;
            self.fronts.push(front);
            watch.tick(FRONT_WORK)?;
            let (edits, index) = (self.fronts.len() - 1, leaders.trailing_zeros() as usize);
            let (leader, score) = ((edits, low + index as i32), furthest - EDIT_PENALTY * edits as i32);
            if score > best_score {
                (best, best_score) = (leader, score);
            }
            match until {
                Until::XDrop if is_at_edge || score < best_score - X_DROP => return Ok((best, true)),
                Until::Edits(most) if is_at_edge || edits == most => return Ok((leader, true)),
                _ if edits + 1 == MOST_FRONTS => return Ok((leader, false)),
                _ => low += i32::from(index > WIDTH / 2) - i32::from(index < WIDTH / 2 - 1),
            }
            let near = &front.rows[(low - front.low + BORDER as i32 - 1) as usize..][..WIDTH + 2];
            offered = std::array::from_fn(|index| near[index].max(near[index + 1].max(near[index + 2]) + 1));
        }
    }
}
