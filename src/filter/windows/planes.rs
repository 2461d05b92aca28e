//! A tile of text turned on its side: each bit of a vector follows its own stretch of the text.
//!
//! Column j of a plane says, for every lane, whether letter j of that lane's stretch falls outside one set of codes.
//! Neighbouring stretches overlap, so that every match of a window lies inside one of them.

use fearless_simd::{Simd, prelude::*};

use super::codes::{CODES, CodeSet, LetterCodes, look_up};
use crate::Result;
use crate::support::memory::TryGrow;

/// Bytes in the widest vector, and in a cache line.
pub(super) const WIDEST: usize = 64;
/// The kernels read this many columns at a time. A plane has room for them after its last.
pub(super) const STRIDE: usize = 4;

/// How a tile is dealt out to the lanes. Bit b of byte i in a vector of `bytes` bytes is lane `b * bytes + i`.
#[derive(Clone, Copy)]
pub(super) struct LaneLayout {
    /// From the beginning of one lane's stretch to that of the next.
    pub(super) step: usize,
    /// The letters that a lane shares with the one before.
    pub(super) overlap: usize,
}

impl LaneLayout {
    pub(super) fn new(len: usize, overlap: usize, lanes: usize) -> Self {
        Self { step: len.saturating_sub(overlap).div_ceil(lanes).max(1), overlap }
    }

    pub(super) fn columns(&self) -> usize {
        self.step + self.overlap
    }
}

/// One plane for each set of codes, one after another.
#[derive(Clone, Copy)]
pub(super) struct Planes<'a> {
    pub(super) bytes: &'a [u8],
    /// From one plane to the next, in bytes.
    pub(super) pitch: usize,
    pub(super) shape: LaneLayout,
}

/// A buffer for vectors.
#[derive(Default)]
pub(super) struct Aligned(Vec<u8>);

impl Aligned {
    /// `len` bytes of any value that begin on a cache line.
    pub(super) fn take(&mut self, len: usize) -> Result<&mut [u8]> {
        if self.0.len() < len + WIDEST {
            self.0.try_refill(len + WIDEST, 0)?;
        }
        let skip = self.0.as_ptr().addr().wrapping_neg() % WIDEST;
        Ok(&mut self.0[skip..][..len])
    }
}

/// The vector at byte `at`.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, bytes: &[u8], at: usize) -> S::u8s {
    S::u8s::from_slice(simd, &bytes[at..at + S::u8s::LEN])
}

#[inline(always)]
pub(super) fn store<S: Simd>(vector: S::u8s, bytes: &mut [u8], at: usize) {
    vector.store_slice(&mut bytes[at..at + S::u8s::LEN]);
}

/// Builds a plane for each of `sets`, which begin with the single codes. `packed` is a buffer.
#[inline(always)]
pub(super) fn build<'a, S: Simd>(
    simd: S,
    (codes, sets): (&LetterCodes, &[CodeSet]),
    (text, shape): (&[u8], LaneLayout),
    packed: &mut Aligned,
    planes: &'a mut Aligned,
) -> Result<Planes<'a>> {
    let len = S::u8s::LEN;
    let squares = shape.columns().div_ceil(len);
    // The odd cache line in both pitches spreads the addresses over the sets of the cache.
    let (square_pitch, pitch) = (2 * len * len + WIDEST, (squares * len + 2 * STRIDE) * len + WIDEST);
    let packed = packed.take(squares * square_pitch)?;
    apart!(simd, pack(simd, codes, (text, shape), (packed, square_pitch), planes))?;

    let bytes = planes.take(sets.len() * pitch)?;
    let (single, unions) = bytes.split_at_mut(CODES * pitch);
    let zero = S::u8s::splat(simd, 0);
    let (mut lows, mut highs, mut spare) = ([zero; WIDEST], [zero; WIDEST], [zero; WIDEST]);
    for (index, square) in packed.chunks_exact(square_pitch).enumerate() {
        transpose(simd, &square[..2 * len * len], 0, &mut lows, &mut spare);
        transpose(simd, &square[..2 * len * len], len, &mut highs, &mut spare);
        for code in 0..CODES {
            let [low, high] = [code & 1, code >> 1].map(|bit| if bit == 0 { zero } else { !zero });
            let out = &mut single[code * pitch + index * len * len..][..len * len];
            for column in 0..len {
                store::<S>((lows[column] ^ low) | (highs[column] ^ high), out, column * len);
            }
        }
    }
    for (plane, &set) in unions.chunks_exact_mut(pitch).zip(&sets[CODES..]) {
        plane.fill(u8::MAX);
        for (_, member) in single.chunks_exact(pitch).enumerate().filter(|(code, _)| set >> code & 1 != 0) {
            plane.iter_mut().zip(member).for_each(|(outside, member)| *outside &= member);
        }
    }
    Ok(Planes { bytes, pitch, shape })
}

