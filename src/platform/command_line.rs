//! The words of a command line.

use std::path::Path;

/// How to give a command to a shell, for a message.
pub const IN_A_SHELL: &str = if cfg!(windows) { "cmd /c \"…\"" } else { "sh -c '…'" };

/// Splits `line` as this system's users write it. It is `None` if a quote is not closed.
pub fn split(line: &str) -> Option<Vec<String>> {
    if cfg!(windows) { split_keeping_backslashes(line) } else { shlex::split(line) }
}

/// A canonical `path` without the prefix that Windows gives it, which many programs cannot read.
pub fn plain_path(path: &Path) -> &Path {
    let plain = path.to_str().and_then(|text| text.strip_prefix(r"\\?\"));
    plain.filter(|text| !text.starts_with("UNC")).map_or(path, Path::new)
}

/// On Windows a backslash is part of a path, and so may an apostrophe be. So only double quotes
/// group words anywhere, and single quotes only from the start of a word.
fn split_keeping_backslashes(line: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in line.chars() {
        match (character, quote) {
            (_, Some(open)) if character == open => quote = None,
            ('"', None) => (quote, word) = (Some('"'), Some(word.unwrap_or_default())),
            ('\'', None) if word.is_none() => (quote, word) = (Some('\''), Some(String::new())),
            (' ' | '\t' | '\r' | '\n', None) => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}

/// `word` for a POSIX shell. PowerShell reads it alike, unless it holds an apostrophe.
#[cfg(feature = "html")]
pub fn quote(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "+-./:=_".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// A line that runs another in a `folder`, if this system has a program for that.
#[cfg(feature = "html")]
pub fn in_folder(folder: &str, line: &str) -> Option<String> {
    cfg!(unix).then(|| format!("env -C {} {line}", quote(folder)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_keeps_its_backslashes_and_apostrophes() {
        let words = |line| split_keeping_backslashes(line).map(|words| words.join("|"));
        assert_eq!(words(r"C:\tools\rng.exe  -n 5").unwrap(), r"C:\tools\rng.exe|-n|5");
        assert_eq!(words(r#""C:\My Tools\" --to="a b" """#).unwrap(), r"C:\My Tools\|--to=a b|");
        assert_eq!(words(r#"\\host\O'Hara 'say "x"'"#).unwrap(), r#"\\host\O'Hara|say "x""#);
        assert_eq!(words(r#"rng "open"#), None);
    }
}
