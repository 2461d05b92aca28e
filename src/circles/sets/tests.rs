//! Sets against plain oracles.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use circpm_testkit::inputs::{ACGT, mutated, noise, pick, rotated};
use circpm_testkit::oracle::{edit_distance, hamming_distance};
use circpm_testkit::{Rng, for_each_seed};

use super::index::{Demand, Hits, Index};
use super::*;
use crate::support::watch::Watch;
use crate::{Alphabet, Engine, ErrorKind, Orientation, Strands, cyclic_distance, reverse_complement};

fn read(circle: &[u8], rotation: usize, strand: Strand) -> Vec<u8> {
    let mut letters = rotated(circle, rotation);
    if strand == Strand::Reverse {
        reverse_complement(&mut letters);
    }
    letters
}

fn scrambled(rng: &mut Rng, circle: &[u8], strands: Strands) -> Vec<u8> {
    read(circle, rng.usize(..circle.len().max(1)), pick(rng, strands.each()))
}

struct Case {
    a: Vec<Vec<u8>>,
    b: Option<Vec<Vec<u8>>>,
    metric: Metric,
    max: MaxDistance,
    options: Options,
}

impl Case {
    /// Families near the bound, with periodic, very short and empty circles among them.
    fn new(rng: &mut Rng, metric: Metric) -> Self {
        let (alphabet, letters) = pick(
            rng,
            &[
                (Alphabet::Bytes, &b"ab"[..]),
                (Alphabet::Caseless, b"aAbcdefgQq01"),
                (Alphabet::Dna, ACGT),
                (Alphabet::Dna, b"ACGTacguN"),
                (Alphabet::Iupac, b"ACGTACGTACGTACGTNRY"),
            ],
        );
        let strands = pick(rng, &[Strands::Forward, Strands::Both, Strands::Both, Strands::Reverse]);
        let strands = if alphabet.is_nucleotide() { strands } else { Strands::Forward };
        let options = Options::new().alphabet(alphabet).strands(strands).threads(pick(rng, &[1, 1, 3]));
        let engine = if rng.u8(..10) == 0 { Engine::WorstCase } else { Engine::Auto };
        let options = options.linear_pattern(rng.u8(..10) == 0).engine(engine);
        let longest = pick(rng, &[4, 12, 30, 30, 66, 130, 250]);
        let max = match rng.bool() {
            true => MaxDistance::Errors(pick(rng, &[0, 1, 2, 5, u64::MAX])),
            false => MaxDistance::percent(pick(rng, &[0, 3, 5, 10, 15, 30, 99])),
        };
        let mut circles = Vec::new();
        for _ in 0..rng.usize(1..6) {
            let len = if metric == Metric::Hamming { longest } else { rng.usize(..=longest) };
            let period = pick(rng, &[1, 2, 7, len / 2, len, len, len]).max(1);
            let founder: Vec<u8> = noise(rng, period, letters).into_iter().cycle().take(len).collect();
            for _ in 0..rng.usize(..7) {
                let k = (max.for_length(len) as usize).min(len / 3);
                let errors = pick(rng, &[0, 0, 1, k / 2, k, k, k + 1]);
                let mut variant = mutated(rng, &founder, errors, metric == Metric::Edit, letters);
                if rng.bool() {
                    variant.iter_mut().filter(|letter| **letter == b'N').for_each(|letter| *letter = b'C');
                }
                circles.push(if options.linear_pattern { variant } else { scrambled(rng, &variant, strands) });
            }
        }
        rng.shuffle(&mut circles);
        let b = rng.bool().then(|| circles.split_off(rng.usize(..=circles.len())));
        Self { a: circles, b, metric, max, options }
    }

    fn any_metric(rng: &mut Rng) -> Self {
        let metric = pick(rng, &[Metric::Edit, Metric::Edit, Metric::Edit, Metric::Hamming]);
        Self::new(rng, metric)
    }

    fn b(&self) -> &[Vec<u8>] {
        self.b.as_ref().unwrap_or(&self.a)
    }

    /// By the definition if the circles are short, and else by the distance of one pair, which has tests of its own.
    fn pair(&self, a: usize, b: usize) -> Option<CirclePair> {
        let (circle, other, options) = (&self.a[a], &self.b()[b], self.options.clone().threads(1));
        let longer = circle.len().max(other.len()) as u64;
        let (distance, strand, rotation) = if longer <= 30 {
            let plain = if self.metric == Metric::Edit { edit_distance } else { hamming_distance };
            let rotations = if options.linear_pattern { 1 } else { circle.len().max(1) };
            let ways = options.strands.each().iter().flat_map(|&strand| (0..rotations).map(move |x| (strand, x)));
            let same = |p, t| options.alphabet.matches(p, t);
            ways.map(|(strand, x)| (plain(&read(circle, x, strand), other, &same) as u64, strand, x as u64)).min()?
        } else {
            let found = cyclic_distance(circle, other, self.metric, None, &options).unwrap()?;
            (found.distance, found.strand, found.rotation)
        };
        let is_within = match self.max {
            MaxDistance::Unbounded => true,
            MaxDistance::Errors(errors) => distance <= errors,
            MaxDistance::Share { numerator, denominator } => distance * denominator <= longer * numerator,
        };
        is_within.then_some(CirclePair { a, b, distance, strand, rotation })
    }
}

