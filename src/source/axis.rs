//! A parameter of a sweep: its name, and the values that stand in for `{name}`.

use crate::spec::{FromValue, Value, number, quoted, split_at_commas};
use std::fmt::{self, Display};

/// A sweep has at most so many runs.
pub const MOST_RUNS: usize = 10_000;

#[derive(Clone, Debug, PartialEq)]
pub struct SweepAxis {
    pub name: String,
    pub values: Vec<String>,
}

/// What makes a source one run of a sweep.
#[derive(Clone, Debug, PartialEq)]
pub struct Swept {
    /// `n=100 p=0.5`.
    pub values: String,
    /// So many runs share the battery's `alpha`.
    pub runs: u32,
}

impl SweepAxis {
    pub fn placeholder(&self) -> String {
        format!("{{{}}}", self.name)
    }
}

fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|it| it.is_alphanumeric() || it == '_')
}

/// The name of the first `{name}` in a text.
pub fn placeholder_in(text: &str) -> Option<&str> {
    text.split('{').skip(1).filter_map(|rest| Some(rest.split_once('}')?.0)).find(|it| is_name(it))
}

impl FromValue for SweepAxis {
    fn from_value(value: &Value) -> Result<Self, String> {
        let text = value.scalar()?;
        let refuse = |problem: &str| {
            format!(
                "{} {problem}; write a sweep like mean=0.5,10,1e9 or rounds=1..20",
                quoted(text)
            )
        };
        let (name, list) = text.split_once('=').ok_or_else(|| refuse("has no `=`"))?;
        if !is_name(name.trim()) {
            return Err(refuse("does not start with a name"));
        }
        let mut values = Vec::new();
        for item in split_at_commas(list).map_err(refuse)? {
            let whole = |text| number::integer(text).ok().and_then(|it| i128::try_from(it).ok());
            match item.split_once("..").map(|(first, last)| (whole(first), whole(last))) {
                Some((Some(first), Some(last))) if first <= last => {
                    values.extend((first..=last).take(MOST_RUNS + 1).map(|it| it.to_string()))
                }
                Some(_) if item.split("..").all(|end| number::real(end).is_ok()) => {
                    return Err(refuse("has a range that does not rise by whole numbers"));
                }
                _ if item.is_empty() => return Err(refuse("has an empty value")),
                _ => values.push(item.into()),
            }
            if values.len() > MOST_RUNS {
                return Err(refuse(&format!("has more than {MOST_RUNS} values")));
            }
        }
        let name = name.trim().into();
        (!values.is_empty()).then_some(Self { name, values }).ok_or_else(|| refuse("has no values"))
    }
}

impl Display for Swept {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.values)
    }
}
