//! `circpm rotate`.

use crate::sandbox::{Sandbox, dna, flipped, piped, rotated, substituted};

#[test]
fn canonical_gives_one_spelling() {
    let turned = piped("rotate --canonical", ">a\nCGAAACGTTCTT\n>b\nGTTCTTCGAAAC\n>c\nAAGAACGTTTCG\n");
    assert_eq!(turned.ok(), ">a\nAAACGTTCTTCG\n>b\nAAACGTTCTTCG\n>c\nAAACGTTCTTCG\n");
    turned.says("a: strand +, shift 2, distance 0").says("b: strand +, shift 8,").says("c: strand -, shift 10,");
    assert_eq!(piped("rotate --canonical --strand forward", ">c\nAAGAACGTTTCG\n").ok(), ">c\nAACGTTTCGAAG\n");
}

#[test]
fn each_record_keeps_its_kind() {
    let turned = piped("rotate --canonical", ">rna\nCUuuAG\n>protein\nMKLE\n>code\n2301\n");
    assert_eq!(turned.says("alphabet caseless").ok(), ">rna\naaAGCU\n>protein\nEMKL\n>code\n0123\n");
}

#[test]
fn a_reference_sets_origin_and_strand_and_the_rest_survives() {
    let reference = dna(1, 70);
    let sample = substituted(&reference, &[30])[..50].to_owned() + &reference[50..].to_lowercase();
    let text = format!(">f  two\tspaces\n{}\n>r é\n{}\n", rotated(&sample, 10), flipped(&rotated(&sample, 25)));
    let sandbox = Sandbox::with(&[("reference", &reference), ("t", &text)]);
    let turned = sandbox.run("rotate --reference reference t");
    assert_eq!(turned.ok(), format!(">f  two\tspaces\n{sample}\n>r é\n{sample}\n"));
    turned.says("f: strand +, shift 60, distance 1").says("r: strand -, shift 25, distance 1").says("placed 2 of 2");
    let refused = sandbox.run("rotate --reference reference --max 0 t");
    assert_eq!(refused.says("warning: r: written unchanged").says("placed 0 of 2").ok(), text);
}

#[test]
fn an_anchor_is_found_with_edits_across_the_origin_on_either_strand() {
    let anchor = dna(2, 30);
    let circle = format!("{}{}{}", &anchor[..12], &anchor[13..], dna(3, 45));
    let split = rotated(&circle, 20);
    let text = format!(">f\n{split}\n>r\n{}\n", flipped(&split));
    let sandbox = Sandbox::with(&[("anchors", &format!(">other\n{}\n>gene\n{anchor}\n", dna(4, 30))), ("t", &text)]);
    let turned = sandbox.run("rotate --anchor anchors -k 2 t");
    assert_eq!(turned.ok(), format!(">f\n{circle}\n>r\n{circle}\n"));
    turned.says("f: strand +, shift 54, distance 1, anchor gene").says("r: strand -, shift 20, distance 1");
    assert_eq!(
        sandbox.run("rotate --anchor anchors t").says("warning: f: written unchanged, because no anchor").ok(),
        text
    );
    sandbox.run("rotate --anchor anchors -k 2 --strand reverse t").says("warning: f: ").says("r: strand -");
}

#[test]
fn linear_and_empty_records_are_written_unchanged_and_the_batch_goes_on() {
    let text = ">line circular=false\nCA\n>empty\n>ring\nCA\n";
    let turned = piped("rotate --canonical --quiet", text);
    assert_eq!(turned.ok(), ">line circular=false\nCA\n>empty\n>ring\nAC\n");
    turned.says("warning: line: written unchanged, because it is marked linear").says("warning: empty: ");
    assert_eq!(turned.stderr.lines().count(), 2);
    assert!(piped("rotate --canonical --topology circular", text).ok().starts_with(">line circular=false\nAC\n"));
}

#[test]
fn genbank_keeps_its_definition_and_topology() {
    let record = "LOCUS       p 2 bp DNA circular\nDEFINITION  A vector.\nORIGIN\n        1 ca\n//\n";
    assert_eq!(piped("rotate --canonical", record).ok(), ">p A vector. circular=true\nac\n");
}
