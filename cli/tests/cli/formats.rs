//! The output formats of `search`.

use circpm_testkit::for_each_seed;
use circpm_testkit::inputs::{ACGT, mutated};
use serde_json::{Value, json};

use crate::sandbox::{Sandbox, dna, finish, flipped, piped, rotated};

/// Holds a reverse hit over the origin, with one mismatch.
const RING: &str = ">ring circular=true\nGCATGNNNNNNNNNNNNNNNCTGAT\n";
const SEARCH: &str = "search -p CATGCTTCAG -k 1 --metric hamming --linear-pattern";

#[test]
fn bed_splits_a_hit_at_the_origin() {
    let expected = ["ring 20 25 pattern 1 -", "ring 0 5 pattern 1 -"];
    assert_eq!(piped(&format!("{SEARCH} --format bed"), RING).lines(), expected);
    assert_eq!(piped("search -p GAT --topology circular --format bed", "NNGAT").lines(), ["stdin 2 5 pattern 0 +"]);
    assert_eq!(piped("search -p AA --report starts --format bed", "CTTTTC").lines(), ["stdin 1 4 pattern 0 -"]);
}

#[test]
fn bed_can_span_a_whole_locus() {
    let bed =
        |flags: &str, text: String| piped(&format!("search -p TTAGGG --format bed --whole-locus{flags}"), text).lines();
    let telomere = "TTAGGG".repeat(500);
    assert_eq!(bed("", format!("CC{telomere}CC")), ["stdin 2 3002 pattern 0 +"]);
    assert_eq!(bed(" -k 1", telomere.clone()), ["stdin 0 3000 pattern 0 +"]);
    assert_eq!(bed(" --topology circular", telomere.clone()), ["stdin 0 3000 pattern 0 +"]);
    let over_origin = bed(" --topology circular", rotated(&format!("{telomere}CCCCCCCCCC"), 1000));
    assert_eq!(over_origin, ["stdin 2010 3010 pattern 0 +", "stdin 0 2000 pattern 0 +"]);
    piped("search -p TTAGGG --whole-locus", "A").fails(2, "--format bed");
}

#[test]
fn sorted_rows_go_by_name_and_start() {
    let text = ">b circular=true\nACANGATTACANGATT\n>a\nNNNNNNNNNNGATTACA\n>b\nNNGATTACA\n";
    let search = |format| piped(&format!("search -p GATTACA --linear-pattern --sort --format {format}"), text).lines();
    let places = |rows: &[String], at: usize| -> Vec<String> {
        rows.iter().map(|row| row.split(' ').skip(at).take(3).collect::<Vec<_>>().join(" ")).collect()
    };
    assert_eq!(places(&search("bed"), 0), ["a 10 17", "b 0 3", "b 2 9", "b 4 11", "b 12 16"]);
    assert_eq!(places(&search("tsv"), 0), ["text start end", "a 10 17", "b 2 9", "b 4 11", "b 12 19"]);
    assert_eq!(places(&search("paf"), 5), ["a 17 10", "b 16 0", "b 9 2", "b 16 4", "b 16 12"]);
}

#[test]
fn paf_is_split_at_the_patterns_end_and_at_the_origin() {
    let expected = [
        "pattern 10 5 10 - ring 25 20 25 4 5 255 NM:i:1 cg:Z:4=1X ro:i:0 tp:A:P mi:Z:0.20-0 ed:i:1",
        "pattern 10 0 5 - ring 25 0 5 5 5 255 NM:i:0 cg:Z:5= ro:i:0 tp:A:P mi:Z:0.20-0 ed:i:1",
    ];
    assert_eq!(piped(&format!("{SEARCH} --format paf"), RING).lines(), expected);
    let expected = [
        "pattern 10 4 10 + stdin 14 2 8 6 6 255 NM:i:0 cg:Z:6= ro:i:4 tp:A:P mi:Z:0.2+0 ed:i:0",
        "pattern 10 0 4 + stdin 14 8 12 4 4 255 NM:i:0 cg:Z:4= ro:i:4 tp:A:P mi:Z:0.2+0 ed:i:0",
    ];
    assert_eq!(piped("search -p AAAACCCCGT --format paf", "TTCCCCGTAAAATT").lines(), expected);
}

#[test]
fn every_paf_row_is_true_of_its_two_sequences() {
    for_each_seed(10, |rng| {
        let pattern = dna(rng.u64(..), 16);
        let copy = |rng: &mut fastrand::Rng| {
            let copy = rotated(&pattern, rng.usize(..16));
            let copy =
                String::from_utf8(mutated(rng, copy.as_bytes(), 2, true, ACGT)).unwrap() + &dna(1, rng.usize(..9));
            rotated(&if rng.bool() { flipped(&copy) } else { copy }, rng.usize(..14))
        };
        let texts: Vec<String> = (0..20).map(|_| copy(rng)).collect();
        let fasta: String = texts.iter().enumerate().map(|(index, text)| format!(">{index}\n{text}\n")).collect();
        let rows = piped(&format!("search -p {pattern} -k 4 --report matches --topology circular --format paf"), fasta);
        assert!(rows.lines().len() > 2 * texts.len());
        for row in rows.lines() {
            let cells: Vec<&str> = row.split(' ').collect();
            let number = |at: usize| cells[at].parse::<usize>().unwrap();
            let (query, target) = (&pattern[number(2)..number(3)], &texts[number(5)][number(7)..number(8)]);
            let query = if cells[4] == "-" { flipped(query) } else { query.into() };
            assert!(!query.is_empty() && !target.is_empty(), "{row}");
            let runs = cells[13][5..].split_inclusive(['=', 'X', 'I', 'D']).map(|run| run.split_at(run.len() - 1));
            let steps: String = runs.map(|(len, step)| step.repeat(len.parse().unwrap())).collect();
            let (mut query, mut target) = (query.chars(), target.chars());
            for step in steps.chars() {
                let letters =
                    ((step != 'D').then(|| query.next().unwrap()), (step != 'I').then(|| target.next().unwrap()));
                assert_eq!(letters.0 == letters.1, step == '=', "{row}");
            }
            assert_eq!((query.next(), target.next()), (None, None), "{row}");
            assert_eq!((number(9), number(10)), (steps.matches('=').count(), steps.len()), "{row}");
        }
    });
}

