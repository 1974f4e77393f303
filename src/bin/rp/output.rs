//! Writes files so that none is ever seen half written, and no input is written over.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::failure::Failure;
use crate::input::{Input, is_standard_stream};

/// Where one output goes.
pub struct Destination {
    option: &'static str,
    path: PathBuf,
    /// The file itself, behind any links. Standard output, a pipe or a device has none, and is written directly.
    file: Option<PathBuf>,
}

/// A new file beside the one that it is to replace. It is removed unless it has been renamed.
struct Draft(PathBuf);

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}

impl Draft {
    fn write(file: &Path, number: usize, text: &str) -> io::Result<Self> {
        let old = fs::metadata(file).ok().map(|old| old.permissions());
        if old.as_ref().is_some_and(fs::Permissions::readonly) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let path = file.with_file_name(format!(".rp-{}-{number}.tmp", std::process::id()));
        let mut handle = File::create_new(&path)?;
        let draft = Self(path);
        old.map_or(Ok(()), |permissions| handle.set_permissions(permissions))?;
        handle.write_all(text.as_bytes())?;
        handle.sync_all()?;
        Ok(draft)
    }
}

fn resolve(path: &Path) -> io::Result<Option<PathBuf>> {
    match (fs::metadata(path), path.file_name()) {
        _ if is_standard_stream(path) => Ok(None),
        (Ok(found), _) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        (Ok(found), _) if found.is_file() && !path.starts_with("/dev/fd") && path != Path::new("/dev/stdout") => {
            fs::canonicalize(path).map(Some)
        }
        (Ok(_), _) => Ok(None),
        (Err(_), Some(name)) => Ok(Some(fs::canonicalize(path.with_file_name("."))?.join(name))),
        (Err(error), None) => Err(error),
    }
}

impl Destination {
    /// Finds out now, and not after a long solve, whether the file can be written.
    pub fn new(option: &'static str, path: &Path, inputs: &[Input], others: &[&Self]) -> Result<Self, Failure> {
        let mut new = Self { option, path: path.into(), file: None };
        new.file = resolve(path).map_err(|error| new.failure(error))?;
        let same = |other: &&&Self| {
            if new.file.is_some() { other.file == new.file } else { other.is_stdout() && new.is_stdout() }
        };
        if let Some(other) = others.iter().find(same) {
            return Err(Failure::input(new.name(), format!("{} writes there too", other.option)));
        }
        if let Some(file) = &new.file {
            if inputs.iter().any(|input| fs::canonicalize(&input.path).is_ok_and(|input| input == *file)) {
                return Err(Failure::input(new.name(), "is one of the inputs; choose another name"));
            }
            Draft::write(file, 0, "").map_err(|error| new.failure(error))?;
        }
        Ok(new)
    }

    pub fn is_stdout(&self) -> bool {
        is_standard_stream(&self.path) || self.path == Path::new("/dev/stdout")
    }

    fn name(&self) -> String {
        format!("{} {}", self.option, self.path.display())
    }

    fn failure(&self, error: io::Error) -> Failure {
        Failure::other(self.name(), format!("cannot be written: {error}"))
    }

    fn write_directly(&self, text: &str) -> io::Result<()> {
        let written = match self.is_stdout() {
            true => io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()),
            false => fs::write(&self.path, text),
        };
        // A reader such as `head` may stop listening, which is its right.
        written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
    }
}

/// No file is replaced until every output has been written in full.
pub fn write_all(outputs: &[(&Destination, String)]) -> Result<(), Failure> {
    let mut drafts = Vec::new();
    for (number, (destination, text)) in outputs.iter().enumerate() {
        match &destination.file {
            Some(file) => Draft::write(file, number, text).map(|draft| drafts.push((draft, file, destination))),
            None => destination.write_directly(text),
        }
        .map_err(|error| destination.failure(error))?;
    }
    drafts.iter().try_for_each(|(draft, file, destination)| {
        fs::rename(&draft.0, file).map_err(|error| destination.failure(error))
    })
}
