//! The alphabet that `auto` chooses, when not all letters are plain.

use crate::sandbox::{Outcome, Sandbox, dna, finish, flipped, rotated};

fn starts(outcome: &Outcome) -> Vec<String> {
    outcome.rows().iter().map(|row| row.split(' ').nth(1).unwrap().into()).collect()
}

fn with_letter(letters: &str, at: usize, letter: &str) -> String {
    [&letters[..at], letter, &letters[at + 1..]].concat()
}

#[test]
fn one_odd_primer_costs_the_others_nothing() {
    let text = dna(1, 300);
    let search = |odd: &str, flags: &str| {
        let panel = format!(">plus\n{}\n>minus\n{}\n>odd\n{odd}\n", &text[10..32], flipped(&text[100..122]));
        Sandbox::with(&[("p", &panel), ("t", &text)]).run(&format!("search -q --linear-pattern -f p t{flags}"))
    };
    let inosine = with_letter(&flipped(&text[200..222]), 8, "I");
    assert_eq!(starts(search(&inosine, "").says("'odd' has inosine")), ["10", "100", "200"]);
    assert_eq!(starts(&search(&inosine, " --alphabet iupac")), ["10", "100", "200"]);
    assert_eq!(starts(search(&inosine, " --alphabet dna").says("it matches only I")), ["10", "100"]);
    let stranger = with_letter(&text[200..222], 8, "J");
    assert_eq!(starts(search(&stranger, "").says("'odd' has 'J' at position 8")), ["10", "100"]);
    assert_eq!(starts(&search(&stranger, " -k 1 --metric hamming")), ["10", "100", "200"]);
    assert_eq!(starts(search("NONE", "").says("'odd' has 'O'")), ["10", "100"]);
    let protein = "MKLEPQFFILEEPQLMKLEPQFFILEEPQL";
    assert_eq!(starts(search(protein, "").says("though 'plus' looks like nucleotides")), ["10"]);
}

#[test]
fn a_peptide_keeps_its_isoleucines() {
    let outcome = Sandbox::with(&[("t", ">a\nMKIV\n>b\nMKAV\n")]).run("search -q -p MKIV t");
    assert_eq!((outcome.rows(), outcome.stderr), (vec!["a 0 4 + pattern 0 0 0 0".into()], String::new()));
}

#[test]
fn an_asterisk_in_one_circle_leaves_the_distance_of_another() {
    let circle = dna(2, 200);
    let turned = flipped(&rotated(&circle, 70));
    let records = format!(">clean\n{turned}\n>odd\n{}\n", with_letter(&turned, 50, "*"));
    let outcome = Sandbox::with(&[("a", &records), ("b", &circle)]).run("distance -q a b");
    let rows = outcome.says("'odd' has '*' at position 50").rows();
    assert!(rows[0].starts_with("clean b 0 -") && rows[1].starts_with("odd b 1 -"), "{rows:?}");
}

#[test]
fn an_oligo_may_be_pasted_as_its_vendor_writes_it() {
    let sandbox = Sandbox::with(&[("t", "NNGCCTGTAATCNN")]);
    let search = |oligo| finish(sandbox.command("search --linear-pattern t -p").arg(oligo), b"");
    for oligo in ["5'-GAT TAC AGG C-3'", "/5Phos/G*A*TTAC(A/G)GGC", "3′-CGGACATTAG-5′", "[6FAM]GATTACAGGC[BHQ1]"] {
        assert_eq!(search(oligo).rows(), ["t 2 12 - pattern 0 0 2 2"], "{oligo}");
    }
    assert_eq!(search("G*ATTACAGG*C").says("read as a bond").rows(), ["t 2 12 - pattern 0 0 2 2"]);
    search("GATTA/iSp18/CAGGC").fails(2, "'/iSp18/'");
    search("data/cat/tag.fa").fails(2, "use -f");
}

#[test]
fn a_lone_small_letter_that_may_name_a_sugar_is_said() {
    let search =
        |oligo| Sandbox::with(&[("t", "CCGATTGACAGGCC")]).run(&format!("search -q --linear-pattern t -p {oligo}"));
    assert_eq!(starts(search("GATTrACAGGC").says("'pattern' has 'rA'")), ["2"]);
    for plain in ["GATTRACAGGC", "gattracaggc", "GAyTrACAGGC"] {
        assert_eq!(search(plain).stderr, "");
    }
}
