//! The command that runs one test on one source again.

use crate::source::Origin;
use serde::{Deserialize, Serialize};

/// What a command needs beside the source's own keys.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Rerun {
    /// The words after `rngauge run` that name the battery and change it.
    pub battery: Vec<String>,
    /// Where the config's `command` sources were started, if not in the working directory.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub command_folder: Option<String>,
}

impl Rerun {
    /// A line for a POSIX shell. There is none for a source that no flag can name.
    pub fn command(&self, origin: &Origin, test: &str) -> Option<String> {
        const SUPPLIES: [&str; 3] = ["generator", "input", "command"];
        let supply = SUPPLIES.into_iter().find(|key| origin.contains_key(*key))?;
        let mut words = vec!["rngauge".to_owned(), "run".to_owned()];
        words.extend(self.battery.iter().cloned());
        let settings = origin.keys().map(String::as_str).filter(|key| *key != supply);
        for key in [supply].into_iter().chain(settings) {
            let flag = format!("--{}", key.replace('_', "-"));
            match (key, &origin[key], &self.command_folder) {
                ("first_outputs", ..) => words.push(flag),
                ("command", line, Some(folder)) => {
                    let folder = shlex::try_quote(folder).ok()?;
                    words.extend([flag, format!("env -C {folder} {line}")]);
                }
                (_, value, _) if value.starts_with('-') && value != "-" => {
                    words.push(format!("{flag}={value}"));
                }
                (_, value, _) => words.extend([flag, value.clone()]),
            }
        }
        words.extend(["--only".to_owned(), test.to_owned()]);
        let line = shlex::try_join(words.iter().map(String::as_str)).ok()?;
        // shlex opens new quotes before each `^`, which bash needs only at the start of a line.
        Some(if line.contains('\n') { line } else { line.replace("''^", "^") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(keys: &[(&str, &str)]) -> Vec<String> {
        let rerun = Rerun { battery: vec!["c.toml".into()], command_folder: Some("a b".into()) };
        let origin = keys.iter().map(|&(key, value)| (key.into(), value.into())).collect();
        shlex::split(&rerun.command(&origin, "ks").unwrap()).unwrap().split_off(3)
    }

    #[test]
    fn keys_become_flags_that_survive_the_shell() {
        assert_eq!(
            words(&[("bit_order", "lsb"), ("input", "it's $x"), ("range", "-3..3")]),
            ["--input", "it's $x", "--bit-order", "lsb", "--range=-3..3", "--only", "ks"]
        );
        assert_eq!(words(&[("input", "2^3 ''^'^")])[1], "2^3 ''^'^");
        assert_eq!(words(&[("first_outputs", "true"), ("generator", "g")])[2], "--first-outputs");
        assert_eq!(words(&[("command", "./rng -n")])[1], "env -C 'a b' ./rng -n");
    }
}
