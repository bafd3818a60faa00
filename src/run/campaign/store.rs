//! The folder of one shard, or of an unfinished run: a manifest and a file for each part.

use super::description::Campaign;
use super::part::Part;
use crate::engine::Scores;
use crate::error::{Error, Result};
use crate::math::StableSort;
use crate::report::Rerun;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::{fs, io};
use twox_hash::XxHash3_64;

const MANIFEST: &str = "shard.json";
const PART_EXTENSION: &str = "part";
/// The finished tests of a part that is not finished.
const TESTS_EXTENSION: &str = "tests";
/// A file is written under this extension and then renamed, so that none is ever seen half done.
const UNFINISHED_EXTENSION: &str = "unfinished";

#[derive(Serialize, Deserialize)]
pub struct Manifest {
    pub shard: u32,
    pub campaign: Campaign,
    pub rerun: Rerun,
}

pub struct Store {
    pub folder: PathBuf,
    pub(super) manifest: Manifest,
    /// A hash of the campaign, which every part's checksum depends on.
    seal: u64,
}

impl Store {
    /// Prepares `folder` for a shard. With `resume` it keeps the parts that are there.
    pub fn create(
        folder: &Path,
        campaign: &Campaign,
        shard: u32,
        rerun: Rerun,
        resume: bool,
    ) -> Result<Self> {
        let store = Self::new(folder, Manifest { shard, campaign: campaign.clone(), rerun })?;
        let refuse =
            |problem: String| Err(Error::bad_shard(format!("{} {problem}", folder.display())));
        let files = store.files().map_err(store.failure())?;
        if files.iter().any(|path| !is_ours(path)) {
            return refuse(
                "holds files that are no part of a run; choose another <<folder>>".into(),
            );
        }
        if folder.join(MANIFEST).exists() {
            let earlier = Self::open(folder)?.manifest;
            let difference = campaign
                .difference(&earlier.campaign)
                .or((earlier.shard != shard).then_some("another shard number"));
            match difference {
                Some(what) => {
                    return refuse(format!(
                        "holds work with {what}; choose another <<folder>>, or delete it if that run is over"
                    ));
                }
                None if !resume && files.len() > 1 => {
                    return refuse(
                        "holds finished parts; add <<resume>> to keep them, or delete it".into(),
                    );
                }
                None => {}
            }
        }
        let manifest = serde_json::to_vec_pretty(&store.manifest).map_err(Error::bad_shard)?;
        fs::create_dir_all(folder)
            .and_then(|()| replace(&folder.join(MANIFEST), &manifest))
            .map_err(store.failure())?;
        Ok(store)
    }

    pub fn open(folder: &Path) -> Result<Self> {
        if folder.is_dir() && !folder.join(MANIFEST).exists() {
            return Err(Error::bad_shard(format!(
                "{} is not a shard, as it has no {MANIFEST}; give the folders that the shards were saved in",
                folder.display()
            )));
        }
        let text = fs::read(folder.join(MANIFEST))
            .map_err(Error::io(format!("read {} as a shard", folder.display())))?;
        let manifest = serde_json::from_slice(&text).map_err(|error| {
            Error::bad_shard(format!(
                "{} is damaged or from another version ({MANIFEST}: {error}); delete it and run that shard again",
                folder.display()
            ))
        })?;
        Self::new(folder, manifest)
    }

    fn new(folder: &Path, manifest: Manifest) -> Result<Self> {
        let seal =
            XxHash3_64::oneshot(&serde_json::to_vec(&manifest.campaign).map_err(Error::bad_shard)?);
        Ok(Self { folder: folder.into(), manifest, seal })
    }

    pub fn campaign(&self) -> &Campaign {
        &self.manifest.campaign
    }

    pub fn shard(&self) -> u32 {
        self.manifest.shard
    }

    pub(super) fn write(&self, number: usize, part: &Part) -> Result<()> {
        self.write_sealed(&self.path(number), number, &(part, &part.reading.values))?;
        // It is missing unless the layout is consecutive, and does no harm if it stays.
        let _ = fs::remove_file(self.tests_path(number));
        Ok(())
    }