/// Reads the text as eight streams. Row i of a square gets the low bits and then the high bits of byte i's lanes.
#[inline(always)]
fn pack<S: Simd>(
    simd: S,
    codes: &LetterCodes,
    (text, shape): (&[u8], LaneLayout),
    (packed, square_pitch): (&mut [u8], usize),
    tail: &mut Aligned,
) -> Result<()> {
    let len = S::u8s::LEN;
    let spread = |code: u8| (code & 1) | (code >> 1) << 4;
    let tables = [
        codes.table(simd, spread),
        codes.table(simd, |code| spread(code) << 1),
        codes.table(simd, |code| spread(code) << 2),
        codes.table(simd, |code| spread(code) << 3),
    ];
    let span = packed.len() / square_pitch * len;
    // Streams that run past the text's end read from a padded copy of it.
    let tail_start = text.len().saturating_sub(span);
    let tail = tail.take(2 * span)?;
    tail[..text.len() - tail_start].copy_from_slice(&text[tail_start..]);
    tail[text.len() - tail_start..].fill(0);
    for row in 0..len {
        let mut streams = [text; 8];
        for (bit, stream) in streams.iter_mut().enumerate() {
            let start = text.len().min((bit * len + row) * shape.step);
            *stream = &(if start < tail_start { &text[start..] } else { &tail[start - tail_start..] })[..span];
        }
        for (square, at) in packed.chunks_exact_mut(square_pitch).zip((0..span).step_by(len)) {
            let mut halves = [S::u8s::splat(simd, 0); 2];
            for bit in 0..8 {
                halves[bit / 4] |= look_up::<S>(tables[bit % 4], load(simd, streams[bit], at));
            }
            store::<S>((halves[0] & 0x0f) | halves[1] << 4, square, 2 * row * len);
            store::<S>(halves[0] >> 4 | (halves[1] & 0xf0), square, (2 * row + 1) * len);
        }
    }
    Ok(())
}

/// Transposes the square of bytes whose rows are every second vector of `rows`, from byte `skip`.
#[inline(always)]
fn transpose<S: Simd>(simd: S, rows: &[u8], skip: usize, out: &mut [S::u8s; WIDEST], spare: &mut [S::u8s; WIDEST]) {
    // As many perfect shuffles as an index has bits. They are taken two at a time, to stay in registers.
    let len = S::u8s::LEN;
    let (mut from, mut to) = if len.ilog2().div_ceil(2) % 2 == 0 { (out, spare) } else { (spare, out) };
    for round in 0..len.ilog2().div_ceil(2) {
        for index in 0..len / 4 {
            let mut quarters = [from[0]; 4];
            for (quarter, vector) in quarters.iter_mut().enumerate() {
                let row = quarter * len / 4 + index;
                *vector = if round == 0 { load(simd, rows, 2 * row * len + skip) } else { from[row] };
            }
            let ((a, b), (c, d)) = (quarters[0].interleave(quarters[2]), quarters[1].interleave(quarters[3]));
            if 2 * round + 1 == len.ilog2() {
                (to[2 * index], to[2 * index + 1]) = (a, b);
                (to[len / 2 + 2 * index], to[len / 2 + 2 * index + 1]) = (c, d);
            } else {
                (to[4 * index], to[4 * index + 1]) = a.interleave(c);
                (to[4 * index + 2], to[4 * index + 3]) = b.interleave(d);
            }
        }
        (from, to) = (to, from);
    }
}
