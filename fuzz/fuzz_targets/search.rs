//! Both engines against the oracle. The first bytes choose the options, and the rest are pattern and text.

#![no_main]

#[path = "../../tests/support/mod.rs"]
mod support;

use circpm_testkit::model::{Case, Letters};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[options, spelling, m, k], rest)) = data.split_first_chunk() else { return };
    let flag = |bit: u8| options >> bit & 1 == 1;
    let letters = [Letters::Bytes, Letters::Caseless, Letters::Dna, Letters::Iupac][usize::from(options & 3)];
    let spelled = |byte: &u8| match [&b"AC"[..], b"ACGT", b"ACGTNRYacgun", b""][usize::from(spelling & 3)] {
        [] => *byte,
        used => used[usize::from(*byte) % used.len()],
    };
    let all: Vec<u8> = rest.iter().take(400).map(spelled).collect();
    let m = 1 + usize::from(m) % 80;
    let Some((pattern, text)) = all.split_at_checked(m) else { return };
    let mut patterns = vec![(pattern.to_vec(), usize::from(k) % m)];
    if flag(6) {
        patterns.push((pattern[m / 2..].to_vec(), usize::from(k) % (m - m / 2) / 2));
    }
    let strands: &[bool] = if flag(1) && flag(2) { &[false, true] } else { &[false] };
    let (edit, linear_pattern, circular_text) = (flag(3), flag(4), flag(5));
    let case = Case { patterns, edit, letters, strands, linear_pattern, text: text.to_vec(), circular_text };
    support::assert_case(&case);
    support::assert_copies(&case, &support::matcher(&case, circpm::Options::new()));
});
