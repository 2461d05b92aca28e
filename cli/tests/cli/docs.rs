//! Runs the `console` blocks of the docs, and compares what they print.

use std::fs;
use std::path::Path;

use crate::sandbox::{BINARY, Sandbox, finish, project_root};

/// Each line's words. The docs line their columns up with spaces, and leave out the summary, which holds a time.
fn words(output: &str) -> Vec<Vec<&str>> {
    let is_summary = |line: &&str| line.starts_with("circpm: ") && line.ends_with(" s");
    output
        .lines()
        .filter(|line| !line.is_empty() && !is_summary(line))
        .map(|line| line.split_whitespace().collect())
        .collect()
}

fn run_page(page: &Path) -> usize {
    let sandbox = Sandbox::with(&[]);
    std::os::unix::fs::symlink(project_root().join("data"), sandbox.path("data")).unwrap();
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let text = fs::read_to_string(page).unwrap();
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    for step in &steps {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        let outcome =
            finish(sandbox.program("sh").env("PATH", &path).args(["-c", &format!("exec 2>&1; {command}")]), b"");
        assert_eq!(words(&outcome.stdout), words(expected), "{command}");
        assert_eq!(outcome.status, Some(0), "{command}");
    }
    steps.len()
}

#[test]
fn every_page_runs() {
    let files = fs::read_dir(project_root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = files.filter(|file| file.extension().is_some_and(|extension| extension == "md"));
    assert!(pages.map(|page| run_page(&page)).sum::<usize>() >= 5);
}
