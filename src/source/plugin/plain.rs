//! A plug-in with `next` or `fill` and perhaps `set_seed`, or with `mix`. Either may have `set_param`.

use super::calls::{PluginCalls, PluginFacts, PluginSettings};
use super::compiled::INLINED_FILL;
use super::library::PluginLibrary;
use crate::error::{Error, Result};
use std::ffi::{CString, c_char};

type Next = unsafe extern "C" fn() -> u64;
type Fill = unsafe extern "C" fn(*mut u64, usize);
type SetSeed = unsafe extern "C" fn(u64);
type Mix = unsafe extern "C" fn(u64) -> u64;
type SetParam = unsafe extern "C" fn(*const c_char);

pub struct PlainPlugin {
    functions: PlainFunctions,
    set_seed: Option<SetSeed>,
    has_other_fill: bool,
    /// The plug-in may keep its address.
    _param: Option<CString>,
    _library: PluginLibrary,
}

enum PlainFunctions {
    OneByOne(Next),
    InBulk(Fill),
    /// As a generator it mixes a counter, which starts at the seed.
    Mixer(Mix, u64),
}

impl PlainPlugin {
    pub(super) fn start(library: PluginLibrary, settings: &PluginSettings) -> Result<Self> {
        // SAFETY: these are the types that the manual asks for, and the library is kept.
        let (next, fills, set_seed, mix, set_param) = unsafe {
            (
                library.function::<Next>("next"),
                ["fill", INLINED_FILL].map(|name| library.function::<Fill>(name)),
                library.function::<SetSeed>("set_seed"),
                library.function::<Mix>("mix"),
                library.function::<SetParam>("set_param"),
            )
        };
        let (mix, [fill, inlined]) =
            (mix.filter(|_| settings.wants_mixer || next.is_none()), fills);
        let own_fill = fill.filter(|_| settings.wants_fill || next.is_none());
        let functions = match (mix, own_fill.or(inlined.filter(|_| next.is_some())), next) {
            (Some(mix), ..) => PlainFunctions::Mixer(mix, 0),
            (_, Some(fill), _) => PlainFunctions::InBulk(fill),
            (.., Some(next)) => PlainFunctions::OneByOne(next),
            _ => {
                return Err(Error::bad_source(
                    "it has no function `uint64_t next(void)` or `uint64_t mix(uint64_t)`; that must not be `static`, and in C++ it must be `extern \"C\"`",
                ));
            }
        };
        let param = settings.param.as_deref().map(CString::new).transpose();
        let param = param.map_err(|_| Error::bad_source("<<param>> cannot hold a zero byte"))?;
        if let Some(param) = &param {
            let missing = "it has no function `void set_param(const char *)`; add one, or leave out <<param>>";
            let set_param = set_param.ok_or_else(|| Error::bad_source(missing))?;
            // SAFETY: as above, and the text is kept too.
            unsafe { set_param(param.as_ptr()) };
        }
        let has_other_fill = fill.is_some() && own_fill.is_none() && mix.is_none();
        let mut plugin =
            Self { functions, set_seed, has_other_fill, _param: param, _library: library };
        if plugin.facts().is_seeded {
            plugin.restart(settings.seed.unwrap_or(1));
        } else if settings.seed.is_some() {
            return Err(Error::bad_source(
                "it has no function `void set_seed(uint64_t)`; add one, or test it without seeds",
            ));
        }
        Ok(plugin)
    }
}

impl PluginCalls for PlainPlugin {
    fn fill(&mut self, outputs: &mut [u64]) {
        match &mut self.functions {
            // SAFETY: the library is still loaded, and no other source shares its variables.
            &mut PlainFunctions::OneByOne(next) => outputs.fill_with(|| unsafe { next() }),
            // SAFETY: as above, and there is room for so many.
            PlainFunctions::InBulk(fill) => unsafe { fill(outputs.as_mut_ptr(), outputs.len()) },
            PlainFunctions::Mixer(mix, counter) => outputs.fill_with(|| {
                // SAFETY: as above.
                unsafe { mix(std::mem::replace(counter, counter.wrapping_add(1))) }
            }),
        }
    }

    fn facts(&self) -> PluginFacts {
        let is_mixer = matches!(self.functions, PlainFunctions::Mixer(..));
        let is_seeded = is_mixer || self.set_seed.is_some();
        PluginFacts { width: None, is_seeded, is_mixer, has_other_fill: self.has_other_fill }
    }

    fn restart(&mut self, seed: u64) {
        match (&mut self.functions, self.set_seed) {
            (PlainFunctions::Mixer(_, counter), _) => *counter = seed,
            // SAFETY: as in `fill`.
            (_, Some(set_seed)) => unsafe { set_seed(seed) },
            (_, None) => {}
        }
    }
}
