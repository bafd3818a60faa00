//! A plug-in with the binary interface of SmokeRand 0.49.

use super::calls::{PluginCalls, PluginFacts, PluginSettings};
use super::library::PluginLibrary;
use crate::error::{Error, Result};
use crate::platform::library::CFunctions;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char, c_int, c_uint, c_void};

pub const ENTRY: &str = "gen_getinfo";

type Describe = unsafe extern "C" fn(*mut PluginDescription, *const HostServices) -> c_int;
type Draw = unsafe extern "C" fn(*mut c_void) -> u64;

/// What a plug-in may call, in the order that it expects.
#[repr(C)]
struct HostServices {
    seed_32: extern "C" fn() -> u32,
    seed_64: extern "C" fn() -> u64,
    param: extern "C" fn() -> *const c_char,
    allocate: unsafe extern "C" fn(usize) -> *mut c_void,
    release: unsafe extern "C" fn(*mut c_void),
    print: extern "C" fn(*const c_char) -> c_int,
    format: unsafe extern "C" fn(*mut c_char, usize, *const c_char, ...) -> c_int,
    compare: unsafe extern "C" fn(*const c_char, *const c_char) -> c_int,
    describe_memory: extern "C" fn(*mut c_void) -> c_int,
}

/// What a plug-in fills in, in its order.
#[repr(C)]
#[derive(Default)]
struct PluginDescription {
    _texts: [usize; 2],
    width: c_uint,
    create: Option<unsafe extern "C" fn(*const Self, *const HostServices) -> *mut c_void>,
    destroy: Option<unsafe extern "C" fn(*mut c_void, *const Self, *const HostServices)>,
    draw: Option<Draw>,
    /// Three fields that are of no use here, and room for those of a later version.
    _others: [usize; 16],
}

thread_local! {
    // The services take no argument that could tell one plug-in from another, but each has its thread.
    static SEEDS: RefCell<SplitMix64> = RefCell::new(SplitMix64::seed_from_u64(0));
    static PARAM: Cell<*const c_char> = const { Cell::new(c"".as_ptr()) };
}

extern "C" fn seed_64() -> u64 {
    SEEDS.with_borrow_mut(Rng::next_u64)
}

extern "C" fn seed_32() -> u32 {
    (seed_64() >> 32) as u32
}

extern "C" fn param() -> *const c_char {
    PARAM.get()
}

/// Standard output holds the results, so a plug-in's messages are dropped.
extern "C" fn print_nothing(_: *const c_char) -> c_int {
    0
}

extern "C" fn unknown_memory(_: *mut c_void) -> c_int {
    0
}

impl HostServices {
    fn new(CFunctions { malloc, free, snprintf, strcmp }: CFunctions) -> Self {
        Self {
            seed_32,
            seed_64,
            param,
            allocate: malloc,
            release: free,
            print: print_nothing,
            format: snprintf,
            compare: strcmp,
            describe_memory: unknown_memory,
        }
    }
}

pub struct SmokeRandPlugin {
    draw: Draw,
    state: *mut c_void,
    /// The plug-in may keep the addresses of these three.
    description: Box<PluginDescription>,
    services: Box<HostServices>,
    _param: CString,
    _library: PluginLibrary,
}

impl SmokeRandPlugin {
    pub(super) fn start(library: PluginLibrary, settings: &PluginSettings) -> Result<Self> {
        let refusal = || {
            Error::bad_source(match &settings.param {
                Some(param) => format!(
                    "it does not start with <<param {param}>>; its source code lists the choices"
                ),
                None => {
                    "it does not start; it may need a <<param>>, which its source code lists".into()
                }
            })
        };
        let param =
            CString::new(settings.param.clone().unwrap_or_default()).map_err(|_| refusal())?;
        let mut description = Box::<PluginDescription>::default();
        let services = Box::new(HostServices::new(library.c_functions()));
        SEEDS.set(SplitMix64::seed_from_u64(settings.seed.unwrap_or(1)));
        PARAM.set(param.as_ptr());
        // SAFETY: the types are those of the interface, and all that is passed outlives the state.
        let state = unsafe {
            let describe = library.function::<Describe>(ENTRY);
            let is_described =
                describe.is_some_and(|describe| describe(&mut *description, &*services) != 0);
            let is_usable =
                is_described && description.draw.is_some() && [32, 64].contains(&description.width);
            description.create.filter(|_| is_usable).map(|create| create(&*description, &*services))
        };
        let (state, draw) =
            state.filter(|state| !state.is_null()).zip(description.draw).ok_or_else(refusal)?;
        Ok(Self { draw, state, description, services, _param: param, _library: library })
    }
}

impl PluginCalls for SmokeRandPlugin {
    fn fill(&mut self, outputs: &mut [u64]) {
        let Self { draw, state, .. } = *self;
        // SAFETY: the state is the one that this plug-in made.
        outputs.fill_with(|| unsafe { draw(state) });
    }

    fn facts(&self) -> PluginFacts {
        PluginFacts {
            width: Some(self.description.width),
            is_seeded: true,
            is_mixer: false,
            has_other_fill: false,
        }
    }

    fn restart(&mut self, seed: u64) {
        SEEDS.set(SplitMix64::seed_from_u64(seed));
        // SAFETY: as at the start, when it has made a state in the same way.
        let created = self
            .description
            .create
            .map(|create| unsafe { create(&*self.description, &*self.services) });
        if let Some(state) = created.filter(|state| !state.is_null()) {
            self.replace_state(state);
        }
    }
}

impl SmokeRandPlugin {
    fn replace_state(&mut self, state: *mut c_void) {
        let old = std::mem::replace(&mut self.state, state);
        if let Some(destroy) = self.description.destroy {
            // SAFETY: the old state is not used again, and the library is still loaded.
            unsafe { destroy(old, &*self.description, &*self.services) };
        }
    }
}

impl Drop for SmokeRandPlugin {
    fn drop(&mut self) {
        self.replace_state(std::ptr::null_mut());
    }
}
