//! The version, and the meaning of return codes.

use libc::c_char;

use super::{boundary, codes, memory};

const fn number(digits: &str) -> i32 {
    match i32::from_str_radix(digits, 10) {
        Ok(number) => number,
        Err(_) => panic!("a version is made of numbers"),
    }
}

const VERSION: i32 = number(env!("CARGO_PKG_VERSION_MAJOR")) * 1_000_000
    + number(env!("CARGO_PKG_VERSION_MINOR")) * 1000
    + number(env!("CARGO_PKG_VERSION_PATCH"));

/// Returns the RP_VERSION_NUMBER of the library that is loaded. Any thread. It cannot fail.
#[unsafe(no_mangle)]
pub extern "C" fn rp_version() -> i32 {
    VERSION
}

/// Copies the meaning of a return code, in a few English words, into the caller's buffer. The message
/// on the handle says more. Any thread.
/// Errors: RP_ERROR_BUFFER_TOO_SMALL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rp_code_text(code: i32, buffer: *mut c_char, capacity: i32, needed: *mut i32) -> i32 {
    // SAFETY: the header's rule for buffers.
    boundary::plain(|| unsafe { memory::write_text(codes::meaning(code), buffer, capacity, needed) })
}
