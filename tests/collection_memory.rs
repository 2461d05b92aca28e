//! What collections take from the allocator, and what happens when it refuses.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use circpm::CollectionKind::{Grammar, Indexed, Packed, ReadOnly};
use circpm::Metric::{Edit, Hamming};
use circpm::{Collection, Engine, ErrorKind, Fragment, Options, Result, Rule};
use circpm_testkit::Rng;
use circpm_testkit::inputs::{ACGT, noise};

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
    /// The allocations that succeed before one fails. Negative: none fails.
    static GRANTED: Cell<i64> = const { Cell::new(-1) };
}

struct Metered;

/// Records a change of size, unless this is the allocation to fail.
fn grants(old: usize, new: usize) -> bool {
    if new > old && GRANTED.replace(GRANTED.get() - 1) == 0 {
        return false;
    }
    HELD.set(HELD.get() + new as isize - old as isize);
    PEAK.set(PEAK.get().max(HELD.get()));
    true
}

// SAFETY: every call goes on to the system's allocator, or fails as an allocator may.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise.
        if grants(0, layout.size()) { unsafe { System.alloc(layout) } } else { std::ptr::null_mut() }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's promise.
        if grants(layout.size(), size) { unsafe { System.realloc(block, layout, size) } } else { std::ptr::null_mut() }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        grants(layout.size(), 0);
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Metered = Metered;

/// The most bytes that `work` held at once.
fn peak_of(work: impl FnOnce()) -> usize {
    let before = HELD.get();
    PEAK.set(before);
    work();
    (PEAK.get() - before) as usize
}

/// Calls again if memory ran out, which happens once at most.
fn retried<T>(mut call: impl FnMut() -> Result<T>) -> T {
    call().unwrap_or_else(|error| {
        assert_eq!(error.kind(), ErrorKind::Memory);
        call().unwrap()
    })
}

#[test]
fn each_allocation_may_fail() {
    let letters = [b"AC".repeat(40), noise(&mut Rng::with_seed(1), 100, ACGT)].concat();
    let wide: Vec<u32> = (250..300).collect();
    let rules = (0..40).map(|index: usize| Rule { left: 255 + index as u64, right: letters[index].into() });
    for kind in [Indexed, Packed, ReadOnly, Grammar] {
        let run = |granted: i64| {
            let mut strings = Collection::new(kind, &Options::new().engine(Engine::WorstCase)).unwrap();
            GRANTED.set(granted);
            let pattern = retried(|| strings.add(&letters[..24]));
            let mut text = retried(|| strings.add(&letters));
            if kind == Grammar {
                retried(|| strings.add_wide(&wide));
                let unit = retried(|| strings.add_program(rules.clone()));
                for _ in 0..40 {
                    text = retried(|| strings.concat(text, unit.part(0..2)));
                }
            }
            let answers = [Hamming, Edit].map(|metric| {
                let ranges = retried(|| strings.starts(pattern, text, metric, 1));
                let any = retried(|| strings.any(pattern, text, metric, 1));
                (ranges.len(), any.is_some(), retried(|| strings.count(pattern, text, metric, 1)))
            });
            (GRANTED.replace(-1) < 0, text, answers)
        };
        let ((_, text, answers), held) = (run(-1), HELD.get());
        let failures = (0..).map(run).take_while(|outcome| outcome.0).inspect(|outcome| {
            assert_eq!((outcome.1, outcome.2, HELD.get()), (text, answers, held));
        });
        let failures = failures.count();
        assert!(failures > 10 && answers[0].1);
        println!("{kind:?}: {failures} allocations failed in turn");
    }
}

#[test]
fn packed_dna_takes_at_most_half_a_byte_a_base() {
    // Long enough to dwarf the megabyte that scanning one block of a repeat takes.
    let random = noise(&mut Rng::with_seed(2), 7_000_000, ACGT);
    for letters in [random, b"ACGTTGA".repeat(1_000_000)] {
        let peak = peak_of(|| {
            let mut strings = Collection::new(Packed, &Options::new()).unwrap();
            let text = strings.add(&letters).unwrap();
            for m in [100, 1_400_000] {
                assert!(strings.count(text.part(5..5 + m), text, Hamming, 3).unwrap() > 0);
            }
        });
        println!("{:.3} bytes a base", peak as f64 / letters.len() as f64);
        assert!(2 * peak <= letters.len());
    }
}

#[test]
fn a_million_rules_in_a_chain_fit_in_128_megabytes() {
    const RULES: usize = 1_000_000;
    let letters = noise(&mut Rng::with_seed(3), RULES + 1, ACGT);
    let check = |strings: &Collection, text: Fragment| {
        assert_eq!(strings.any(text.part(700_500..700_540), text, Hamming, 0).unwrap().map(|at| at / 1000), Some(700));
    };
    let as_program = peak_of(|| {
        let mut strings = Collection::new(Grammar, &Options::new()).unwrap();
        let left = |index: usize| if index == 0 { letters[0].into() } else { Rule::FIRST + index as u64 - 1 };
        let rules = (0..RULES).map(|index| Rule { left: left(index), right: letters[index + 1].into() });
        let text = strings.add_program(rules).unwrap();
        check(&strings, text);
    });
    let one_by_one = peak_of(|| {
        let mut strings = Collection::new(Grammar, &Options::new()).unwrap();
        let source = strings.add(&letters).unwrap();
        let prepend = |text, at| strings.concat(source.part(at..at + 1), text).unwrap();
        let text = (0..RULES as u64).rev().fold(source.part(0..0), prepend);
        check(&strings, text);
    });
    println!("{as_program} bytes as a program, {one_by_one} one by one");
    assert!(as_program.max(one_by_one) <= 128 << 20);
}
