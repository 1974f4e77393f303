//! From the bytes of a file to numbered rows of cells.

use std::borrow::Cow;

use csv::{ReaderBuilder, StringRecord};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::model::Error;

pub(super) const MAX_BYTES: usize = 64 << 20;
pub(super) const MAX_ROWS: usize = 1_000_000;

/// The separators that are tried, with their names.
pub(super) const SEPARATORS: [(u8, &str); 4] =
    [(b',', "commas"), (b';', "semicolons"), (b'\t', "tabs"), (b'|', "bars")];

/// A row that is not empty. Its `number` is the one that a spreadsheet shows.
pub(super) struct Row {
    pub number: usize,
    pub record: StringRecord,
}

impl Row {
    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// The cell without padding; empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        let padded = self.record.get(column).unwrap_or("");
        let cell = padded.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // `a, "b"` is quoted after its padding, and `="b"` is how exports stop a spreadsheet from converting b.
        let opening = if padded.starts_with(' ') && !cell.starts_with('=') { "\"" } else { "=\"" };
        let inner = cell.strip_prefix(opening).and_then(|rest| rest.strip_suffix('"'));
        inner.filter(|inner| !inner.contains('"')).unwrap_or(cell)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.cell(column))
    }
}

/// The text of a file with `\n` for every line ending, and the name of its encoding.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, &'static str), String> {
    if bytes.len() > MAX_BYTES {
        return Err(format!("is larger than {} MiB", MAX_BYTES >> 20));
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err("is a workbook, not text; save it as CSV".into());
    }
    let (encoding, bom) = Encoding::for_bom(bytes).unwrap_or_else(|| (encoding_without_bom(bytes), 0));
    let text: Cow<str> = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[bom..])
        .ok_or_else(|| format!("starts as {} but holds bytes that are not; save it again as UTF-8", encoding.name()))?;
    // C callers count the final NUL, and DOS programs end with Ctrl-Z.
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    if text.contains('\0') {
        return Err("is not text: it holds NUL bytes; save it as CSV".into());
    }
    Ok((text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"), encoding.name()))
}

fn encoding_without_bom(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(256)];
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(1) > start.len() / 4 {
        UTF_16LE
    } else if zeros(0) > start.len() / 4 {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// The rows of `text` that hold anything.
pub(super) fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let reader =
        ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes());
    let mut number = 0;
    // Reading valid text from memory, with rows of any length, cannot fail.
    reader.into_records().map_while(Result::ok).filter_map(move |record| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let blank_lines = text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        number += blank_lines + 1;
        let row = Row { number, record };
        let filled = row.cells().any(|cell| !cell.is_empty());
        filled.then_some(row)
    })
}

/// A column's name in a spreadsheet: A, B, ..., Z, AA.
pub(super) fn letter(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.to_string() } else { format!("{}{last}", letter(column / 26 - 1)) }
}

/// A user's text in quotes, short and on one line, for a message.
pub(super) fn quote(text: &str) -> String {
    const MOST: usize = 60;
    let start: String = text.chars().take(MOST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{start}{}\"", if text.chars().nth(MOST).is_some() { "..." } else { "" })
}

/// An error in one cell.
pub(super) fn cell_error(header: &Row, row: &Row, column: usize, cause: impl Into<String>) -> Error {
    let name = match header.cell(column) {
        "" => String::new(),
        name => format!(" {}", quote(name)),
    };
    Error::invalid(format!("row {}, column {}{name}", row.number, letter(column)), cause)
}

/// An empty cell, or one that holds only a dash or the like.
pub(super) fn is_blank(cell: &str) -> bool {
    cell.chars().all(|c| matches!(c, '-' | '–' | '—' | ':' | '=' | '_')) || cell.eq_ignore_ascii_case("n/a")
}
