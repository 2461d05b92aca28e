//! A binary jumbled index from the mismatch profile, by the reduction in the paper's section on hardness.
//!
//! The index says whether a string of bits has a substring with a given number of ones and zeros. Among the
//! substrings of one length, the count of ones takes every value from its least to its greatest, so those two suffice.
//!
//! Run it with `cargo run --example jumbled_index -- 0110100111`.

use circpm::{Options, Result, mismatch_profile};

/// For each length t ≤ n, the greatest number of times that `letter` occurs in t consecutive `bits`.
fn most(letter: u8, bits: &[u8]) -> Result<Vec<u64>> {
    let n = bits.len();
    let pattern: Vec<u8> = bits.iter().map(|&bit| u8::from(bit == letter)).chain(vec![0; n]).collect();
    let text = [vec![1; n], vec![0; 2 * n]].concat();
    let mut profile = vec![0; n + 1];
    mismatch_profile(&pattern, &text, &Options::new(), &mut profile)?;
    // The window at n − t is t ones and then zeros. A rotation with x ones among its first t letters differs from it
    // in t − x places there, and in total − x after them.
    let total = bits.iter().filter(|&&bit| bit == letter).count() as u64;
    Ok(profile.iter().rev().zip(0..).map(|(distance, t)| (t + total - distance) / 2).collect())
}

/// For each length t ≤ n, the least and the greatest number of ones in t consecutive `bits`.
fn jumbled_index(bits: &[u8]) -> Result<Vec<(u64, u64)>> {
    let (zeros, ones) = (most(b'0', bits)?, most(b'1', bits)?);
    Ok(zeros.into_iter().zip(ones).zip(0..).map(|((zeros, ones), t)| (t - zeros, ones)).collect())
}

fn main() -> std::result::Result<(), Box<dyn std::error::Error>> {
    let bits = std::env::args().nth(1).unwrap_or_else(|| "0110100111".into());
    if bits.is_empty() || bits.bytes().any(|bit| !b"01".contains(&bit)) {
        return Err("give a string of 0s and 1s".into());
    }
    println!("length\tfewest ones\tmost ones");
    for (length, (fewest, most)) in jumbled_index(bits.as_bytes())?.into_iter().enumerate().skip(1) {
        println!("{length}\t{fewest}\t{most}");
    }
    Ok(())
}

#[test]
fn the_index_equals_the_direct_computation() {
    circpm_testkit::for_each_seed(50, |rng| {
        let n = rng.usize(1..100);
        let bits = circpm_testkit::inputs::noise(rng, n, b"01");
        let direct = (1..=n).map(|t| {
            let ones = bits.windows(t).map(|window| window.iter().filter(|&&bit| bit == b'1').count() as u64);
            (ones.clone().min().unwrap(), ones.max().unwrap())
        });
        assert_eq!(jumbled_index(&bits).unwrap()[1..], direct.collect::<Vec<_>>());
    });
}
