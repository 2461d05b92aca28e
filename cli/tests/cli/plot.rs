//! The pictures of `search`.

use crate::sandbox::{Sandbox, dna, flipped, substituted};

#[test]
fn a_plot_draws_lines_and_rings_with_strand_and_distance() {
    let (pattern, gap) = (dna(1, 60), "N".repeat(200));
    let near = flipped(&substituted(&pattern, &[20, 40]));
    let text = format!(">line\n{gap}{pattern}{gap}\n>ring circular=true\n{}{gap}{}\n", &near[30..], &near[..30]);
    let sandbox = Sandbox::with(&[("t", &text)]);
    for report in ["loci", "starts", "matches", "best", "copies"] {
        let call = format!("search -p {pattern} -k 2 --report {report} t");
        assert_eq!(sandbox.run(&format!("{call} --plot t.svg")).ok(), sandbox.run(&call).ok());
        let svg = sandbox.read("t.svg");
        assert_eq!(svg.matches("<circle").count(), 1);
        for part in [">d=0<", ">d=2<", "pattern: 200-260 (+), distance 0", "pattern: 230-290 (-), distance 2"] {
            assert!(svg.contains(part), "no {part} with --report {report}");
        }
    }
}

#[test]
fn a_plot_of_many_texts_keeps_those_with_hits() {
    let sandbox = Sandbox::with(&[("t", &(">miss\nCCCCCCC\n".repeat(100) + ">hit\nGATTACA\n"))]);
    sandbox.run("search -p GATTACA t --plot t.svg").ok();
    let svg = sandbox.read("t.svg");
    assert!(svg.contains(">hit<") && svg.contains("Not drawn: 61 more texts"));
}

/// Each label's text, and how far from the left its middle is.
fn labels(svg: &str) -> Vec<(&str, f64)> {
    let groups = svg.split("translate(").skip(1).map(|group| group.split_once("</text>").unwrap().0);
    let place = |group: &str| group.split(' ').next().unwrap().parse().unwrap();
    groups
        .map(|group| (group.rsplit('>').next().unwrap(), place(group)))
        .filter(|(text, _)| text.contains("d="))
        .collect()
}

#[test]
fn a_crowded_plot_labels_the_closest_and_spreads_the_ties() {
    let pattern = dna(1, 30);
    let copy = |index| match index % 500 {
        499 => pattern.clone(),
        _ => substituted(&pattern, &[10, 20]),
    };
    let text: String = (0..2500).map(|index| "N".repeat(70) + &copy(index)).collect();
    let sandbox = Sandbox::with(&[("t", &text)]);
    for topology in ["linear", "circular"] {
        sandbox.run(&format!("search -p {pattern} -k 2 --metric hamming --topology {topology} t --plot t.svg")).ok();
        let svg = sandbox.read("t.svg");
        let labels = labels(&svg);
        assert_eq!((labels.len(), labels.iter().filter(|(text, _)| *text == "d=0").count()), (50, 5));
        let on_the_right = labels.iter().filter(|(_, x)| *x > 480.0).count();
        assert!((15..35).contains(&on_the_right), "{on_the_right}");
        assert!(svg.contains("The closest 1,000 are drawn, and 50 labelled"));
    }
}

#[test]
fn labels_at_the_ends_stay_in_the_picture() {
    let (first, last, name) = (dna(1, 30), dna(2, 30), "W".repeat(40));
    let patterns = format!(">{name}1\n{first}\n>{name}2\n{last}\n");
    let sandbox = Sandbox::with(&[("p", &patterns), ("t", &format!("{first}{}{last}", "N".repeat(50_000)))]);
    sandbox.run("search -f p t --plot t.svg").ok();
    let svg = sandbox.read("t.svg");
    assert_eq!(labels(&svg).len(), 2);
    for (text, x) in labels(&svg) {
        // No character is wider than the font is high.
        let half = 6.0 * text.chars().count() as f64;
        assert!(half <= x && x + half <= 960.0, "{text} at {x}");
    }
}
