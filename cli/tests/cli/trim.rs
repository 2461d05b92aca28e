//! `circpm trim`.

use crate::sandbox::{Sandbox, dna, piped, substituted};

#[test]
fn only_records_that_repeat_themselves_are_cut_and_marked() {
    let (circle, line) = (dna(1, 70), dna(2, 60).to_lowercase());
    let input = format!(">a some words\n{circle}{}\n>b\n{line}\n>c\n{}\n>empty\n", &circle[..21], circle.repeat(2));
    let sandbox = Sandbox::with(&[("in", &input)]);
    let trimmed = sandbox.run("trim in --table laps");
    assert_eq!(
        trimmed.ok(),
        format!(">a some words circular=true\n{circle}\n>b\n{line}\n>c circular=true\n{circle}\n>empty\n")
    );
    trimmed.says("a: 1.300 laps of 70 letters; the overlap of 21 has 0 errors").says("cut 2 of 4 records");
    let table = "record length start end lap_length laps overlap errors\n\
                 a 91 0 70 70 1.300 21 0\nb 60 0 60 60 1.000 0 0\nc 140 0 70 70 2.000 70 0\nempty 0 0 0 0 1.000 0 0\n";
    assert_eq!(sandbox.read("laps"), table.replace(' ', "\t"));
    assert!(sandbox.run("trim in -o out --table - --table-format jsonl").ok().contains(r#""laps":1.300,"overlap":21"#));
}

#[test]
fn flags_set_the_overlap_and_the_error_rate() {
    let circle = dna(3, 200);
    let input = format!(">a\n{circle}{}\n", substituted(&circle[..100], &[30, 60]));
    for (flags, cut) in [("", 1), ("--min-overlap 101", 0), ("--max-error-rate 2%", 1), ("--max-error-rate 0.01", 0)] {
        piped(format!("trim {flags}").trim_end(), &input).says(&format!("cut {cut} of 1"));
    }
}

#[test]
fn a_record_that_is_marked_linear_is_cut_with_a_warning_or_kept() {
    let circle = dna(4, 40);
    let input = format!(">a circular=false\n{circle}{circle}\n");
    assert_eq!(piped("trim -q", &input).says("marked linear").ok(), format!(">a circular=true\n{circle}\n"));
    assert_eq!(piped("trim --keep-linear", &input).ok(), input);
}

#[test]
fn a_long_gap_between_the_copies_and_a_misnamed_output_are_warned_of() {
    let circle = dna(5, 3000);
    let input = format!(">a\n{circle}{}{}\n", &circle[..1000], &circle[1100..]);
    piped("trim -q -o x.gb", &input).says("lacks about 100 letters").says("x.gb gets FASTA");
}

#[test]
fn wrong_calls_are_refused() {
    let sandbox = Sandbox::with(&[("in", ">a\nACGT\n")]);
    sandbox.run("trim in --max-error-rate 5").fails(2, "such as 5%");
    sandbox.run("trim in --max-error-rate 40%").fails(2, "from 0 to 0.3");
    sandbox.run("trim in --min-overlap 0").fails(2, "at least 1");
    sandbox.run("trim in --table -").fails(2, "same place");
    sandbox.run("trim in -o out --table ./out").fails(2, "same place");
    sandbox.run("trim in --table in").fails(2, "overwrite the input");
    assert_eq!(sandbox.files(), ["in"]);
}
