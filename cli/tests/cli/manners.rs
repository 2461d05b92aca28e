//! Help, messages, exit statuses and the care taken with `-o`.

use crate::sandbox::{Sandbox, finish, piped};

const TEXT: &str = ">t\nGATTACA\n";

#[test]
fn a_wrong_call_says_what_to_change() {
    let sandbox = Sandbox::with(&[("t", TEXT), ("two", ">long\nACGTACGT\n>short\nACG\n"), ("plasmid", TEXT)]);
    for (call, advice) in [
        ("search -f two -k 3 t", "-k 3 is too large for 'short', whose length is 3"),
        ("search -p plasmid.fa t", "use -f plasmid.fa"),
        ("search -p plasmid t", "use -f plasmid"),
        ("search -p some/where t", "use -f some/where"),
        ("search -f ACGTACGT t", "to give a sequence, use -p"),
        ("search -p  t", "no letters"),
        ("search -p >name\nACGT t", "a header where letters should be"),
        ("search t", "--pattern"),
        ("search -p AC -f two t", "cannot be used with"),
        ("search -p AC -k 0.5 t", "a percentage such as"),
        ("search -p AC -k -1 t", "a whole number"),
        ("search -p AC -k 100% t", "below 100"),
        ("search -p AC -t 99999 t", "--threads"),
        ("search -p MKLE --strand both t", "use --strand forward"),
        ("search -p AC --report starts --cigar t", "use --report matches"),
        ("search -p AC --format bed --cigar t", "use --format tsv"),
        ("search -p AC --plot x.png t", "ends in .svg"),
        ("search -p AC --plot x.svg -o ./x.svg t", "give each its own file"),
        ("search -f -", "standard input can be read only once"),
        ("distance --metric hamming two", "'long' has 8 letters and 'short' has 3; use --metric edit"),
        ("distance --format phylip t two", "all pairs of one file"),
        ("distance --format phylip --max 3 two", "leave out --max"),
        ("rotate t", "--canonical"),
        ("rotate --canonical -k 1 t", "cannot be used with"),
        ("rotate --canonical --alphabet bytes --strand both t", "use --strand forward"),
        ("rotate --anchor two -k 3 t", "too large for 'short'"),
        ("profile -f two t", "-f has 2"),
    ] {
        let outcome = sandbox.run(call);
        outcome.fails(2, advice);
        assert_eq!(outcome.stdout, "", "{call}");
    }
    assert_eq!(sandbox.files(), ["plasmid", "t", "two"]);
}

#[test]
fn the_summary_is_one_line_and_quiet_drops_it() {
    let outcome = piped("search -p GATTACA", TEXT);
    assert!(outcome.stderr.starts_with("circpm: searched 1 record (7 letters) and found 1 locus in "));
    assert_eq!(outcome.stderr.lines().count(), 1);
    assert_eq!(piped("search -q -p GATTACN", TEXT).stderr, "");
}

#[test]
fn help_completions_and_man_page_cover_every_command() {
    let man = piped("man", "");
    for command in ["search", "distance", "rotate", "profile"] {
        let help = piped(&format!("{command} --help"), "");
        assert!(help.ok().split("Examples:").nth(1).unwrap().contains(&format!("circpm {command} ")));
        assert!(man.ok().contains(&format!(".SH \"CIRCPM {}\"", command.to_uppercase())));
    }
    assert!(man.ok().contains(".TH circpm 1") && man.ok().contains("linear\\-pattern"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(piped(&format!("completions {shell}"), "").ok().contains("linear-pattern"));
    }
    assert_eq!(piped("--version", "").ok(), format!("circpm {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn output_is_complete_or_absent() {
    let sandbox = Sandbox::with(&[("t", TEXT), ("cut", "@r\nAC"), ("old", "precious")]);
    assert_eq!(sandbox.run("search -p GATTACA t -o new").ok(), "");
    assert_eq!(sandbox.read("new"), sandbox.run("search -p GATTACA t -o -").ok());
    sandbox.run("search -p GATTACA t cut -o old").fails(1, "cut");
    sandbox.run("search -p GATTACA t cut -o never --plot never.svg").fails(1, "cut");
    sandbox.run("search -p GATTACA t -o no/where").fails(1, "cannot write no/where");
    assert_eq!(sandbox.read("old"), "precious");
    assert_eq!(sandbox.files(), ["cut", "new", "old", "t"]);
    sandbox.run("search -p GATTACA t -o old").ok();
    assert_eq!(sandbox.read("old"), sandbox.read("new"));
}

#[test]
fn output_never_overwrites_an_input() {
    let sandbox = Sandbox::with(&[("t", TEXT), ("p", TEXT)]);
    std::fs::hard_link(sandbox.path("t"), sandbox.path("link")).unwrap();
    for call in [
        "search -f p t -o ./t",
        "search -f p t -o p",
        "search -f p t -o link",
        "search -f p t --plot t",
        "distance p t -o t",
        "rotate --reference p t -o p",
        "profile -f p t -o t",
    ] {
        sandbox.run(call).fails(2, "would overwrite the input");
    }
    let file = || std::fs::File::options().read(true).append(true).open(sandbox.path("t")).unwrap();
    finish(sandbox.command("rotate --canonical -o t").stdin(file()), b"").fails(2, "would overwrite the input");
    finish(sandbox.command("rotate --canonical t").stdout(file()), b"").fails(2, "would overwrite the input");
    assert_eq!([sandbox.read("t"), sandbox.read("p")], [TEXT; 2]);
}
