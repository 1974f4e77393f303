//! Files and standard input.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8};

use crate::failure::Failure;

/// The library takes no more than this, and an endless stream must not fill the memory.
const MAX_BYTES: u64 = 1 << 30;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub struct Input {
    pub path: PathBuf,
    /// From `book.xlsx#Name`.
    pub worksheet: Option<String>,
    pub bytes: Vec<u8>,
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if is_standard_stream(&self.path) { f.write_str("standard input") } else { self.path.display().fmt(f) }
    }
}

impl Input {
    pub fn read_all<'a>(arguments: impl Iterator<Item = &'a PathBuf> + Clone) -> Result<Vec<Self>, Failure> {
        if arguments.clone().filter(|path| is_standard_stream(path)).count() > 1 {
            return Err(Failure::input("-", "standard input can be read only once"));
        }
        arguments.map(|argument| Self::read(argument)).collect()
    }

    fn read(argument: &Path) -> Result<Self, Failure> {
        let splits = argument.to_str().filter(|_| !argument.exists()).into_iter().flat_map(|text| {
            text.match_indices('#').map(|(at, _)| (Path::new(&text[..at]), Some(text[at + 1..].to_owned())))
        });
        let (path, worksheet) = splits.into_iter().find(|(path, _)| path.is_file()).unwrap_or((argument, None));
        let mut input = Self { path: path.into(), worksheet, bytes: Vec::new() };
        let read = match is_standard_stream(path) {
            true => io::stdin().take(MAX_BYTES + 1).read_to_end(&mut input.bytes),
            false => File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut input.bytes)),
        };
        match read {
            Err(error) => Err(Failure::input(&input, error)),
            Ok(size) if size as u64 > MAX_BYTES => Err(Failure::input(&input, "is larger than 1 GiB")),
            Ok(_) if input.worksheet.is_some() && !input.is_workbook() => {
                Err(Failure::input(&input, "is not a workbook, so it has no worksheets"))
            }
            Ok(_) => Ok(input),
        }
    }

    /// A zip archive, or the container of old Excel files.
    pub fn is_workbook(&self) -> bool {
        self.bytes.starts_with(b"PK\x03\x04") || self.bytes.starts_with(b"\xd0\xcf\x11\xe0")
    }

    pub fn is_json(&self) -> bool {
        let (start, ..) = UTF_8.decode(&self.bytes[..self.bytes.len().min(4096)]);
        start.trim_start().starts_with('{') || self.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json"))
    }

    /// The text of a JSON file, which Windows tools may have saved with a byte-order mark or as UTF-16.
    pub fn json(&self) -> Result<String, Failure> {
        let (encoding, mark) = Encoding::for_bom(&self.bytes).unwrap_or((UTF_8, 0));
        let text = encoding.decode_without_bom_handling_and_without_replacement(&self.bytes[mark..]);
        text.map(String::from).ok_or_else(|| Failure::input(self, "is not JSON in UTF-8; save it as UTF-8"))
    }
}
