//! Generates the C header and the words of cut lists, and tells the linker what a library inside someone else's
//! process needs.

#[path = "src/io/list/vocabulary/compile.rs"]
mod vocabulary;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    println!("cargo::rerun-if-changed=src/ffi");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    header(&out)?;
    vocabulary::compile(&out)?;
    match (env::var("CARGO_CFG_TARGET_OS")?.as_str(), env::var("CARGO_CFG_TARGET_ENV")?.as_str()) {
        ("linux", _) => link_for_linux(&out),
        ("macos", _) => link_for_macos(&out),
        ("windows", "gnu") => link_for_mingw(&out)?,
        _ => {}
    }
    Ok(())
}

/// The committed header is a copy of this one, and `tests/generated` fails when the two differ.
fn header(out: &Path) -> Outcome {
    let version = env!("CARGO_PKG_VERSION");
    let parts = [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
    let number = parts.iter().try_fold(0, |number, part| part.parse::<u32>().map(|part| number * 1000 + part))?;
    let config = cbindgen::Config {
        language: cbindgen::Language::C,
        header: Some(fs::read_to_string("src/ffi/preamble.h")?.trim_end().into()),
        include_guard: Some("RECTPLAN_H".into()),
        no_includes: true,
        sys_includes: vec!["stdint.h".into()],
        after_includes: Some(format!(
            "\n#define RP_VERSION \"{version}\"\n// Major * 1000000 + minor * 1000 + patch.\n#define RP_VERSION_NUMBER {number}"
        )),
        cpp_compat: true,
        style: cbindgen::Style::Type,
        documentation_style: cbindgen::DocumentationStyle::C99,
        line_length: 120,
        ..Default::default()
    };
    cbindgen::Builder::new()
        .with_config(config)
        .with_src("src/ffi/mod.rs")
        .generate()?
        .write_to_file(out.join("rectplan.h"));
    Ok(())
}

/// These use `link-arg`, since Cargo hands `link-arg-cdylib` on to the libraries of dependent crates.
fn link_for_linux(out: &Path) {
    // The ABI only ever grows, so this number never changes.
    println!("cargo::rustc-link-arg=-Wl,-soname,librectplan.so.1");
    // Unloading must not unmap code that a running solve or a thread's destructors still need.
    println!("cargo::rustc-link-arg=-Wl,-z,nodelete");
    link_beside_library(out, "librectplan.so", "librectplan.so.1");
}

/// Without an install name, programs would look for the library in the folder where it was built.
fn link_for_macos(out: &Path) {
    println!("cargo::rustc-link-arg=-Wl,-install_name,@rpath/librectplan.1.dylib");
    link_beside_library(out, "librectplan.dylib", "librectplan.1.dylib");
}

/// A program that is linked against Cargo's output looks for the versioned name, so offer that there too.
/// The build does not depend on this link, which is why a failure is passed over.
#[cfg(unix)]
fn link_beside_library(out: &Path, library: &str, versioned_name: &str) {
    if let Some(profile) = out.ancestors().find(|folder| folder.ends_with("build")).and_then(Path::parent) {
        _ = std::os::unix::fs::symlink(library, profile.join(versioned_name));
    }
}

#[cfg(not(unix))]
fn link_beside_library(_: &Path, _: &str, _: &str) {}

fn link_for_mingw(out: &Path) -> Outcome {
    const THREAD_EXIT_FIX: &str = "src/solve/lp/mingw.c";
    let mut compiler = cc::Build::new();

    // The linker finds these archives first, so that the DLL needs none of MinGW's own beside it.
    for archive in ["libstdc++.a", "libpthread.a", "libwinpthread.a"] {
        let path = run(compiler.try_get_compiler()?.to_command().arg(format!("-print-file-name={archive}")))?;
        if Path::new(&path).is_absolute() {
            fs::copy(path, out.join(archive))?;
        }
    }
    println!("cargo::rustc-link-search=native={}", out.display());

    // Whole, since nothing asks for its function until HiGHS is linked, which comes later.
    println!("cargo::rerun-if-changed={THREAD_EXIT_FIX}");
    compiler.file(THREAD_EXIT_FIX).link_lib_modifier("+whole-archive").try_compile("rectplan_mingw")?;
    Ok(())
}

fn run(command: &mut Command) -> Outcome<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().into())
}
