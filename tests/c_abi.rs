//! The header, the exported symbols, and every program in `c_tests/` and `examples_c/` against both libraries.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SYSTEM_LIBRARIES: [&str; 3] = ["-lpthread", "-ldl", "-lm"];

struct Libraries {
    shared: PathBuf,
    archive: PathBuf,
}

/// `cargo test` builds only the rlib, so the C libraries in the target directory may be stale.
static LIBRARIES: LazyLock<Libraries> = LazyLock::new(|| {
    // Naming the workspace and a test selects the features of `make test`, so that nothing is compiled again.
    let build = ["build", "--workspace", "--lib", "--test", "c_abi", "--message-format=json"];
    let messages = run(Command::new(env!("CARGO")).args(build));
    let files: Vec<PathBuf> = messages
        .lines()
        .map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap())
        .filter(|message| message["reason"] == "compiler-artifact" && message["target"]["name"] == "circpm")
        .flat_map(|message| serde_json::from_value::<Vec<PathBuf>>(message["filenames"].clone()).unwrap())
        .collect();
    let with = |extension: &str| files.iter().find(|file| file.extension().unwrap() == extension).unwrap().clone();
    Libraries { shared: with(env::consts::DLL_EXTENSION), archive: with("a") }
});

fn run(command: &mut Command) -> String {
    // A backtrace for each allocation that is meant to abort would take minutes.
    command.env("RUST_BACKTRACE", "0");
    let output = command.current_dir(ROOT).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{command:?}: {}\n{stdout}{stderr}", output.status);
    stdout
}

fn compiler(is_cpp: bool, standard: &str) -> Command {
    let target = env!("CIRCPM_TARGET");
    let mut build = cc::Build::new();
    build.cpp(is_cpp).std(standard).target(target).host(target).opt_level(1).debug(true).cargo_metadata(false);
    build.warnings(true).extra_warnings(true).warnings_into_errors(true).flag("-pedantic").include("include");
    build.get_compiler().to_command()
}

/// Builds and runs each program in `folder`, twice. With `CIRCPM_TEST_RUNNER`, say valgrind, that runs the static one.
fn run_programs(folder: &str) {
    let mut sources: Vec<PathBuf> =
        fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|e| e.unwrap().path()).collect();
    sources.retain(|source| source.extension().is_some_and(|extension| extension == "c" || extension == "cpp"));
    let runner = env::var("CIRCPM_TEST_RUNNER").ok();
    // These replace the allocator or cap the address space, which valgrind does too.
    let stands_alone =
        |source: &Path| ["faults.c", "limits.c"].iter().any(|end| source.to_string_lossy().ends_with(end));
    sources.retain(|source| runner.is_none() || !stands_alone(source));
    assert!(!sources.is_empty());
    for source in sources {
        let is_cpp = source.extension().unwrap() == "cpp";
        let stem =
            Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{folder}-{}", source.file_stem().unwrap().display()));
        let object = stem.with_extension("o");
        run(compiler(is_cpp, if is_cpp { "c++17" } else { "c99" }).arg("-c").arg(&source).arg("-o").arg(&object));
        let outputs = [("shared", &LIBRARIES.shared), ("static", &LIBRARIES.archive)].map(|(kind, library)| {
            let program = stem.with_extension(kind);
            let mut link = compiler(is_cpp, if is_cpp { "c++17" } else { "c99" });
            run(link.arg(&object).arg(library).args(SYSTEM_LIBRARIES).arg("-Wl,--gc-sections").arg("-o").arg(&program));
            let runner = runner.as_deref().filter(|_| kind == "static");
            run(Command::new("env").args(runner.unwrap_or_default().split_whitespace()).arg(&program))
        });
        assert_eq!(outputs[0], outputs[1], "{source:?} depends on how it is linked");
    }
}

#[test]
fn c_tests_pass() {
    run_programs("c_tests");
}

#[test]
fn c_examples_run() {
    run_programs("examples_c");
}

#[test]
#[cfg(feature = "header")]
fn the_committed_header_is_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/circpm.h"));
    assert!(generated == include_str!("../include/circpm.h"), "include/circpm.h is stale: run `make header`");
}

#[test]
fn the_header_is_c99_and_cpp11() {
    run(compiler(false, "c99").args(["-fsyntax-only", "-x", "c", "include/circpm.h"]));
    run(compiler(true, "c++11").args(["-fsyntax-only", "-x", "c++", "include/circpm.h"]));
}

#[test]
#[cfg(target_os = "linux")]
fn the_library_exports_nothing_but_the_header() {
    let symbols =
        run(Command::new("nm").args(["--dynamic", "--defined-only", "--format=just-symbols"]).arg(&LIBRARIES.shared));
    assert!(symbols.contains("circpm_find_loci"));
    for symbol in symbols.lines() {
        assert!(
            symbol.starts_with("circpm_") && include_str!("../include/circpm.h").contains(&format!("{symbol}(")),
            "{symbol}"
        );
    }
}
