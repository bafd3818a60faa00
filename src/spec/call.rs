//! The SPEC syntax: a name with optional arguments, `glcg(m=2^10,a=[3,7,68])`.

use super::value::{parse_value, split_at_commas};
use super::{ArgError, Args, Param, Value, quoted};

/// Room for the longest explicit generator state, and small enough to refuse at once.
const MOST_BYTES: usize = 1 << 20;

/// A parsed SPEC. Arguments without a key go to the declared parameters in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub name: String,
    arguments: Vec<(Option<String>, Value)>,
}

impl Call {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text.len() > MOST_BYTES {
            return Err(format!("{} is longer than the limit of 1 MiB", quoted(text)));
        }
        Self::split(text.trim()).map_err(|problem| {
            format!("{} {problem}; the form is name(key=value,list=[1,2])", quoted(text))
        })
    }

    fn split(text: &str) -> Result<Self, &'static str> {
        let (name, inside) = match text.split_once('(') {
            Some((name, rest)) => (name, rest.strip_suffix(')').ok_or("does not end with `)`")?),
            None => (text, ""),
        };
        if name.trim().is_empty() {
            return Err("has no name");
        }
        let arguments = split_at_commas(inside)?.into_iter().map(|argument| {
            Ok(match argument.split_once('=') {
                Some((key, value)) => (Some(key.trim().to_owned()), parse_value(value.trim())?),
                None => (None, parse_value(argument)?),
            })
        });
        Ok(Self {
            name: name.trim().to_owned(),
            arguments: arguments.collect::<Result<_, &str>>()?,
        })
    }

    /// Matches the arguments to the parameters that `self.name` declares.
    pub fn bind(&self, declared: &[Param]) -> Result<Args, ArgError> {
        let named = self.arguments.iter().enumerate().map(|(place, (key, value))| {
            let key = key.as_deref().or(declared.get(place).map(|param| param.name));
            let key = key.ok_or_else(|| {
                ArgError::general(format!("too many arguments; it takes {}", declared.len()))
            })?;
            Ok((key.to_owned(), value.clone()))
        });
        Args::bind(named.collect::<Result<_, ArgError>>()?, declared)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PARAMS: &[Param] =
        &[Param::required("m", ""), Param::required("a", ""), Param::with_default("c", "0", "")];

    fn bind(text: &str) -> Result<Args, String> {
        Call::parse(text)?.bind(PARAMS).map_err(|error| error.to_string())
    }

    #[test]
    fn arguments_go_by_key_or_by_place() {
        let args = bind(" glcg( 2^10, a = [3, 7,68] ) ").unwrap();
        assert_eq!(args.get::<u64>("m").unwrap(), 1024);
        assert_eq!(args.get::<Vec<u64>>("a").unwrap(), [3, 7, 68]);
        assert_eq!(args.get::<u64>("c").unwrap(), 0);
    }

    #[test]
    fn mistakes_are_named() {
        for (text, expected) in [
            ("lcg(m=1", "does not end with `)`"),
            ("lcg(a=[1,2)", "lacks a `]`"),
            ("lcg(m=,a=1)", "empty value"),
            ("lcg(m=1,m=2)", "`m` is given twice"),
            ("lcg(1,2,3,4)", "too many arguments"),
            ("lcg(mm=1)", "did you mean `m`?"),
            ("lcg(m=1)", "`a` is missing"),
        ] {
            let message = bind(text).unwrap_err();
            assert!(message.contains(expected), "{text}: {message}");
        }
    }
}
