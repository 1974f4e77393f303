//! Every read and write of the caller's memory.

use std::ffi::{CStr, c_char};
use std::ptr;

use super::codes::{Fault, RP_ERROR_BUFFER_TOO_SMALL};
use crate::model::Error;

/// Borrows the caller's UTF-8 text. `name` stands for it in a message.
///
/// # Safety
/// `text` is NULL or ends with a NUL, and does not change during the call.
pub(super) unsafe fn read_text<'a>(name: &str, text: *const c_char) -> Result<&'a str, Fault> {
    if text.is_null() {
        return Err(Fault::argument(name, "is NULL"));
    }
    // SAFETY: the caller's promise.
    let text = unsafe { CStr::from_ptr(text) }.to_str();
    Ok(text.map_err(|error| Error::invalid(name, format!("is not UTF-8 at byte {}", error.valid_up_to())))?)
}

/// Copies text out, with its NUL.
///
/// # Safety
/// `buffer` is NULL or has room for `capacity` bytes, and `needed` is NULL or writable.
pub(super) unsafe fn write_text(text: &str, buffer: *mut c_char, capacity: i32, needed: *mut i32) -> Result<(), Fault> {
    if capacity < 0 || (buffer.is_null() && capacity > 0) {
        return Err(Fault::argument("buffer", "is NULL, or its capacity is negative"));
    }
    let size = i32::try_from(text.len() + 1).map_err(|_| Error::unsupported("buffer", "the text is over 2 GiB"))?;
    // SAFETY: the caller's promise.
    unsafe { write(needed, size) };
    if buffer.is_null() {
        return Ok(());
    }
    if capacity < size {
        return Err(Fault::of(RP_ERROR_BUFFER_TOO_SMALL));
    }
    // SAFETY: the buffer has room for `size` bytes, and cannot overlap text that we own.
    unsafe {
        ptr::copy_nonoverlapping(text.as_ptr().cast(), buffer, text.len());
        buffer.add(text.len()).write(0);
    }
    Ok(())
}

/// Stores an output, unless the caller passed NULL for it. Packed structures are common among hosts,
/// so no alignment is assumed.
///
/// # Safety
/// `output` is NULL or writable.
pub(super) unsafe fn write<T>(output: *mut T, value: T) {
    if !output.is_null() {
        // SAFETY: the caller's promise.
        unsafe { output.write_unaligned(value) };
    }
}
