//! Reads the one file that an archive holds.

use crate::input::feed::bad_data;
use crate::input::noted::NoticeLog;
use crate::spec::quoted;
use std::io::{self, Read};

/// An archive whose `read` gives the content of the current entry.
pub trait Archive: Read {
    /// Moves on from an entry that was read to its end, and gives the next one's path.
    /// The path of what is not a file ends in `/`.
    fn next_entry(&mut self) -> io::Result<Option<String>>;
}

pub struct OnlyMember<A> {
    archive: A,
    log: NoticeLog,
    name: Option<String>,
    has_ended: bool,
}

impl<A: Archive> OnlyMember<A> {
    pub fn new(archive: A, log: NoticeLog) -> Self {
        Self { archive, log, name: None, has_ended: false }
    }

    /// The next file, past folders and what macOS adds.
    fn next_file(&mut self) -> io::Result<Option<String>> {
        while let Some(path) = self.archive.next_entry()? {
            let name = path.rsplit('/').next().unwrap_or_default();
            if !(path.ends_with('/') || name.starts_with("._") || name == ".DS_Store") {
                return Ok(Some(path));
            }
            io::copy(&mut self.archive, &mut io::sink())?;
        }
        Ok(None)
    }
}

impl<A: Archive> Read for OnlyMember<A> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while !self.has_ended {
            if self.name.is_some()
                && let count @ 1.. = self.archive.read(out)?
            {
                return Ok(count);
            }
            match (self.next_file()?, &self.name) {
                (None, _) => self.has_ended = true,
                (Some(path), None) if is_of_document(&path) => {
                    return Err(bad_data(
                        "the input is a spreadsheet or a document; save its numbers as CSV",
                    ));
                }
                (Some(path), None) => {
                    self.log.info(format!("The archive's file {} is read.", quoted(&path)));
                    self.name = Some(path);
                }
                (Some(second), Some(first)) => {
                    return Err(bad_data(format!(
                        "the archive holds several files, such as {} and {}; unpack it, and give each with its own <<input>>",
                        quoted(first),
                        quoted(&second)
                    )));
                }
            }
        }
        Ok(0)
    }
}

fn is_of_document(path: &str) -> bool {
    let parts = ["[Content_Types].xml", "_rels", "docProps", "xl", "mimetype"];
    path.split('/').next().is_some_and(|top| parts.contains(&top))
}
