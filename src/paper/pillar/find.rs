//! Exact search in plain or packed letters, in linear time and constant space.
//!
//! All the starts in a word are tested at once against the pattern's first letters, and the few that remain are
//! compared. Where that goes badly, on repeats, the two-way algorithm of Crochemore and Perrin takes over.

use super::Progression;
use super::letters::Letters;
use crate::Result;
use crate::support::watch::Watch;

/// The bits of the pattern that a start must pass before it is compared: a random one passes once in 16 million.
const PROBE_BITS: usize = 24;
/// The same for a byte that carries little, such as a base.
const LEAST_PROBE: usize = 12;
/// Letters compared in vain, for each letter of the text, before two-way is cheaper.
const PATIENCE: usize = 16;
/// What one step of a search costs, beside the words that it compares.
const STEP_WORK: usize = 5;

/// IPM. A search that is stopped finds nothing, and the caller's next look at the watch fails.
pub(super) fn ipm(pattern: Letters, text: Letters, watch: &Watch) -> Progression {
    let occurrences = || -> Result<Progression> {
        let Some(first) = find(pattern, text, watch)? else { return Ok(Progression::EMPTY) };
        let (step, count) = match find(pattern, text.after(first + 1), watch)?.map(|offset| offset + 1) {
            // The occurrences go on as far as their period does.
            Some(step) => {
                (step, 2 + (common_prefix(text.after(first), text.after(first + step), watch)? - pattern.len()) / step)
            }
            None => (0, 1),
        };
        Ok(Progression { first: first as u64, step: step as u64, count: count as u64 })
    };
    occurrences().unwrap_or(Progression::EMPTY)
}

/// The first start of `pattern`, which is not empty, in `text`.
fn find(pattern: Letters, text: Letters, watch: &Watch) -> Result<Option<usize>> {
    let (m, bits) = (pattern.len(), pattern.bits());
    let Some(last) = text.len().checked_sub(m) else { return Ok(None) };
    let letter_mask = (1 << bits) - 1;
    let lows = ((1 << (text.per_word() * bits)) - 1) / letter_mask;
    let highs = lows << (bits - 1);
    let probe_len = m.min(LEAST_PROBE.max(PROBE_BITS / bits));
    let probe: [u64; PROBE_BITS] =
        std::array::from_fn(|at| if at < probe_len { lows * u64::from(pattern.get(at)) } else { 0 });
    let mut credit = text.len().saturating_mul(PATIENCE);
    for base in (0..=last).step_by(text.per_word()) {
        watch.tick(STEP_WORK)?;
        let mut alive = highs;
        // Four letters between two looks at `alive`, so that the branch can be predicted.
        for (group, letters) in probe[..probe_len].chunks(4).enumerate() {
            let differences = letters.iter().zip(base + 4 * group..).map(|(letter, at)| text.word(at) ^ letter);
            let difference = differences.fold(0, |all, one| all | one);
            alive &= !(difference | ((difference & !highs) + (highs - lows)));
            if alive == 0 {
                break;
            }
        }
        while alive != 0 {
            let start = base + text.first_set(alive);
            if start > last {
                return Ok(None);
            }
            let len = common_prefix(pattern, text.after(start), watch)?;
            if len == m {
                return Ok(Some(start));
            }
            credit = credit.saturating_sub(len);
            if credit == 0 {
                return Ok(two_way(pattern, text.after(start), watch)?.map(|offset| start + offset));
            }
            alive ^= 1 << alive.ilog2();
        }
    }
    Ok(None)
}

#[inline]
fn common_prefix(a: Letters, b: Letters, watch: &Watch) -> Result<usize> {
    let len = a.common_prefix(b);
    watch.tick(STEP_WORK + len / a.per_word()).map(|()| len)
}

fn two_way(pattern: Letters, text: Letters, watch: &Watch) -> Result<Option<usize>> {
    let m = pattern.len();
    let (cut, period) = greatest_suffix(pattern, 0, watch)?.max(greatest_suffix(pattern, u8::MAX, watch)?);
    let (left, right) = (pattern.part(0, cut), pattern.after(cut));
    let is_periodic = common_prefix(left, pattern.after(period), watch)? == cut;
    let shift = if is_periodic { period } else { cut.max(m - cut) + 1 };
    let mut start = 0;
    while start + m <= text.len() {
        let len = common_prefix(right, text.after(start + cut), watch)?;
        if len < right.len() {
            start += len + 1;
        } else if common_prefix(left, text.after(start), watch)? < cut {
            start += shift;
        } else {
            return Ok(Some(start));
        }
    }
    Ok(None)
}

/// The start and the period of the greatest suffix, when letters are ordered after an exclusive or with `flip`.
fn greatest_suffix(pattern: Letters, flip: u8, watch: &Watch) -> Result<(usize, usize)> {
    let (mut best, mut period, mut at) = (0, 1, 1);
    loop {
        at += common_prefix(pattern.after(at), pattern.after(at - period), watch)?;
        if at == pattern.len() {
            return Ok((best, period));
        }
        if pattern.get(at) ^ flip < pattern.get(at - period) ^ flip {
            at += 1;
            period = at - best;
        } else {
            best = at - (at - best) % period;
            (period, at) = (1, best + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_way_finds_the_first_start_of_every_short_binary_word() {
        for (m, word, text) in
            (1..=6).flat_map(|m| (0..1u8 << m).flat_map(move |word| (0..1u16 << 11).map(move |text| (m, word, text))))
        {
            let (pattern_bytes, text_bytes) = ([word.reverse_bits()], text.reverse_bits().to_be_bytes());
            let expected = (0..=11 - m).find(|start| (text >> start) & ((1 << m) - 1) == u16::from(word));
            let (pattern, text) = (Letters::new(&pattern_bytes, 1, m), Letters::new(&text_bytes, 1, 11));
            assert_eq!(two_way(pattern, text, &Watch::unwatched()), Ok(expected));
        }
    }
}
