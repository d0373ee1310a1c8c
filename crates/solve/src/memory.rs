//! How much memory is free, by what Linux says of the machine and of the process's control groups.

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
    #[cfg(target_os = "linux")]
    cutplane_linalg::memory::set_gauge(linux::free_bytes);
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs;
    use std::path::Path;

    use sysinfo::{MemoryRefreshKind, RefreshKind, System};

    /// The least that the machine, the container or the job has free. A group's file cache is given up on demand.
    pub fn free_bytes() -> Option<u64> {
        let ram = RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram());
        let system = Some(System::new_with_specifics(ram)).filter(|system| system.total_memory() > 0)?;
        let container = system.cgroup_limits().map(|group| group.total_memory.saturating_sub(group.rss));
        let job =
            free_in_job(&fs::read_to_string("/proc/self/cgroup").unwrap_or_default(), Path::new("/sys/fs/cgroup"));
        [Some(system.available_memory()), container, job].into_iter().flatten().min()
    }

    /// The library reads only the topmost control group, but Slurm and systemd set their limits on groups below it.
    fn free_in_job(memberships: &str, mount: &Path) -> Option<u64> {
        let version_1 = memberships.lines().find_map(|line| line.split_once("memory:/"));
        let (group, mount, limit, used) = match version_1 {
            Some((_, group)) => (group, mount.join("memory"), "memory.limit_in_bytes", "total_rss "),
            None => {
                (memberships.lines().find_map(|line| line.strip_prefix("0::/"))?, mount.into(), "memory.max", "anon ")
            }
        };
        let free = |group: &Path| {
            let read = |file| fs::read_to_string(mount.join(group).join(file)).ok();
            let used = read("memory.stat")?.lines().find_map(|line| line.strip_prefix(used)?.parse().ok())?;
            Some(read(limit)?.trim().parse::<u64>().ok()?.saturating_sub(used))
        };
        Path::new(group).ancestors().filter_map(free).min()
    }

    #[test]
    fn the_tightest_group_decides_and_its_cache_is_free() {
        let mount = tempfile::tempdir().unwrap();
        for (group, file, limit) in
            [("a", "max", "9000"), ("a/job", "max", "max"), ("memory/b", "limit_in_bytes", "700")]
        {
            let folder = mount.path().join(group);
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join(format!("memory.{file}")), limit).unwrap();
            fs::write(folder.join("memory.stat"), "file 300\nanon 4000\ntotal_rss 200\n").unwrap();
        }
        let free = ["0::/a/job\n", "4:cpu,memory:/b\n0::/\n", "0::/c\n"].map(|text| free_in_job(text, mount.path()));
        assert_eq!(free, [Some(5000), Some(500), None]);
        assert!(free_bytes().is_some_and(|bytes| bytes > 0));
    }
}
