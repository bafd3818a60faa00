//! The shape of the source tree, as docs/architecture.md describes it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// Each folder of src/ may use only those before it.
const ORDER: &str = "error platform stream spec math distribution generators input source catalog battery engine verdict report diagnosis entropy export run cli";

/// The unit tests' helpers, and a macro that Rust puts at the crate's root.
const NOT_FOLDERS: [&str; 2] = ["testing", "explained"];

/// Each file under src/ with its code, less comments and unit tests.
fn sources() -> Vec<(PathBuf, String)> {
    fn visit(path: PathBuf, found: &mut Vec<PathBuf>) {
        match fs::read_dir(&path) {
            Ok(entries) => entries.for_each(|entry| visit(entry.unwrap().path(), found)),
            Err(_) => found.push(path),
        }
    }
    let (root, mut paths) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new());
    visit(root.clone(), &mut paths);
    paths.retain(|path| {
        let name = path.file_name().unwrap().to_str().unwrap();
        name.ends_with(".rs") && !name.ends_with("tests.rs")
    });
    let read = |path: &PathBuf| {
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code: Vec<_> = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
        (path.strip_prefix(&root).unwrap().to_owned(), code.join("\n"))
    };
    paths.iter().map(read).collect()
}

/// The name that follows each `prefix` in `code`.
fn names_after<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let is_end = |c: char| !c.is_alphanumeric() && c != '_';
    code.split(prefix).skip(1).filter_map(move |rest| rest.split(is_end).next())
}

#[test]
fn folders_use_only_those_before_them() {
    let rank = |name: &str| ORDER.split(' ').position(|folder| folder == name);
    for (path, code) in sources() {
        let top = path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
        if ["lib", "main", "testing"].contains(&top) {
            continue;
        }
        let own = rank(top).unwrap_or_else(|| panic!("{top} has no place in the order"));
        for used in names_after(&code, "crate::").filter(|name| !NOT_FOLDERS.contains(name)) {
            // Only the command line may name what lib.rs exports, which comes from any folder.
            let is_allowed = rank(used).map_or(top == "cli", |used| used <= own);
            assert!(is_allowed, "{} uses crate::{used}", path.display());
        }
    }
}

#[test]
fn the_run_command_uses_the_public_interface() {
    let of_command = sources().into_iter().filter(|(path, _)| path.starts_with("cli/run"));
    for (path, code) in of_command {
        let inner = ["battery", "catalog", "engine", "verdict", "report", "run"];
        let used = names_after(&code, "crate::").find(|name| inner.contains(name));
        assert_eq!(used, None, "{}", path.display());
    }
}

#[test]
fn no_two_types_share_a_name() {
    let mut homes: BTreeMap<String, BTreeSet<PathBuf>> = BTreeMap::new();
    for (path, code) in sources() {
        let names = ["struct ", "enum ", "trait "].map(|keyword| names_after(&code, keyword));
        for name in names.into_iter().flatten().filter(|name| name.starts_with(char::is_uppercase))
        {
            homes.entry(name.into()).or_default().insert(path.clone());
        }
    }
    assert!(homes.contains_key("Battery"));
    homes.retain(|_, paths| paths.len() > 1);
    assert!(homes.is_empty(), "{homes:#?}");
}