fn reported(call: impl FnOnce(Report) -> Result<ControlFlow<()>>) -> Vec<CirclePair> {
    let mut pairs = Vec::new();
    let flow = call(&mut |pair| {
        pairs.push(pair);
        ControlFlow::Continue(())
    });
    assert_eq!(flow, Ok(ControlFlow::Continue(())));
    pairs
}

#[test]
fn pairs_equal_the_oracles() {
    for_each_seed(300, |rng| {
        let mut case = Case::any_metric(rng);
        case.max = pick(rng, &[case.max, case.max, case.max, MaxDistance::Unbounded]);
        let Case { a, b, metric, max, options } = &case;
        let all = (0..a.len()).flat_map(|i| (0..case.b().len()).map(move |j| (i, j)));
        let want: Vec<_> = all.filter(|(i, j)| b.is_some() || i < j).filter_map(|(i, j)| case.pair(i, j)).collect();
        assert_eq!(reported(|report| cyclic_distances(a, b.as_deref(), *metric, *max, options, report)), want);
    });
}

#[test]
fn the_matrix_has_every_distance() {
    for_each_seed(40, |rng| {
        let case = Case { max: MaxDistance::Unbounded, ..Case::any_metric(rng) };
        let columns = case.b().len();
        let cells = 0..case.a.len() * columns;
        let want: Vec<_> = cells.map(|at| case.pair(at / columns, at % columns).unwrap().distance).collect();
        let mut got = vec![u64::MAX; want.len()];
        distance_matrix(&case.a, case.b.as_deref(), case.metric, &case.options, &mut got).unwrap();
        assert_eq!(got, want);
    });
}

#[test]
fn nearest_neighbours_equal_the_oracles() {
    for_each_seed(250, |rng| {
        let (mut case, count) = (Case::any_metric(rng), pick(rng, &[1, 1, 2, 5, usize::MAX]));
        case.max = pick(rng, &[case.max, MaxDistance::Unbounded]);
        let Case { a, b, metric, max, options } = &case;
        let mut want = Vec::new();
        for i in 0..a.len() {
            let others = (0..case.b().len()).filter(|&j| b.is_some() || j != i);
            let mut row: Vec<_> = others.filter_map(|j| case.pair(i, j)).collect();
            row.sort_by_key(|pair| pair.distance);
            want.extend(row.into_iter().take(count));
        }
        assert_eq!(reported(|report| nearest(a, b.as_deref(), count, *metric, *max, options, report)), want);
    });
}

#[test]
fn clusters_equal_the_oracles() {
    for_each_seed(350, |rng| {
        let mut case = Case::new(rng, Metric::Edit);
        case.a.extend(case.b.take().into_iter().flatten());
        let mut order: Vec<_> = (0..case.a.len()).collect();
        order.sort_by_key(|&circle| std::cmp::Reverse(case.a[circle].len()));
        let (mut centres, mut want) = (Vec::new(), Vec::new());
        for a in order {
            let nearest = centres.iter().filter_map(|&centre| case.pair(a, centre)).min_by_key(|pair| pair.distance);
            centres.extend(nearest.is_none().then_some(a));
            want.push(nearest.unwrap_or(CirclePair { a, b: a, distance: 0, strand: Strand::Forward, rotation: 0 }));
        }
        want.sort_by_key(|member| member.a);
        assert_eq!(cluster(&case.a, case.max, &case.options).unwrap(), want);
    });
}

#[test]
fn the_index_leaves_only_relatives_and_its_work_does_not_follow_its_size() {
    let (rng, options) = (&mut Rng::with_seed(1), Options::new().alphabet(Alphabet::Dna).strands(Strands::Both));
    let circles: Vec<_> = (0..3000).map(|nth| noise(rng, 300 + nth % 100, ACGT)).collect();
    let circles: Vec<&[u8]> = circles.iter().map(Vec::as_slice).collect();
    for max in [MaxDistance::Errors(0), MaxDistance::Errors(12), MaxDistance::percent(5)] {
        let demand = Demand { max, longest_query: 400, is_for_nearest: false };
        let index = Index::of(&circles, demand, &options, &Watch::unwatched()).unwrap();
        for (relative, circle) in circles.iter().enumerate().take(50) {
            let variant = mutated(rng, circle, max.for_length(280) as usize, true, ACGT);
            let (mut hits, mut candidates, watch) = (Hits::default(), Vec::new(), Watch::unwatched());
            index.probe(&scrambled(rng, &variant, Strands::Both), 0, &mut hits, &watch).unwrap();
            index.with_hits(&hits, &mut candidates, &watch).unwrap();
            index.without_hits(&hits, u32::MAX, &mut candidates, &watch).unwrap();
            assert!(candidates.iter().map(|candidate| candidate.circle).eq([relative as u32]));
            assert!(watch.spent() < 40 * 400, "{}", watch.spent());
        }
    }
}

