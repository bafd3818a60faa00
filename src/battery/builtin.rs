//! The batteries that are embedded in the program.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../batteries/", $name, ".toml")))),*]
    };
}

/// Each built-in battery's name and TOML text.
pub static BUILT_IN: &[(&str, &str)] = embed![
    "auto",
    "quick",
    "standard",
    "deep",
    "collisions",
    "open-ended",
    "nist",
    "smallcrush",
    "crush",
    "bigcrush",
    "rabbit",
    "alphabit",
    "block-alphabit",
    "fips140-2",
    "ent",
    "coursework",
    "constants"
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::battery::Battery;

    #[test]
    fn each_loads_under_its_own_name_and_is_described() {
        for (name, _) in BUILT_IN {
            let battery = Battery::load(name).unwrap();
            assert_eq!(battery.name, *name);
            assert!(!battery.description.is_empty(), "{name}");
        }
    }
}
