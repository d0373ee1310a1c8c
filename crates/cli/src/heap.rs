//! Each step of a solve frees its work arrays and takes them again. By default glibc hands large ones back to the
//! kernel, which then has to fault them in anew.
#![allow(unsafe_code)]

/// The most that glibc would raise this threshold to by itself, as it sees large blocks freed.
const LARGEST_KEPT_BLOCK: libc::c_int = 32 << 20;

/// Sets the thresholds that glibc would otherwise learn. This comes after reading, whose growing arrays would leave
/// holes in the heap.
pub(crate) fn keep_freed_memory() {
    // SAFETY: `mallopt` stores these numbers under the heap's lock, and an allocation is sound with the old or the new.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_KEPT_BLOCK);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGEST_KEPT_BLOCK);
    }
}