#[test]
fn a_common_origin_makes_linear_distances_cyclic_wherever_the_circles_were_cut() {
    for_each_seed(12, |rng| {
        let strands = pick(rng, &[Strands::Forward, Strands::Both]);
        let options = Options::new().alphabet(Alphabet::Dna).strands(strands);
        let (conserved, rest) = (noise(rng, 30, ACGT), noise(rng, 170, ACGT));
        let variant = |_| [conserved.clone(), mutated(rng, &rest, 25, true, ACGT)].concat();
        let mut circles: Vec<_> = (0..[2, 9, 30][rest[0] as usize % 3]).map(variant).collect();
        circles.insert(1, noise(rng, 200, ACGT));
        circles.insert(2, Vec::new());
        let mut turned = |threads| {
            let given: Vec<_> = circles.iter().map(|circle| scrambled(rng, circle, strands)).collect();
            let ways = common_origin(&given, &options.clone().threads(threads)).unwrap();
            assert!(ways.iter().enumerate().all(|(at, way)| way.is_none() == (at == 1 || at == 2)), "{ways:?}");
            let flipped = ways.iter().flatten().filter(|way| way.strand == Strand::Reverse).count();
            assert!(2 * flipped <= given.len() - 2);
            let turn = |(circle, way): (&Vec<u8>, Option<Orientation>)| {
                Some(read(circle, way?.rotation as usize, way?.strand))
            };
            given.iter().zip(ways).filter_map(turn).collect::<Vec<_>>()
        };
        let (once, mut again) = (turned(1), turned(3));
        if once[0] != again[0] && strands == Strands::Both {
            again.iter_mut().for_each(|circle| reverse_complement(circle));
        }
        assert_eq!(once, again);
        for pair in once.windows(2) {
            let cyclic = cyclic_distance(&pair[0], &pair[1], Metric::Edit, None, &options).unwrap().unwrap();
            assert_eq!(edit_distance(&pair[0], &pair[1], &|p, t| p == t) as u64, cyclic.distance);
        }
    });
}

#[test]
fn a_circle_far_from_the_centre_follows_a_branch_and_strangers_have_no_origin() {
    let rng = &mut Rng::with_seed(2);
    let mut chain = vec![noise(rng, 400, ACGT)];
    for step in 0..8 {
        let mut next = chain[step].clone();
        next[step % 4 * 100..][..100].copy_from_slice(&noise(rng, 100, ACGT));
        chain.push(next);
    }
    assert!(common_origin(&chain, &Options::new()).unwrap().iter().all(Option::is_some));
    let strangers: Vec<_> = (0..6).map(|_| noise(rng, 300, ACGT)).collect();
    assert_eq!(common_origin(&strangers, &Options::new()).unwrap(), [None; 6]);
}

#[test]
fn any_set_gets_rotations_within_its_circles() {
    for_each_seed(60, |rng| {
        let Case { a, options, .. } = Case::new(rng, Metric::Edit);
        let strands = if options.strands == Strands::Forward { Strands::Forward } else { Strands::Both };
        let ways = common_origin(&a, &options.linear_pattern(false).strands(strands)).unwrap();
        assert_eq!(ways.len(), a.len());
        assert!(a.iter().zip(ways).all(|(circle, way)| way.is_none_or(|way| way.rotation < circle.len() as u64)));
    });
}

#[test]
fn calls_stop_when_asked_and_tell_their_progress() {
    let rng = &mut Rng::with_seed(3);
    let founder = noise(rng, 150, ACGT);
    let circles: Vec<_> = (0..400).map(|_| mutated(rng, &founder, 20, true, ACGT)).collect();
    for threads in [1, 2] {
        let (options, max) = (Options::new().threads(threads), MaxDistance::percent(15));
        let mut calls = 0;
        let flow = cyclic_distances(&circles, None, Metric::Edit, max, &options, |_| {
            calls += 1;
            ControlFlow::Break(())
        });
        assert_eq!((flow, calls), (Ok(ControlFlow::Break(())), 1));

        let told = Arc::new(Mutex::new(Vec::new()));
        let heard = Arc::clone(&told);
        let options = options.interrupt(move |progress| {
            heard.lock().unwrap().push(progress);
            ControlFlow::Break(())
        });
        let go_on = |_| ControlFlow::Continue(());
        let outcomes = [
            cyclic_distances(&circles, None, Metric::Edit, MaxDistance::Unbounded, &options, go_on).map(drop),
            nearest(&circles, None, 3, Metric::Edit, max, &options, go_on).map(drop),
            cluster(&circles, max, &options).map(drop),
            common_origin(&circles, &options).map(drop),
        ];
        assert!(outcomes.into_iter().all(|outcome| outcome.unwrap_err().kind() == ErrorKind::Interrupted));
        let first = told.lock().unwrap()[0];
        assert!(first.done < first.total);
    }
}
