//! Settings of glibc's allocator.
#![allow(unsafe_code)]

/// The most that glibc would raise this threshold to by itself, as it sees large blocks freed.
const LARGEST_KEPT_BLOCK: libc::c_int = 32 << 20;
/// The address space that glibc reserves for the arena of each further thread.
const ARENA_BYTES: u64 = 64 << 20;
/// Under a cap, such reserves may take one part in this many of it.
const ARENA_PARTS: u64 = 8;

/// Under `ulimit -v`, makes threads share arenas, whose reserves would leave no room for a stack or an array. This
/// comes before any thread is started.
pub(crate) fn fit_address_space() {
    let Some(cap) = rustix::process::getrlimit(rustix::process::Resource::As).current else { return };
    let arenas = (1 + cap / ARENA_PARTS / ARENA_BYTES).try_into().unwrap_or(libc::c_int::MAX);
    // SAFETY: `mallopt` stores this number under the heap's lock, and it only bears on arenas that are yet to be made.
    unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
}

/// Each step of a solve frees its work arrays and takes them again. By default glibc hands large ones back to the
/// kernel, which then has to fault them in anew.
///
/// This sets the thresholds that glibc would otherwise learn. It comes after reading, whose growing arrays would
/// leave holes in the heap.
pub(crate) fn keep_freed_memory() {
    // SAFETY: `mallopt` stores these numbers under the heap's lock, and an allocation is sound with the old or the new.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_KEPT_BLOCK);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGEST_KEPT_BLOCK);
    }
}
