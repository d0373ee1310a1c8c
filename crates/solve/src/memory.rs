//! How much memory is free, by what Linux says of the machine and of the process's control groups.

use std::fs;
use std::path::Path;

/// For each version of control groups: the controller's name, its folder, the files of the limit and of the usage,
/// and the statistics of the file cache, which is given up on demand.
const VERSIONS: [(&str, &str, &str, &str, [&str; 2]); 2] = [
    ("", "sys/fs/cgroup", "memory.max", "memory.current", ["active_file", "inactive_file"]),
    (
        "memory",
        "sys/fs/cgroup/memory",
        "memory.limit_in_bytes",
        "memory.usage_in_bytes",
        ["total_active_file", "total_inactive_file"],
    ),
];

/// Lets a dense matrix of any solve in this process take so many `bytes`, whatever is free.
///
/// With `None`, the default, it may take what the machine and the process's control group have free, where the system
/// tells. A larger one ends the solve with an error before it is allocated.
pub fn set_memory_limit(bytes: Option<u64>) {
    watch();
    cutplane_linalg::memory::set_limit(bytes);
}

/// Lets the kernels ask what is free.
pub(crate) fn watch() {
    cutplane_linalg::memory::set_gauge(|| free_bytes(Path::new("/")));
}

/// The least that the machine, the process's group or any group above it has free.
fn free_bytes(root: &Path) -> Option<u64> {
    let text = |path: &Path| fs::read_to_string(path).unwrap_or_default();
    let machine = field(&text(&root.join("proc/meminfo")), "MemAvailable:").map(|kibibytes| kibibytes * 1024);
    let mut free = Vec::from_iter(machine);
    for membership in text(&root.join("proc/self/cgroup")).lines() {
        let [_, controllers, group] = membership.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let is_named = |controller: &str| controllers.split(',').any(|name| name == controller);
        let Some((_, mount, limit, usage, cache)) = VERSIONS.iter().find(|version| is_named(version.0)) else {
            continue;
        };
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            let file = |name: &str| text(&root.join(mount).join(group).join(name));
            let Ok(limit) = file(limit).trim().parse::<u64>() else { continue };
            let (usage, statistics) = (file(usage).trim().parse::<u64>().unwrap_or(0), file("memory.stat"));
            let cached = cache.iter().filter_map(|key| field(&statistics, key)).sum();
            free.push(limit.saturating_sub(usage.saturating_sub(cached)));
        }
    }
    free.into_iter().min()
}

/// The number that follows `key` at the start of a line.
fn field(text: &str, key: &str) -> Option<u64> {
    let mut lines = text.lines().map(str::split_whitespace);
    lines.find_map(|mut words| if words.next() == Some(key) { words.next()?.parse().ok() } else { None })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_group_decides_and_its_cache_is_free() {
        let root = tempfile::tempdir().unwrap();
        let free_after = |path: &str, text: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
            free_bytes(root.path())
        };
        assert_eq!(free_after("proc/self/cgroup", "4:cpu,memory:/old\n0::/slice/job\n"), None);
        assert_eq!(free_after("proc/meminfo", "MemTotal: 90 kB\nMemAvailable:  10 kB\n"), Some(10_240));
        assert_eq!(free_after("sys/fs/cgroup/slice/job/memory.max", "max\n"), Some(10_240));
        assert_eq!(free_after("sys/fs/cgroup/slice/memory.max", "9000\n"), Some(9000));
        assert_eq!(free_after("sys/fs/cgroup/slice/memory.current", "4000\n"), Some(5000));
        assert_eq!(free_after("sys/fs/cgroup/slice/memory.stat", "inactive_file 300\nactive_file 20\n"), Some(5320));
        // A container sees its own group at the top.
        assert_eq!(free_after("sys/fs/cgroup/memory/memory.limit_in_bytes", "700\n"), Some(700));
    }
}
