//! A NumPy `BitGenerator`, called through its capsule.

#![allow(unsafe_code, reason = "the capsule holds C function pointers")]

use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use std::ffi::c_void;

/// The start of NumPy's `bitgen_t`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Functions {
    state: *mut c_void,
    next_uint64: unsafe extern "C" fn(*mut c_void) -> u64,
    next_uint32: unsafe extern "C" fn(*mut c_void) -> u32,
}

// SAFETY: NumPy lets any thread call the functions while it holds the generator's lock.
unsafe impl Send for Functions {}

pub struct BitGenerator {
    /// Keeps the state alive.
    owner: Py<PyAny>,
    functions: Functions,
}

impl BitGenerator {
    pub fn new(owner: &Bound<PyAny>) -> PyResult<Self> {
        let capsule = owner.getattr("capsule")?.cast_into::<PyCapsule>()?;
        let pointer = capsule.pointer_checked(Some(c"BitGenerator"))?;
        // SAFETY: a capsule of that name points to a `bitgen_t`, which lives as long as its owner.
        let functions = unsafe { pointer.cast::<Functions>().read() };
        Ok(Self { owner: owner.clone().unbind(), functions })
    }

    /// Writes an output of `size` bytes, 4 or 8, at the start of every `stride` bytes.
    pub fn fill(&self, py: Python, bytes: &mut [u8], size: usize, stride: usize) -> PyResult<()> {
        let (lock, functions) = (self.owner.bind(py).getattr("lock")?, self.functions);
        lock.call_method0("acquire")?;
        py.detach(move || {
            let Functions { state, next_uint64, next_uint32 } = { functions };
            for slot in bytes.chunks_mut(stride) {
                // SAFETY: the lock is held, and `owner` keeps the state alive.
                unsafe {
                    match size {
                        4 => slot[..4].copy_from_slice(&next_uint32(state).to_le_bytes()),
                        _ => slot[..8].copy_from_slice(&next_uint64(state).to_le_bytes()),
                    }
                }
            }
        });
        lock.call_method0("release").map(drop)
    }
}
