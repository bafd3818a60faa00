//! Compiles a plug-in that is given as a C file.

use crate::error::{Error, Result};
use crate::platform::command_line;
use crate::platform::library::{COMPILER, COMPILER_FLAGS};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use tempfile::TempDir;

/// The name of the loop that is added to the user's code.
pub const INLINED_FILL: &str = "rngauge_fill";
const LOOP: &str = "
__attribute__((flatten)) void rngauge_fill(unsigned long long *restrict rngauge_to, __SIZE_TYPE__ rngauge_left) {
    while (rngauge_left--) *rngauge_to++ = (next)();
}";

/// A source is opened again for its diagnosis, and is then not compiled again.
static IN_USE: Mutex<Vec<Weak<CompiledPlugin>>> = Mutex::new(Vec::new());

pub struct CompiledPlugin {
    file: PathBuf,
    folder: TempDir,
}

impl CompiledPlugin {
    /// `None` unless the canonical `file` is one of C.
    pub fn of(file: &Path) -> Result<Option<Arc<Self>>> {
        if !file.extension().is_some_and(|it| it.eq_ignore_ascii_case("c")) {
            return Ok(None);
        }
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|it| it.strong_count() > 0);
        if let Some(known) = in_use.iter().filter_map(Weak::upgrade).find(|it| it.file == file) {
            return Ok(Some(known));
        }
        let folder = TempDir::new().map_err(Error::io("make a folder for the compiler"))?;
        let compiled = Arc::new(Self { file: file.into(), folder });
        compiled.build()?;
        in_use.push(Arc::downgrade(&compiled));
        Ok(Some(compiled))
    }

    pub fn library(&self) -> PathBuf {
        self.folder.path().join("plugin").with_extension(std::env::consts::DLL_EXTENSION)
    }

    /// The loop fits only a file with a plain `next`. Any other is compiled as it is.
    fn build(&self) -> Result<()> {
        let (file, with_loop) =
            (command_line::plain_path(&self.file), self.folder.path().join("loop.c"));
        std::fs::write(&with_loop, LOOP).map_err(Error::io("write a file for the compiler"))?;
        if self.compile(&["-include".as_ref(), file, &with_loop])?.status.success() {
            return Ok(());
        }
        let Output { status, stderr, .. } = self.compile(&[file])?;
        if status.success() {
            return Ok(());
        }
        let _ = std::io::stderr().write_all(&stderr);
        let told = String::from_utf8_lossy(&stderr);
        let first = told.lines().find_map(|line| Some(line.split_once("error: ")?.1));
        let first = first.map(|error| format!(" ({error})")).unwrap_or_default();
        Err(Error::bad_source(format!(
            "it does not compile{first}; mend what the compiler has printed, or build a shared library yourself"
        )))
    }

    fn compile(&self, inputs: &[&Path]) -> Result<Output> {
        let named = std::env::var("CC").ok().and_then(|line| command_line::split(&line));
        let words = named.filter(|it| !it.is_empty()).unwrap_or_else(|| vec![COMPILER.into()]);
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).args(COMPILER_FLAGS.split(' ')).args(["-x", "c"]).args(inputs);
        command.args(["-lm", "-o"]).arg(self.library()).stdin(Stdio::null());
        command.output().map_err(|cause| {
            Error::bad_source(format!(
                "the compiler `{}` cannot be started ({cause}); install it, or name another in the variable CC",
                words[0]
            ))
        })
    }
}
