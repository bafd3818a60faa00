//! Gives the types of options the spelling that users type.

/// Implements `FromStr` for types that a TOML value can be read as.
macro_rules! parse_as_value {
    ($($type:ty),*) => {$(
        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let value = $crate::spec::Value::Scalar(text.to_owned());
                $crate::spec::FromValue::from_value(&value).map_err(Self::Err::bad_options)
            }
        }
    )*};
}
pub(crate) use parse_as_value;

/// Declares an enum whose variants are spelled as the given words.
macro_rules! keywords {
    ($(#[$meta:meta])* $name:ident, $what:literal: $($variant:ident $word:literal),*) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name { $(#[doc = concat!("`", $word, "`")] $variant),* }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(match self { $(Self::$variant => $word),* })
            }
        }

        impl $crate::spec::FromValue for $name {
            fn from_value(value: &$crate::spec::Value) -> Result<Self, String> {
                match value.scalar()? {
                    $($word => Ok(Self::$variant),)*
                    other => Err($crate::spec::unknown_name($what, other, [$($word),*])),
                }
            }
        }

        $crate::spec::parse_as_value!($name);
    };
}
pub(crate) use keywords;
