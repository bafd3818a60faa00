//! The signs of passwords, codes and tokens.

use crate::spec::{FromValue, Value, parse_as_value};
use std::fmt::{self, Display};

/// The signs that a text may hold, such as `0-9A-Za-z`. A hyphen at either end is a sign itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alphabet {
    spec: String,
    /// Each one's place is its output.
    pub(crate) signs: Vec<char>,
}

impl FromValue for Alphabet {
    fn from_value(value: &Value) -> Result<Self, String> {
        let spec = value.scalar()?.to_owned();
        let (written, mut signs) = (Vec::from_iter(spec.chars()), Vec::new());
        let mut rest = &written[..];
        while let [first, later @ ..] = rest {
            let last;
            (last, rest) =
                if let ['-', last, later @ ..] = later { (last, later) } else { (first, later) };
            if last < first {
                return Err(format!(
                    "{first}-{last} runs backwards; put a hyphen that is a sign at the end"
                ));
            }
            signs.extend(*first..=*last);
        }
        let mut seen = std::collections::HashSet::new();
        if let Some(twice) = signs.iter().find(|&&sign| !seen.insert(sign)) {
            return Err(format!("the sign {twice:?} is given twice; give each once"));
        }
        if signs.len() < 2 || signs.iter().any(|sign| sign.is_control()) {
            return Err("give two or more printable signs, such as 0-9A-Za-z".into());
        }
        Ok(Self { spec, signs })
    }
}

parse_as_value!(Alphabet);

impl Display for Alphabet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spec)
    }
}
