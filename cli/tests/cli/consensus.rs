//! `circpm consensus`.

use crate::sandbox::{Sandbox, dna, flipped, piped, rotated, substituted};

#[test]
fn each_read_with_a_repeat_gives_its_unit() {
    let unit = dna(1, 60);
    let read = substituted(&unit.repeat(4)[..210], &[20, 100, 170]);
    let sandbox = Sandbox::with(&[("in", &format!(">plain\n{}\n>rolled some words\nNNNNN{read}NNN\n", dna(2, 500)))]);
    let found = sandbox.run("consensus in --table units");
    let header = ">rolled start=5 end=215 strand=+ copies=3.500 errors=3 circular=true";
    assert_eq!(found.says("a unit in 1 of 2 reads").ok(), format!("{header}\n{unit}\n"));
    let table = "record length start end strand unit_length copies errors\nrolled 218 5 215 + 60 3.500 3\n";
    assert_eq!(sandbox.read("units"), table.replace(' ', "\t"));
    for flags in ["--min-copies 4", "--min-unit 200"] {
        assert_eq!(sandbox.run(&format!("consensus in {flags}")).ok(), "");
    }
}

#[test]
fn rna_stays_rna() {
    let unit = dna(3, 50).replace('T', "U");
    assert_eq!(
        piped("consensus", format!(">r\n{}\n", unit.to_lowercase().repeat(3))).ok().lines().nth(1),
        Some(&*unit)
    );
}

#[test]
fn a_template_sets_origin_and_strand() {
    let (template, variant) = (dna(4, 70), substituted(&dna(4, 70), &[33]));
    let read = format!(">r\n{}\n", flipped(&rotated(&variant, 25).repeat(3)));
    let sandbox = Sandbox::with(&[("template", &template), ("in", &read)]);
    let header = ">r start=0 end=210 strand=- copies=3.000 errors=0 circular=true";
    assert_eq!(sandbox.run("consensus --template template in").ok(), format!("{header}\n{variant}\n"));
    assert_eq!(sandbox.run("consensus --template template --strand forward in").ok(), "");
}

#[test]
fn wrong_calls_are_refused() {
    let sandbox = Sandbox::with(&[("in", ">a\nACGT\n"), ("two", ">a\nACGT\n>b\nACGT\n")]);
    sandbox.run("consensus --template two in").fails(2, "takes one record");
    sandbox.run("consensus --template in two").fails(2, "at least 10 letters");
    sandbox.run("consensus --strand reverse in").fails(2, "needs --template");
    sandbox.run("consensus --min-copies 0.5 in").fails(2, "1 or more");
    sandbox.run("consensus --min-unit 3 in").fails(2, "at least 10");
}
