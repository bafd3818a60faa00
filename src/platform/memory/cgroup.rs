//! The memory limit of Linux's control groups, which containers, systemd and Slurm set.

use std::fs;
use std::path::{Component, Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
enum CgroupVersion {
    One,
    Two,
}

/// The least limit of this process's group and of those above it, in the file system at `root`.
pub fn limit(root: &Path) -> Option<u64> {
    let (groups, mounts) =
        (read(&root.join("proc/self/cgroup"))?, read(&root.join("proc/self/mountinfo"))?);
    let of_mount = |mount: CgroupMount| {
        let group = groups.lines().find_map(|line| group_in(line, mount.version))?;
        // A container may have only its own group mounted, and know it by another path.
        let below = group.strip_prefix(&mount.top_group).unwrap_or(Path::new(""));
        let is_inside = below.components().all(|part| matches!(part, Component::Normal(_)));
        let top = root.join(mount.folder.strip_prefix("/").ok()?);
        let levels = if is_inside { below } else { Path::new("") }.ancestors();
        levels.filter_map(|level| limit_in(&top.join(level), mount.version)).min()
    };
    mounts.lines().filter_map(CgroupMount::parse).filter_map(of_mount).min()
}

/// A mounted tree of groups that can limit memory.
struct CgroupMount {
    version: CgroupVersion,
    /// The group that `folder` shows.
    top_group: PathBuf,
    folder: PathBuf,
}

impl CgroupMount {
    /// From a line such as `36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory`.
    fn parse(line: &str) -> Option<Self> {
        let (mount, file_system) = line.split_once(" - ")?;
        let version = match file_system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => CgroupVersion::Two,
            ["cgroup", _, options] if names_memory(options) => CgroupVersion::One,
            _ => return None,
        };
        let unescaped = |path: &str| path.replace(r"\040", " ").replace(r"\134", r"\").into();
        let mut paths = mount.split(' ').skip(3).map(unescaped);
        Some(Self { version, top_group: paths.next()?, folder: paths.next()? })
    }
}

/// The group in a line such as `4:memory:/slurm/job_7` or `0::/user.slice`, if it is of `version`.
fn group_in(line: &str, version: CgroupVersion) -> Option<&Path> {
    let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
    let is_meant = match version {
        CgroupVersion::One => names_memory(controllers),
        CgroupVersion::Two => controllers.is_empty(),
    };
    is_meant.then_some(Path::new(group))
}

fn names_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// Version 2 writes `max` for no limit, and version 1 a huge number.
fn limit_in(folder: &Path, version: CgroupVersion) -> Option<u64> {
    let number = |file: &str, key: &str| {
        read(&folder.join(file))?.lines().find_map(|line| line.strip_prefix(key)?.parse().ok())
    };
    match version {
        CgroupVersion::Two => number("memory.max", ""),
        // The first also knows of groups above the mounted ones.
        CgroupVersion::One => number("memory.stat", "hierarchical_memory_limit ")
            .or_else(|| number("memory.limit_in_bytes", "")),
    }
}

fn read(path: &Path) -> Option<String> {
    Some(String::from_utf8_lossy(&fs::read(path).ok()?).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    const V1: &str = "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
        36 32 0:33 / /cg/memory rw shared:9 - cgroup cgroup rw,memory\n\
        42 32 0:39 / /cg/unified rw - cgroup2 cgroup2 rw\n";
    const V2: &str = "1 0 8:1 / / rw - ext4 /dev/sda1 rw\n9 1 0:9 / /cg rw - cgroup2 none rw\n";

    fn limit_with(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let own = [("proc/self/cgroup", groups), ("proc/self/mountinfo", mounts)];
        for (path, text) in own.iter().chain(files) {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        limit(root.path())
    }

    #[test]
    fn version_2_takes_the_least_limit_on_the_way_up() {
        let files = [
            ("cg/slurm/memory.max", "9000\n"),
            ("cg/slurm/job:7/memory.max", "4000\n"),
            ("cg/slurm/job:7/step/memory.max", "max\n"),
            ("cg/slurm/job:8/memory.max", "10\n"),
            ("cg/free/memory.max", "max\n"),
        ];
        assert_eq!(limit_with("0::/slurm/job:7/step/task\n", V2, &files), Some(4000));
        assert_eq!(limit_with("0::/free\n", V2, &files), None);
    }

    #[test]
    fn version_1_follows_the_memory_controller() {
        let groups = "5:cpu:/other\n4:memory:/slurm/job/step\n0::/\n";
        let files = [
            ("cg/memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("cg/memory/slurm/job/memory.limit_in_bytes", "4000\n"),
            ("cg/memory/slurm/job/step/memory.limit_in_bytes", "9223372036854771712\n"),
            ("cg/memory/other/memory.limit_in_bytes", "10\n"),
        ];
        assert_eq!(limit_with(groups, V1, &files), Some(4000));
        let hidden = [("cg/memory/memory.stat", "rss 5\nhierarchical_memory_limit 3000\n")];
        assert_eq!(limit_with(groups, V1, &hidden), Some(3000));
    }

    #[test]
    fn a_container_sees_only_its_own_part_of_the_tree() {
        let mounts = r"7 1 0:3 /docker/a1 /my\040cg ro - cgroup cgroup rw,cpu,memory";
        let files = [
            ("my cg/memory.limit_in_bytes", "5000\n"),
            ("my cg/inner/memory.limit_in_bytes", "2000\n"),
        ];
        assert_eq!(limit_with("3:cpu,memory:/docker/a1/inner", mounts, &files), Some(2000));
        assert_eq!(limit_with("3:cpu,memory:/elsewhere", mounts, &files), Some(5000));
        let files = [("cg/memory.max", "700\n"), ("outside/memory.max", "1\n")];
        assert_eq!(limit_with("0::/../outside", V2, &files), Some(700));
    }

    #[test]
    fn anything_else_is_no_limit() {
        assert_eq!(limit(tempfile::tempdir().unwrap().path()), None);
        assert_eq!(limit_with("0::/", V2, &[("cg/memory.max", "")]), None);
        assert_eq!(limit_with(":\n\n", " - cgroup2\n - \n", &[]), None);
    }
}
