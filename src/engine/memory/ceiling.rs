//! How much memory this process may take, and what says so.

use super::cgroup;
use crate::engine::Threads;
use crate::spec::human::bytes;
use std::fmt::{self, Display};
use std::path::Path;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// Any machine or control group has this much, so smaller needs are not worth asking about.
const SURELY_INSTALLED: u64 = 64 << 20;

#[derive(Clone, Copy)]
pub enum Ceiling {
    Machine(u64),
    ControlGroup(u64),
    /// What is left under the limit that this option of `ulimit` sets.
    #[cfg_attr(not(unix), allow(dead_code, reason = "only Unix has such limits"))]
    Ulimit(char, u64),
}

impl Ceiling {
    /// The lowest ceiling, if `needed` bytes do not fit under it.
    pub fn below(needed: u64, threads: &Threads) -> Option<Self> {
        let mut ceilings = ulimits(threads);
        if needed > SURELY_INSTALLED {
            ceilings.extend(installed().map(Self::Machine));
            ceilings.extend(cgroup::limit(Path::new("/")).map(Self::ControlGroup));
        }
        ceilings.into_iter().filter(|it| it.room() < needed).min_by_key(|it| it.room())
    }

    fn room(self) -> u64 {
        let (Self::Machine(room) | Self::ControlGroup(room) | Self::Ulimit(_, room)) = self;
        room
    }
}

impl Display for Ceiling {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let room = bytes(self.room());
        match self {
            Self::Machine(_) => write!(f, "this machine has {room}"),
            Self::ControlGroup(_) => write!(f, "this job or container (its cgroup) may use {room}"),
            Self::Ulimit(option, _) => write!(f, "`ulimit -{option}` leaves {room}"),
        }
    }
}

/// `None` where the system does not say.
fn installed() -> Option<u64> {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    Some(system.total_memory()).filter(|&total| total > 0)
}

/// These limits count memory that is only reserved, such as each thread's stack and heap.
#[cfg(unix)]
fn ulimits(threads: &Threads) -> Vec<Ceiling> {
    use rustix::process::{Resource, getrlimit};
    let limits = [
        #[cfg(not(target_os = "openbsd"))]
        ('v', Resource::As, "VmSize:"),
        ('d', Resource::Data, "VmData:"),
    ];
    let ceiling = |(option, resource, key)| {
        let limit = getrlimit(resource).current?;
        // A thread reserves its heap when it first allocates, which must not come after the count.
        threads.install(|| rayon::broadcast(|_| drop(std::hint::black_box(Box::new(0_u8)))));
        Some(Ceiling::Ulimit(option, limit.saturating_sub(in_use(key).unwrap_or(0))))
    };
    limits.into_iter().filter_map(ceiling).collect()
}

#[cfg(not(unix))]
fn ulimits(_: &Threads) -> Vec<Ceiling> {
    Vec::new()
}

/// The bytes that Linux lists for this process under `key`.
#[cfg(unix)]
fn in_use(key: &str) -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let amount = status.lines().find_map(|line| line.strip_prefix(key)?.strip_suffix("kB"))?;
    Some(amount.trim().parse::<u64>().ok()? << 10)
}