    /// Saves the scores, each with its slot, that a part has so far.
    pub(super) fn write_tests(&self, number: usize, tests: &[(usize, Scores)]) -> Result<()> {
        self.write_sealed(&self.tests_path(number), number, &tests)
    }

    /// What [`write_tests`](Self::write_tests) last saved, if that is there and intact.
    pub(super) fn read_tests(&self, number: usize) -> Vec<(usize, Scores)> {
        let bytes = fs::read(self.tests_path(number)).unwrap_or_default();
        self.unsealed(number, &bytes).unwrap_or_default()
    }

    fn write_sealed(&self, path: &Path, number: usize, content: &impl Serialize) -> Result<()> {
        let mut bytes = postcard::to_stdvec(content).map_err(Error::bad_shard)?;
        bytes.extend(self.checksum(number, &bytes));
        replace(path, &bytes).map_err(self.failure())
    }

    fn unsealed<T: DeserializeOwned>(&self, number: usize, bytes: &[u8]) -> Option<T> {
        let (body, sum) = bytes.split_last_chunk()?;
        (*sum == self.checksum(number, body)).then(|| postcard::from_bytes(body).ok())?
    }

    pub(super) fn read(&self, number: usize) -> Result<Part> {
        let path = self.path(number);
        let problem = |what: &str| {
            let shard = format!("{}/{}", self.shard(), self.manifest.campaign.shards);
            Error::bad_shard(format!(
                "shard {shard} {what} {}; run it again with <<resume>>",
                path.display()
            ))
        };
        let bytes = fs::read(&path).map_err(|_| problem("is unfinished: there is no"))?;
        let whole = self.unsealed(number, &bytes).map(|(mut part, values): (Part, _)| {
            part.reading.values = values;
            part
        });
        // A released part ends before the findings on its values.
        whole.or_else(|| self.unsealed(number, &bytes)).ok_or_else(|| problem("is damaged in"))
    }

    /// Deletes the folder, its manifest last so that it can be resumed until the end.
    pub fn remove(self) -> Result<()> {
        let remove = || {
            let mut files = self.files()?;
            files.order_by_key(|path| path.ends_with(MANIFEST));
            files.iter().filter(|path| is_ours(path)).try_for_each(fs::remove_file)?;
            fs::remove_dir(&self.folder)
        };
        remove().map_err(Error::io(format!("remove {}", self.folder.display())))
    }

    fn files(&self) -> io::Result<Vec<PathBuf>> {
        match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
            entries => entries?.map(|entry| Ok(entry?.path())).collect(),
        }
    }

    fn path(&self, number: usize) -> PathBuf {
        self.folder.join(format!("{number:06}.{PART_EXTENSION}"))
    }

    fn tests_path(&self, number: usize) -> PathBuf {
        self.path(number).with_extension(TESTS_EXTENSION)
    }

    fn checksum(&self, number: usize, body: &[u8]) -> [u8; 8] {
        XxHash3_64::oneshot_with_seed(self.seal.wrapping_add(number as u64), body).to_le_bytes()
    }

    fn failure(&self) -> impl FnOnce(io::Error) -> Error {
        Error::io(format!("save parts in {}", self.folder.display()))
    }
}

fn is_ours(path: &Path) -> bool {
    let name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let Some((stem, extension)) = name.split_once('.') else { return false };
    let is_part = stem.len() >= 6 && stem.bytes().all(|byte| byte.is_ascii_digit());
    match extension {
        PART_EXTENSION | TESTS_EXTENSION => is_part,
        UNFINISHED_EXTENSION => is_part || MANIFEST.starts_with(&format!("{stem}.")),
        _ => name == MANIFEST,
    }
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let unfinished = path.with_extension(UNFINISHED_EXTENSION);
    fs::write(&unfinished, content)?;
    fs::rename(unfinished, path)
}
