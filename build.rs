//! Generates the C header, and tells the linker what a library inside someone else's process needs.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

fn main() -> Outcome {
    println!("cargo::rerun-if-changed=src/ffi");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    header(&out)?;
    match (env::var("CARGO_CFG_TARGET_OS")?.as_str(), env::var("CARGO_CFG_TARGET_ENV")?.as_str()) {
        ("linux", _) => link_for_linux(&out),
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

    // A program that is linked against Cargo's output looks for the soname, so offer it there too.
    // The build does not depend on this link, which is why a failure is passed over.
    #[cfg(unix)]
    if let Some(profile) = out.ancestors().find(|folder| folder.ends_with("build")).and_then(Path::parent) {
        _ = std::os::unix::fs::symlink("librectplan.so", profile.join("librectplan.so.1"));
    }
}

fn link_for_mingw(out: &Path) -> Outcome {
    let compiler = env::var("RUSTC_LINKER").unwrap_or_else(|_| "gcc".into());

    // The linker finds these archives first, so that the DLL needs none of MinGW's own beside it.
    for archive in ["libstdc++.a", "libpthread.a", "libwinpthread.a"] {
        let path = run(Command::new(&compiler).arg(format!("-print-file-name={archive}")))?;
        if Path::new(&path).is_absolute() {
            fs::copy(path, out.join(archive))?;
        }
    }
    println!("cargo::rustc-link-search=native={}", out.display());

    // MinGW runs C++ thread-local destructors after it has freed their storage. HiGHS has the only ones,
    // and `solve::lp` releases what they would, so none is registered.
    let (source, object) = (out.join("no_thread_atexit.c"), out.join("no_thread_atexit.o"));
    fs::write(&source, "int __wrap___cxa_thread_atexit(void) { return 0; }\n")?;
    run(Command::new(&compiler).arg("-c").arg(source).arg("-o").arg(&object))?;
    println!("cargo::rustc-link-arg={}", object.display());
    println!("cargo::rustc-link-arg=-Wl,--wrap=__cxa_thread_atexit");
    Ok(())
}

fn run(command: &mut Command) -> Outcome<String> {
    let output = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?.trim().into())
}