#[test]
fn records_of_one_name_are_warned_of_and_told_apart_by_their_files() {
    let sandbox = Sandbox::with(&[("a.fa", ">Exported\nGATTACA\n"), ("b\t.fa", ">Exported\nCGATTACA\n")]);
    let search =
        |flags| sandbox.run(&format!("search -q -p GATTACA --with-filename --report best a.fa b\t.fa {flags}"));
    let expected = [
        "text start end strand pattern rotation distance cigar file",
        "Exported 0 7 + pattern 0 0 7= a.fa",
        "Exported 1 8 + pattern 0 0 7= b\u{fffd}.fa",
    ];
    assert_eq!(search("--cigar").says("more than one record is named 'Exported'").lines(), expected);
    assert_eq!(search("--format=bed").lines()[0], "Exported 0 7 pattern 0 + a.fa");
    assert!(search("--format=paf").lines()[0].ends_with(" fn:Z:a.fa"));
    Sandbox::with(&[("p", ">p\nAC\n>p\nGT\n")]).run("search -q -f p -").says("named 'p'").ok();
}

#[test]
fn names_that_readers_would_misread_are_guarded_or_warned_of() {
    let search = |name, format| {
        piped(&format!("search -q -p GATTACA --report best --format {format}"), format!(">{name}\nGATTACA"))
    };
    let header = "text,start,end,strand,pattern,rotation,distance";
    assert_eq!(search("=1+1", "csv").lines(), [header, r#""'=1+1",0,7,"+","pattern",0,0"#]);
    assert_eq!(search("\"a,", "csv").rows(), [r#""""a,",0,7,"+","pattern",0,0"#]);
    for (name, format) in [("=1+1", "tsv"), ("\"a", "tsv"), ("NA", "tsv"), ("#1", "bed"), ("track7", "bed")] {
        assert!(search(name, format).says(&format!("warning: the name '{name}' may be misread")).ok().contains(name));
        assert_eq!(search(name, "jsonl").stderr + &search("chr1", format).stderr, "");
    }
}

#[test]
fn output_is_never_broken_utf8() {
    piped("rotate --canonical --alphabet bytes", ">greek\nβα\n").fails(1, "UTF-8");
}

#[test]
fn json_lines_have_the_columns_as_keys() {
    let row =
        |flags| serde_json::from_str::<Value>(piped(&format!("{SEARCH} --format jsonl {flags}"), RING).ok()).unwrap();
    let expected = json!({"text": "ring", "start": 20, "end": 30, "strand": "-", "pattern": "pattern", "rotation": 0,
        "distance": 1, "first": 20, "last": 20, "cigar": "4=1X5="});
    assert_eq!(row("--cigar"), expected);
    assert_eq!(
        row("--report starts"),
        json!({"text": "ring", "first": 20, "last": 20, "strand": "-", "pattern": "pattern"})
    );
}

#[test]
fn pretty_is_coloured_only_when_wanted() {
    let expected = "\
ring:20-30 (-)  pattern, rotation 0, distance 1

  text    20 CTGATGCATG 4
             |||| |||||
  pattern  9 CTGAAGCATG 0

";
    let call = format!("{SEARCH} --format pretty");
    assert_eq!(piped(&call, RING).ok(), expected);
    let coloured = finish(Sandbox::with(&[]).command(&call).env("CLICOLOR_FORCE", "1"), RING.as_bytes());
    assert!(coloured.ok().contains("CTGA\x1b[1m\x1b[31mT\x1b[0mGCATG"), "{:?}", coloured.stdout);
    let gaps = piped("search -p ACCTAGTTCAGGATCCATG -k 2 --linear-pattern --format pretty", "ACCTATTCAGGATGCCATG");
    assert!(gaps.ok().contains("0 ACCTA-TTCAGGATGCCATG 18\n") && gaps.ok().contains("0 ACCTAGTTCAGGAT-CCATG 18\n"));
}

#[test]
fn names_stay_text() {
    let name = "<b>&\"\\\x1b[2J";
    let sandbox = Sandbox::with(&[("t", &format!(">{name}\nGATTACA\n")), ("p", ">0.50\nGATTACA\n>]]><x/>\nGATTACA\n")]);
    let rows = sandbox.run("search -f p t --format jsonl --plot t.svg");
    let row: Value = serde_json::from_str(rows.ok().lines().next().unwrap()).unwrap();
    assert_eq!((&row["text"], &row["pattern"]), (&json!("<b>&\"\\\u{fffd}[2J"), &json!("0.50")));
    sandbox.run("profile -f t t --plot profile.svg").ok();
    for svg in [sandbox.read("t.svg"), sandbox.read("profile.svg")] {
        assert!(
            svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>") && !svg.contains("<x/>") && !svg.contains('\x1b')
        );
    }
    for call in ["search -f p t --format pretty", "search -f p t --format paf", "rotate --canonical t", "distance t p"]
    {
        let outcome = sandbox.run(call);
        assert!(outcome.ok().contains("<b>") && !(outcome.stdout + &outcome.stderr).contains('\x1b'), "{call}");
    }
}
