//! `circpm diff`.

use crate::sandbox::{Sandbox, dna, flipped, rotated};

/// 430 bases, in which no gap that the tests make can move, but for the one in the run of A.
fn design() -> String {
    format!("CTGACG{}CAAAAAG{}TGATTACAGGCTCG{}ACCGTC", dna(1, 94), dna(2, 93), dna(3, 210))
}

pub(crate) fn genbank(name: &str, letters: &str, features: &[(&str, &str, &str)]) -> String {
    let feature =
        |(kind, location, qualifier): &(&str, &str, &str)| format!("     {kind:16}{location}\n{:21}{qualifier}\n", "");
    let (len, table) = (letters.len(), features.iter().map(feature).collect::<String>());
    format!(
        "LOCUS       {name} {len} bp DNA circular\nFEATURES             Location/Qualifiers\n{table}ORIGIN\n        1 {letters}\n//\n"
    )
}

fn plate() -> Sandbox {
    let design = design();
    let features = [
        ("source", "1..430", "/organism=\"none\""),
        ("gene", "91..210", "/gene=\"a;b\""),
        ("CDS", "91..210", "/gene=\"a;b\""),
        ("rep_origin", "join(401..430,1..20)", "/label=<ori>"),
    ];
    let clones = [
        ("same", flipped(&rotated(&design, 50))),
        ("two", rotated(&[&design[..105], &design[106..201], &design[213..]].concat(), 300)),
        ("across", flipped(&design[3..426])),
        ("at_origin", format!("{design}TTT")),
    ];
    let clones: String = clones.iter().map(|(name, letters)| format!(">{name}\n{letters}\n")).collect();
    let designs = genbank("other", &dna(4, 420), &[]) + &genbank("p", &design.to_lowercase(), &features);
    Sandbox::with(&[("designs", &designs), ("clones", &clones)])
}

#[test]
fn each_event_is_a_row_with_its_features() {
    let listed = plate().run("diff designs clones");
    let want = [
        "record reference start end removed inserted kind features",
        "two p 101 102 A  deletion a,b",
        "two p 201 213 GATTACAGGCTC  deletion a,b",
        "across p 426 433 CGTCCTG  deletion <ori>",
        "at_origin p 0 0  TTT insertion <ori>",
    ];
    assert_eq!(listed.says("found 1 of 4 records without a difference").lines(), want);
}

#[test]
fn the_summary_has_a_row_for_each_record() {
    let sandbox = plate();
    let want = ["same p 0 - 50 0", "two p 13 + 117 2", "across p 7 - 0 1", "at_origin p 3 + 0 1"];
    assert_eq!(sandbox.run("diff --report summary designs clones").rows(), want);
    let near = sandbox.run("diff --report summary --max 3 --format jsonl designs clones");
    assert_eq!(near.says("warning: two: left out").ok().lines().count(), 2);
    sandbox.run("diff --report summary --format vcf designs clones").fails(2, "--report summary");
}

#[test]
fn vcf_cuts_an_event_at_the_origin() {
    let written = plate().run("diff --format vcf designs clones");
    let rows: Vec<String> =
        written.ok().lines().filter(|line| !line.starts_with("##")).map(|x| x.replace('\t', " ")).collect();
    let want = [
        "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT same two across at_origin",
        "p 1 . CTGA A . PASS FEATURES=<ori> GT 0 0 1 0",
        "p 101 . CA C . PASS FEATURES=a%2Cb GT 0 1 0 0",
        "p 201 . TGATTACAGGCTC T . PASS FEATURES=a%2Cb GT 0 1 0 0",
        "p 425 . ACCGT A . PASS FEATURES=<ori> GT 0 0 1 0",
        "p 430 . C CTTT . PASS FEATURES=<ori> GT 0 0 0 1",
    ];
    assert_eq!(rows, want);
}

