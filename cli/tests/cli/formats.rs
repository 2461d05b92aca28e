//! The output formats of `search`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, finish, piped};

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
fn paf_has_twelve_columns_and_tags() {
    let expected = ["pattern 10 0 10 - ring 25 20 30 9 10 255 NM:i:1 cg:Z:4=1X5= ro:i:0"];
    assert_eq!(piped(&format!("{SEARCH} --format paf"), RING).lines(), expected);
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
