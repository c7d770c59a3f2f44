//! The memchr crate's substring search, for C. Every pointer is valid for its length.

use memchr::memmem::{self, Finder};
use std::mem::{align_of, size_of};
use std::{ptr, slice};

// The room that memchr.c gives a finder.
const _: () = assert!(size_of::<Finder>() <= 512 && align_of::<Finder>() <= 32);

#[no_mangle]
pub unsafe extern "C" fn memchr_prepare(room: *mut Finder<'static>, pattern: *const u8, m: usize) {
    room.write(Finder::new(slice::from_raw_parts(pattern, m)));
}

#[no_mangle]
pub unsafe extern "C" fn memchr_first(finder: &Finder, text: *const u8, n: usize) -> usize {
    let text: &[u8] = slice::from_raw_parts(text, n);
    finder.find(text).unwrap_or(usize::MAX)
}

#[no_mangle]
pub unsafe extern "C" fn memchr_count(finder: &Finder, text: *const u8, n: usize) -> usize {
    let mut rest: &[u8] = slice::from_raw_parts(text, n);
    let mut count: usize = 0;
    while let Some(start) = finder.find(rest) {
        count += 1;
        rest = &rest[start + 1..];
    }
    count
}

/// Its one call for one text, which builds no finder for a short one.
#[no_mangle]
pub unsafe extern "C" fn sl_peer_memmem(
    text: *const u8,
    n: usize,
    pattern: *const u8,
    m: usize,
) -> *const u8 {
    let found: Option<usize> = memmem::find(
        slice::from_raw_parts(text, n),
        slice::from_raw_parts(pattern, m),
    );
    found.map_or(ptr::null(), |start: usize| text.add(start))
}
