//! Generates `circpm.h` in the build directory. A test compares it with the committed `include/circpm.h`.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The C tests tell the cc crate what to compile for.
    println!("cargo::rustc-env=CIRCPM_TARGET={}", std::env::var("TARGET").expect("cargo sets this variable"));
    // The Makefile names the shared library. `cargo rustc` could too, but the command would then compile the core again.
    println!("cargo::rerun-if-env-changed=CIRCPM_SONAME_FLAG");
    if let Ok(flag) = std::env::var("CIRCPM_SONAME_FLAG") {
        println!("cargo::rustc-link-arg-cdylib={flag}");
    }
    #[cfg(feature = "header")]
    write_header();
}

#[cfg(feature = "header")]
fn write_header() {
    use std::{env, path::PathBuf};

    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let variable = |name: &str| env::var(name).expect("cargo sets this variable");
    let mut versions =
        format!("\n/** The version of this header. */\n#define CIRCPM_VERSION \"{}\"", variable("CARGO_PKG_VERSION"));
    for part in ["MAJOR", "MINOR", "PATCH"] {
        versions += &format!("\n#define CIRCPM_VERSION_{part} {}", variable(&format!("CARGO_PKG_VERSION_{part}")));
    }
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    match cbindgen::Builder::new()
        .with_config(config)
        .with_after_include(versions)
        .with_src("src/ffi/mod.rs")
        .generate()
    {
        Ok(header) => drop(header.write_to_file(PathBuf::from(variable("OUT_DIR")).join("circpm.h"))),
        // The compiler explains a syntax error better.
        Err(error) => println!("cargo::warning=circpm.h was not generated: {error}"),
    }
}
