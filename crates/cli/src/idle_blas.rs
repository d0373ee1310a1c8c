//! OpenBLAS starts a worker for each core as it is loaded. They spin for a tenth of a second, which is longer than
//! many solves take, and so hold the cores that the solver wants.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};

/// Ends the workers, as OpenBLAS itself does before a fork; it starts them again if it is called. This must come first
/// in `main`, while no other thread can be using them.
pub(crate) fn dismiss_workers() {
    // SAFETY: the name is a C string. It is looked up, not linked, because a build without threads lacks it.
    let address = unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"blas_thread_shutdown_".as_ptr()) };
    if !address.is_null() {
        // SAFETY: OpenBLAS declares `int blas_thread_shutdown_(void)`, and none of its routines is running.
        unsafe { std::mem::transmute::<*mut c_void, extern "C" fn() -> c_int>(address)() };
    }
}
