//! An argument as it was written: one text, or a list of them.

use std::fmt::{self, Display};

/// An argument as it was written; its parameter decides how it is read.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Value {
    Scalar(String),
    List(Vec<Value>),
}

impl Value {
    pub fn scalar(&self) -> Result<&str, String> {
        match self {
            Self::Scalar(text) => Ok(text),
            Self::List(_) => Err("expected one value, not a list".into()),
        }
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Scalar(text) => f.write_str(text),
            Self::List(items) => {
                write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }
}

pub fn parse_value(text: &str) -> Result<Value, &'static str> {
    match text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(items) => split_at_commas(items)?
            .into_iter()
            .map(parse_value)
            .collect::<Result<_, _>>()
            .map(Value::List),
        None => match text.trim_matches(['"', '\'']) {
            "" => Err("has an empty value"),
            text => Ok(Value::Scalar(text.to_owned())),
        },
    }
}

/// Splits at the commas outside brackets. A trailing comma is allowed, and so is a list of lists.
pub fn split_at_commas(text: &str) -> Result<Vec<&str>, &'static str> {
    let mut parts = Vec::new();
    let (mut start, mut depth) = (0, 0);
    for (index, character) in text.char_indices() {
        match (character, depth) {
            ('[', ..2) => depth += 1,
            (']', 1..) => depth -= 1,
            ('[' | ']' | '(' | ')', _) => return Err("has a misplaced bracket"),
            (',', 0) => {
                parts.push(text[start..index].trim());
                start = index + 1;
            }
            _ => {}
        }
    }
    if depth > 0 {
        return Err("lacks a `]`");
    }
    parts.extend(Some(text[start..].trim()).filter(|last| !last.is_empty()));
    Ok(parts)
}