#[test]
fn people_get_words_and_a_picture() {
    let sandbox = plate();
    let told = sandbox.run("diff --format pretty --plot ring.svg designs clones");
    assert!(told.ok().contains("same: the same circle as p (distance 0, strand -, shift 50)\n"));
    assert!(told.ok().contains("  deletion of 7 at 426, in <ori>\n") && told.ok().contains("ac[CGTCCTG>-]acg"));
    let picture = sandbox.read("ring.svg");
    assert_eq!(picture.matches("<circle").count(), 3);
    assert!(
        picture.contains(">deletion of 12 at 201</text>")
            && picture.contains("&lt;ori&gt;")
            && !picture.contains("<ori>")
    );
}

#[test]
fn a_barcode_is_no_difference_under_iupac() {
    let (left, right) = (dna(5, 100), dna(6, 100));
    let sandbox =
        Sandbox::with(&[("design", &format!("{left}NNNNNN{right}")), ("clone", &format!("GATTAC{right}{left}"))]);
    assert_eq!(sandbox.run("diff --alphabet iupac design clone").rows(), [""; 0]);
    let strict = sandbox.run("diff design clone");
    assert_eq!(strict.says("--alphabet iupac").rows(), ["clone design 100 106 NNNNNN GATTAC replacement "]);
}

#[test]
fn strangers_and_overlapping_ends_are_warned_of() {
    let design = dna(7, 900);
    let clones = format!(">stranger\n{}\n>overlap\n{design}{}\n>empty\n", dna(8, 900), &design[..120]);
    let listed =
        Sandbox::with(&[("design", &design), ("clones", &clones)]).run("diff -q --report summary design clones");
    listed.says("stranger: its distance of").says("overlap: its last 120 letters repeat").says("empty: it is empty");
    assert_eq!((listed.rows().len(), listed.stderr.lines().count()), (3, 3));
}

#[test]
fn an_empty_vector_that_is_closer_to_a_stranger_names_its_design() {
    let vector = dna(9, 600);
    let designs = format!(">design\n{vector}{}\n>other\n{}\n", dna(10, 900), dna(11, 700));
    let sandbox = Sandbox::with(&[("designs", &designs), ("clone", &vector)]);
    sandbox.run("diff -q designs clone").says("'other' is the closest reference").says("may come from 'design'");
    sandbox.run("diff -q --max 20% designs clone").says("further from every reference");
    assert!(!sandbox.run("diff -q --max 90% designs clone").rows().is_empty());
}

#[test]
fn vcf_refuses_different_references_of_one_name() {
    let (first, second) = (dna(12, 200), dna(13, 300));
    let sandbox = Sandbox::with(&[
        ("different", &format!(">Exported\n{first}\n>Exported\n{second}\n")),
        ("equal", &format!(">Exported\n{second}\n>Exported\n{}\n", second.to_lowercase())),
        ("clone", &second[..280]),
    ]);
    sandbox.run("diff --format vcf different clone").fails(1, "two different references are named 'Exported'");
    assert_eq!(sandbox.run("diff --format vcf equal clone").ok().matches("##contig").count(), 1);
}

#[test]
fn a_long_label_stays_inside_the_picture() {
    let (design, label) = (dna(14, 1000), format!("/label={}", "a".repeat(60)));
    let reference = genbank("p", &design, &[("misc_feature", "750..752", &label)]);
    let sandbox = Sandbox::with(&[("design", &reference), ("clone", &design)]);
    sandbox.run("diff --plot ring.svg design clone").ok();
    let picture = sandbox.read("ring.svg");
    let line = picture.lines().find(|line| line.contains("a…</text>")).unwrap();
    let right_end: f64 = line.split('"').nth(1).unwrap().parse().unwrap();
    // In DejaVu Sans, an a is 7.4 pixels wide and the ellipsis 12.
    let letters = line.rsplit_once("\">").unwrap().1.matches('a').count();
    assert!(7.4 * letters as f64 + 12.0 < right_end, "{line}");
}
