//! Messages about text that was not understood.

/// Up to this many valid names are listed in full.
const MOST_LISTED: usize = 12;
/// Users' text is cut to this many characters in a message.
const MOST_QUOTED: usize = 60;

/// Users' text in backticks, shortened, and with control characters made visible.
pub fn quoted(text: &str) -> String {
    let mut shown = String::from("`");
    for (index, character) in text.chars().enumerate() {
        if index == MOST_QUOTED {
            shown.push('…');
            break;
        } else if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    // Two angle brackets would mark an option.
    shown.replace("<<", r"<\<") + "`"
}

/// Says that `name` is no known `what`, and gives the nearest valid spelling.
pub fn unknown_name<'a>(
    what: &str,
    name: &str,
    valid: impl IntoIterator<Item = &'a str>,
) -> String {
    among(what, name, &Vec::from_iter(valid))
}

fn among(what: &str, name: &str, valid: &[&str]) -> String {
    let typed: String = name.chars().take(MOST_QUOTED).flat_map(char::to_lowercase).collect();
    let likeness = |candidate: &&&str| {
        let score = strsim::normalized_damerau_levenshtein(&typed, candidate)
            + strsim::jaro_winkler(&typed, candidate);
        std::cmp::Reverse((score * 1e6) as u64)
    };
    let unknown = format!("unknown {what} {}", quoted(name));
    match valid.iter().min_by_key(likeness) {
        None => format!("{unknown}; there are none to give here"),
        Some(nearest) if valid.len() > MOST_LISTED => {
            format!("{unknown}; did you mean `{nearest}`?")
        }
        Some(nearest) => {
            format!("{unknown}; did you mean `{nearest}`? Valid: {}", valid.join(", "))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_the_nearest_name() {
        let message = unknown_name("test", "Monbit", ["chi2", "monobit", "runs"]);
        assert!(message.starts_with("unknown test `Monbit`; did you mean `monobit`?"), "{message}");
    }

    #[test]
    fn quoting_disarms_terminal_escapes() {
        assert_eq!(quoted("a\x1b[2J"), "`a\\u{1b}[2J`");
    }
}
