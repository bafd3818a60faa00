//! Shared libraries, and the functions of C that they may be handed.

#![allow(unsafe_code, reason = "a foreign library is loaded")]

use std::ffi::{c_char, c_int, c_void};
use std::path::Path;

/// The command that builds a plug-in, for a message.
pub const HOW_TO_BUILD: &str = match cfg!(windows) {
    true => "gcc -O2 -shared my_rng.c -o my_rng.dll",
    false => "cc -O2 -shared -fPIC my_rng.c -o my_rng.so",
};

pub const COMPILER: &str = if cfg!(windows) { "gcc" } else { "cc" };
/// With these a plug-in's functions can be inlined, and its floats round alike on any processor.
pub const COMPILER_FLAGS: &str = match (cfg!(windows), cfg!(target_arch = "x86_64")) {
    (true, _) => "-O3 -shared -ffp-contract=off",
    (false, true) => {
        "-O3 -shared -ffp-contract=off -fPIC -fno-semantic-interposition -march=native"
    }
    (false, false) => "-O3 -shared -ffp-contract=off -fPIC -fno-semantic-interposition",
};

pub struct CFunctions {
    /// Zeroed, so that a field which a plug-in forgets to set cannot change its stream between runs.
    pub malloc: unsafe extern "C" fn(usize) -> *mut c_void,
    pub free: unsafe extern "C" fn(*mut c_void),
    pub snprintf: unsafe extern "C" fn(*mut c_char, usize, *const c_char, ...) -> c_int,
    pub strcmp: unsafe extern "C" fn(*const c_char, *const c_char) -> c_int,
}

#[cfg(any(unix, windows))]
pub struct Library(libloading::Library);

#[cfg(any(unix, windows))]
impl Library {
    /// Binds every symbol at once, so that a missing one is an error now and no crash later.
    ///
    /// # Safety
    /// The library's own code runs.
    pub unsafe fn open(file: &Path) -> Result<Self, String> {
        #[cfg(unix)]
        let opened = {
            use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
            // SAFETY: as for the caller.
            unsafe { Library::open(Some(file), RTLD_NOW | RTLD_LOCAL) }
        };
        #[cfg(windows)]
        let opened = {
            // The libraries that it needs are looked for beside it.
            use libloading::os::windows::{LOAD_WITH_ALTERED_SEARCH_PATH, Library};
            // SAFETY: as for the caller.
            unsafe { Library::load_with_flags(file, LOAD_WITH_ALTERED_SEARCH_PATH) }
        };
        opened.map(|library| Self(library.into())).map_err(|error| {
            std::error::Error::source(&error).map_or(error.to_string(), ToString::to_string)
        })
    }

    /// # Safety
    /// `F` must be the function's type, and it must not be called once `self` is dropped.
    pub unsafe fn function<F: Copy>(&self, name: &str) -> Option<F> {
        // SAFETY: the caller vouches for the type.
        unsafe { self.0.get::<F>(name.as_bytes()) }.ok().map(|symbol| *symbol)
    }

    pub fn c_functions(&self) -> CFunctions {
        unsafe extern "C" fn malloc(bytes: usize) -> *mut c_void {
            // SAFETY: any size may be asked for.
            unsafe { libc::calloc(1, bytes) }
        }
        CFunctions { malloc, free: libc::free, snprintf: libc::snprintf, strcmp: libc::strcmp }
    }
}

/// There never is one here.
#[cfg(not(any(unix, windows)))]
pub enum Library {}

#[cfg(not(any(unix, windows)))]
impl Library {
    pub unsafe fn open(_: &Path) -> Result<Self, String> {
        Err("this system has no shared libraries".into())
    }

    pub unsafe fn function<F: Copy>(&self, _: &str) -> Option<F> {
        match *self {}
    }

    pub fn c_functions(&self) -> CFunctions {
        match *self {}
    }
}
