//! The search in 64 Mbp of uniform DNA with eight planted copies, and in a million short reads.

#![allow(missing_docs, reason = "criterion's macros define public items")]

use std::ops::ControlFlow;

use circpm::{Alphabet, Matcher, Metric, Options};
use circpm_testkit::Rng;
use circpm_testkit::inputs::{ACGT, mutated, noise, rotated};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

const SIZES: [(usize, usize); 8] =
    [(32, 1), (32, 3), (100, 5), (100, 10), (1000, 10), (1000, 50), (1000, 100), (16000, 160)];

fn scan(criterion: &mut Criterion) {
    let (rng, options) = (&mut Rng::with_seed(1), Options::new().alphabet(Alphabet::Dna));
    let mut text = noise(rng, 64_000_000, ACGT);
    let mut group = criterion.benchmark_group("scan");
    group.throughput(Throughput::Bytes(text.len() as u64)).sample_size(10).sampling_mode(SamplingMode::Flat);
    for (metric, (m, k)) in
        [Metric::Hamming, Metric::Edit].into_iter().flat_map(|metric| SIZES.map(|size| (metric, size)))
    {
        let (pattern, places) = (noise(rng, m, ACGT), (4_000_000..text.len()).step_by(8_000_000));
        for place in places.clone() {
            let turned = rotated(&pattern, rng.usize(..m));
            let copy = mutated(rng, &turned, k / 2, metric == Metric::Edit, ACGT);
            text[place..place + copy.len()].copy_from_slice(&copy);
        }
        group.bench_function(format!("{metric:?}/m={m}/k={k}"), |bencher| {
            bencher.iter(|| {
                let loci = Matcher::new(&pattern, metric, k, &options).unwrap().loci(&text).unwrap();
                assert!(
                    places
                        .clone()
                        .all(|place| loci.iter().any(|locus| (locus.first..=locus.last).contains(&(place as u64))))
                );
            });
        });
    }
}

fn reads(criterion: &mut Criterion) {
    let reads = noise(&mut Rng::with_seed(2), 150_000_000, ACGT);
    let matcher =
        Matcher::new(&rotated(&reads[20..52], 9), Metric::Edit, 3, &Options::new().alphabet(Alphabet::Dna)).unwrap();
    let has_hit = |read: &&[u8]| matcher.find_loci(*read, |_| ControlFlow::Break(())).unwrap().is_break();
    let mut group = criterion.benchmark_group("reads");
    group.throughput(Throughput::Elements(1_000_000)).sample_size(10).sampling_mode(SamplingMode::Flat);
    group.bench_function("Edit/m=32/k=3", |bencher| {
        bencher.iter(|| assert!(reads.chunks(150).filter(has_hit).count() > 0))
    });
}

criterion_group!(benches, scan, reads);
criterion_main!(benches);
