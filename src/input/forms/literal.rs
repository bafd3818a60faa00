//! An array as a language prints it, with numbers on the line of its name: `array([1, 2, 3])`.

use super::rewriter::Rewriting;
use crate::error::Result;
use crate::input::options::Options;
use crate::input::text::head::{Head, MOST_TITLES};
use crate::input::text::words::{is_filled, is_numbers, shown, words};

/// Fewer numbers in brackets are more likely a part of a title.
const FEWEST: usize = 3;

pub fn detect(head: &Head, options: &Options) -> Result<Option<Rewriting>> {
    let lines =
        head.lines().enumerate().take(MOST_TITLES).take_while(|(_, line)| !is_numbers(line));
    let found = lines
        .filter(|_| options.column.is_none())
        .find_map(|(index, line)| Some((index, line, name_length(line)?)));
    let Some((index, line, length)) = found else { return Ok(None) };
    // An array that ends on its line, with more numbers below, is a title such as `seeds = [1, 2, 3]`.
    let goes_on = line.trim_ascii_end().ends_with(b",")
        || !line[length..].iter().any(|byte| b"])}".contains(byte));
    if !goes_on
        && head.lines().skip(index + 1).any(|line| is_numbers(line) || name_length(line).is_some())
    {
        return Ok(None);
    }
    let notice =
        format!("The numbers are an array, and its start {} is skipped.", shown(&line[..length]));
    let mut name = Some(length);
    let rewrite = move |line: &[u8], out: &mut Vec<u8>| {
        out.extend(without_type(line.get(name.take().unwrap_or(0)..).unwrap_or_default()));
        Ok(())
    };
    Ok(Some(Rewriting::new(notice, rewrite).after_banner(index)))
}

/// The length of the words and the bracket that stand before the numbers of `line`.
fn name_length(line: &[u8]) -> Option<usize> {
    let start = line.iter().take(80).enumerate();
    let after_name = start.clone().position(|(_, &byte)| byte == b'=').unwrap_or(0);
    let (bracket, _) = start.skip(after_name).find(|(_, byte)| b"[({".contains(byte))?;
    let (name, numbers) = line.split_at(bracket + 1);
    let numbers = without_type(numbers);
    let is_named =
        is_filled(name) && !name.contains(&b'#') && name.iter().any(u8::is_ascii_alphabetic);
    (is_named
        && !name.trim_ascii_start().first()?.is_ascii_digit()
        && is_numbers(numbers)
        && words(numbers, false).count() >= FEWEST)
        .then_some(name.len())
}

/// `line` without NumPy's closing `dtype=uint32)`.
fn without_type(line: &[u8]) -> &[u8] {
    let ends = [&b"dtype="[..], b"shape="].map(|word| memchr::memmem::find(line, word));
    &line[..ends.into_iter().flatten().min().unwrap_or(line.len())]
}
