//! The command that runs one test on one source again.

use crate::math::StableSort;
use crate::platform::command_line::{in_folder, quote};
use crate::report::Rerun;
use crate::source::Origin;

/// A line for a POSIX shell, for one `test` or for all. There is none for a source or a battery that no flag can name.
pub fn of(rerun: &Rerun, origin: &Origin, test: Option<&str>) -> Option<String> {
    let (supplier, _) = origin.supplier.as_ref().filter(|_| !rerun.battery.is_empty())?.key();
    origin.distribution().transpose().ok()?;
    let mut words = vec!["rngauge".to_owned(), "run".to_owned()];
    words.extend(rerun.battery.iter().cloned());
    let mut keys = Vec::from_iter(origin.keys());
    keys.order_by_key(|(key, _)| key != supplier);
    for (key, value) in &keys {
        let flag = format!("--{}", key.replace('_', "-"));
        match (key.as_str(), value, &rerun.command_folder) {
            ("first_outputs", ..) => words.push(flag),
            ("command", line, Some(folder)) => words.extend([flag, in_folder(folder, line)?]),
            (_, value, _) if value.starts_with('-') && value != "-" => {
                words.push(format!("{flag}={value}"));
            }
            (_, value, _) => words.extend([flag, value.clone()]),
        }
    }
    if let Some(test) = test.filter(|_| !rerun.is_consecutive) {
        words.extend(["--only".to_owned(), test.to_owned()]);
    }
    Some(Vec::from_iter(words.iter().map(|word| quote(word))).join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeMap;

    fn words(keys: &[(&str, &str)]) -> Vec<String> {
        let rerun = Rerun {
            battery: vec!["c.toml".into()],
            command_folder: Some("a b".into()),
            ..Rerun::default()
        };
        let keys = BTreeMap::from_iter(keys.iter().map(|&(key, value)| (key.into(), value.into())));
        shlex::split(&of(&rerun, &keys.try_into().unwrap(), Some("ks")).unwrap())
            .unwrap()
            .split_off(3)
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
