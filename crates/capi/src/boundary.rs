//! What crosses the boundary: pointers on the way in, and errors in place of panics on the way out.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

pub(crate) type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

/// What a call returns.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CutplaneCode {
    /// It failed, and `cutplane_last_error` says why.
    Error = -1,
    /// It succeeded.
    Ok = 0,
    /// There is no query, because the solve has ended.
    Done = 1,
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// Why this thread's last failed call failed, in UTF-8. The text lasts until its next failure, and is never null.
#[unsafe(no_mangle)]
pub extern "C" fn cutplane_last_error() -> *const c_char {
    LAST_ERROR.try_with(|text| text.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The result of `work`, or else `failed`, with the error or the panic kept as the last error.
pub(crate) fn guard<T>(failed: T, work: impl FnOnce() -> Fallible<T>) -> T {
    let message = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(result)) => return result,
        Ok(Err(error)) => error.to_string(),
        Err(payload) => {
            let text = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
            format!("an internal error, after which the object should be freed: {}", text.unwrap_or("no message"))
        }
    };
    // This fails only in a thread that is ending.
    let _ = LAST_ERROR.try_with(|text| text.replace(CString::new(message.replace('\0', " ")).unwrap_or_default()));
    failed
}

pub(crate) fn coded(work: impl FnOnce() -> Fallible<()>) -> CutplaneCode {
    guard(CutplaneCode::Error, || work().map(|()| CutplaneCode::Ok))
}

pub(crate) fn boxed<T>(make: impl FnOnce() -> Fallible<T>) -> *mut T {
    guard(ptr::null_mut(), || Ok(Box::into_raw(Box::new(make()?))))
}

/// `object` must be null or come from [`boxed`], and not be used again.
pub(crate) unsafe fn free<T>(object: *mut T) {
    coded(|| {
        // SAFETY: the caller's promise.
        drop((!object.is_null()).then(|| unsafe { Box::from_raw(object) }));
        Ok(())
    });
}

pub(crate) fn present<T>(name: &str, object: Option<T>) -> Fallible<T> {
    Ok(object.ok_or_else(|| format!("`{name}` is null"))?)
}

pub(crate) fn check_length(length: usize, dimension: usize) -> Fallible<()> {
    if length == dimension { Ok(()) } else { Err(format!("the length is {length}, not the dimension {dimension}"))? }
}

fn check_array<T>(name: &str, start: *const T, length: usize) -> Fallible<()> {
    present(name, (length == 0 || !start.is_null()).then_some(()))?;
    if length > isize::MAX as usize / size_of::<T>() {
        Err(format!("`{name}` cannot have {length} entries"))?
    } else {
        Ok(())
    }
}

/// A copy of the array at `start`, which must be null or hold `length` entries.
pub(crate) unsafe fn copied<T: Copy>(name: &str, start: *const T, length: usize) -> Fallible<Vec<T>> {
    check_array(name, start, length)?;
    // SAFETY: the caller's promise, and `start` is not null if any entry is read.
    Ok((0..length).map(|place| unsafe { start.add(place).read_unaligned() }).collect())
}

/// Fills the array at `start`, which must be null or have room for all the `entries`.
pub(crate) unsafe fn fill<T>(name: &str, start: *mut T, entries: impl ExactSizeIterator<Item = T>) -> Fallible<()> {
    check_array(name, start, entries.len())?;
    // SAFETY: the caller's promise, and `start` is not null if any entry is written.
    entries.enumerate().for_each(|(place, entry)| unsafe { start.add(place).write_unaligned(entry) });
    Ok(())
}

/// `start` must be null or a C string.
pub(crate) unsafe fn text(name: &str, start: *const c_char) -> Fallible<String> {
    check_array(name, start, 1)?;
    // SAFETY: the caller's promise, and it is not null.
    Ok(unsafe { CStr::from_ptr(start) }.to_str().map_err(|_| format!("`{name}` is not UTF-8"))?.to_owned())
}
