//! Numbers as people write them: `2^31-1`, `0xACE1`, `1e6`, `1_000_000`, `1/256`, `4GiB`.

use super::quoted;
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

/// No number needs more bits; the limit keeps `9^9^9` and its kin from filling memory.
const MOST_BITS: usize = 4096;

const BYTE_UNITS: [(&str, u64); 11] = [
    ("kib", 1 << 10),
    ("mib", 1 << 20),
    ("gib", 1 << 30),
    ("tib", 1 << 40),
    ("pib", 1 << 50),
    ("kb", 1_000),
    ("mb", 1_000_000),
    ("gb", 1_000_000_000),
    ("tb", 1_000_000_000_000),
    ("pb", 1_000_000_000_000_000),
    ("b", 1),
];

/// An amount of data: a plain count, or bytes when it was written with a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Size {
    Count(u64),
    Bytes(u64),
}

/// A whole number, exactly: sums and products of decimal, hexadecimal and `a^b` terms.
pub fn integer(text: &str) -> Result<IBig, String> {
    sum(&compact(text)).ok_or_else(|| {
        format!(
            "{} is not a whole number below 2^{MOST_BITS}; write it like 1000, 1e6, 0xACE1 or 2^31-1",
            quoted(text)
        )
    })
}

/// A whole number that fits the type `T`, whose largest value is `max`.
pub fn unsigned<T: TryFrom<IBig>>(text: &str, max: impl std::fmt::Display) -> Result<T, String> {
    T::try_from(integer(text)?).map_err(|_| format!("{} is not between 0 and {max}", quoted(text)))
}

/// A finite real number: a decimal, a whole-number expression, `2^-8` or a quotient of those.
pub fn real(text: &str) -> Result<f64, String> {
    let part = |part: &str| {
        part.parse::<f64>().ok().or_else(|| match part.split_once("^-") {
            Some((base, exponent)) => Some(1.0 / to_f64(&sum(&format!("{base}^{exponent}"))?)),
            None => Some(to_f64(&sum(part)?)),
        })
    };
    let compact = compact(text);
    match compact.split_once('/') {
        Some((top, bottom)) => part(top).zip(part(bottom)).map(|(top, bottom)| top / bottom),
        None => part(&compact),
    }
    .filter(|value| value.is_finite())
    .ok_or_else(|| format!("{} is not a number; write it like 0.01, 1e-6 or 1/256", quoted(text)))
}

/// A count, or a number of bytes with a unit from `B` to `PiB`.
pub fn size(text: &str) -> Result<Size, String> {
    let compact = compact(text);
    let with_unit =
        BYTE_UNITS.iter().find_map(|&(unit, bytes)| Some((compact.strip_suffix(unit)?, bytes)));
    match with_unit {
        Some((amount, bytes)) if !compact.contains("0x") => {
            let total = scaled_decimal(amount, bytes)
                .map(IBig::from)
                .or_else(|| Some(sum(amount)? * bytes))
                .and_then(|total| u64::try_from(total).ok());
            total.map(Size::Bytes).ok_or_else(|| {
                format!("{} is not a whole number of bytes below 2^64, such as 4GiB", quoted(text))
            })
        }
        _ => unsigned(text, "2^64-1").map(Size::Count),
    }
}

fn to_f64(value: &IBig) -> f64 {
    value.to_f64().value()
}

/// Lower case, without digit separators and without spaces other than between digits.
fn compact(text: &str) -> String {
    let mut compact = String::new();
    for word in text.split_whitespace() {
        let is_digit = |character: char| character.is_ascii_digit();
        if compact.ends_with(is_digit) && word.starts_with(is_digit) {
            compact.push(' ');
        }
        compact.extend(word.chars().filter(|&c| c != '_').map(|c| c.to_ascii_lowercase()));
    }
    compact.replace("**", "^")
}

fn sum(text: &str) -> Option<IBig> {
    if text.len() > MOST_BITS {
        return None;
    }
    let mut total = IBig::ZERO;
    let mut start = 0;
    for end in 1..=text.len() {
        let term = &text.as_bytes()[start..end];
        let in_exponent = term.ends_with(b"e") && !term.contains(&b'x');
        let ends_here = match text.as_bytes().get(end) {
            Some(b'+' | b'-') => !in_exponent,
            next => next.is_none(),
        };
        if ends_here {
            let term = &text[start..end];
            match term.strip_prefix('-') {
                Some(term) => total -= product(term)?,
                None => total += product(term.strip_prefix('+').unwrap_or(term))?,
            }
            start = end;
        }
    }
    (!text.is_empty()).then_some(total)
}

fn product(text: &str) -> Option<UBig> {
    text.split('*').try_fold(UBig::ONE, |total, factor| {
        let factor = match factor.split_once('^') {
            Some((base, exponent)) => power(&literal(base)?, literal(exponent)?.try_into().ok()?)?,
            None => literal(factor)?,
        };
        Some(total * factor).filter(|total| total.bit_len() <= MOST_BITS)
    })
}

fn power(base: &UBig, exponent: usize) -> Option<UBig> {
    (base.bit_len().checked_mul(exponent)? <= 2 * MOST_BITS).then(|| base.pow(exponent))
}

fn literal(text: &str) -> Option<UBig> {
    match text.strip_prefix("0x") {
        Some(digits) => UBig::from_str_radix(digits, 16).ok(),
        None => scaled_decimal(text, 1),
    }
}

/// `scale` times a decimal such as `1.5e3`, if the product is whole.
fn scaled_decimal(text: &str, scale: u64) -> Option<UBig> {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    if digits.len() > MOST_BITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let ten = UBig::from(10u8);
    let top =
        UBig::from_str_radix(&digits, 10).ok()? * power(&ten, exponent.parse().ok()?)? * scale;
    let bottom = power(&ten, fraction.len())?;
    (&top % &bottom).is_zero().then(|| top / bottom)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_numbers_are_exact() {
        for (text, expected) in [
            ("2^31-1", 2_147_483_647_i128),
            ("2**61 - 1", 2_305_843_009_213_693_951),
            ("0xACE1", 44_257),
            ("0xfe-1", 253),
            ("1e6", 1_000_000),
            ("1E+23", 100_000_000_000_000_000_000_000),
            ("2.5e3", 2_500),
            ("1_000_000", 1_000_000),
            ("3*2^4+1", 49),
            ("-5", -5),
        ] {
            assert_eq!(integer(text), Ok(IBig::from(expected)), "{text}");
        }
    }

    #[test]
    fn anything_else_is_refused() {
        for text in
            ["", "-", "1.5", "1e-3", "2^", "9^9^9", "2^99999999999", "1e9999999", "1 2", "é"]
        {
            assert!(integer(text).is_err(), "{text}");
        }
    }

    #[test]
    fn reals_take_quotients_and_negative_powers() {
        assert_eq!(real("1/256"), Ok(0.003_906_25));
        assert_eq!(real("2^-8"), Ok(0.003_906_25));
        assert_eq!(real("1e-6"), Ok(1e-6));
        assert!(real("nan").is_err() && real("1/0").is_err());
    }

    #[test]
    fn sizes_take_units() {
        assert_eq!(size("4GiB"), Ok(Size::Bytes(4_294_967_296)));
        assert_eq!(size("1.5 kB"), Ok(Size::Bytes(1_500)));
        assert_eq!(size("0x1B"), Ok(Size::Count(27)));
        assert!(size("2^64").is_err() && size("1e9PiB").is_err());
    }
}
