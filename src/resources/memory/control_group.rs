//! The limits that Slurm, systemd and containers set through Linux's control groups.

use std::path::Path;

/// The names that one version of control groups uses.
struct Hierarchy {
    mount: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The keys in `memory.stat` of cached files, which the kernel drops before it kills.
    reclaimable: [&'static str; 2],
}

const VERSION_1: Hierarchy = Hierarchy {
    mount: "sys/fs/cgroup/memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    reclaimable: ["total_inactive_file ", "total_active_file "],
};

const VERSION_2: Hierarchy = Hierarchy {
    mount: "sys/fs/cgroup",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    reclaimable: ["inactive_file ", "active_file "],
};

/// The least room in the group of this process and in those above it, if one has a limit. `root` is `/`.
pub(super) fn room(root: &Path) -> Option<u64> {
    let memberships = std::fs::read_to_string(root.join("proc/self/cgroup")).ok()?;
    let mut rooms = Vec::new();
    for line in memberships.lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let hierarchy = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => continue,
        };
        // A container mounts its own group as the root. The folders that it lacks give nothing.
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            rooms.extend(hierarchy.room_in(&root.join(hierarchy.mount).join(ancestor)));
        }
    }
    rooms.into_iter().min()
}

impl Hierarchy {
    fn room_in(&self, group: &Path) -> Option<u64> {
        let limit = self.limits.iter().filter_map(|file| number_after(&group.join(file), "")).min()?;
        let usage = number_after(&group.join(self.usage), "").unwrap_or(0);
        let cached: u64 = self.reclaimable.iter().filter_map(|key| number_after(&group.join("memory.stat"), key)).sum();
        Some(limit.saturating_sub(usage.saturating_sub(cached)))
    }
}

/// The number after `key` on the first line that starts with it.
pub(super) fn number_after(file: &Path, key: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    fn room_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, contents) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, contents).unwrap();
        }
        super::room(root.path())
    }

    #[test]
    fn the_limit_of_a_slurm_job_binds_its_task() {
        let room = room_with(&[
            ("proc/self/cgroup", "0::/slurm/job_7/task_0\n"),
            ("sys/fs/cgroup/slurm/memory.max", "9000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.max", "1000\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.current", "700\n"),
            ("sys/fs/cgroup/slurm/job_7/memory.stat", "anon 300\ninactive_file 250\nactive_file 150\n"),
            ("sys/fs/cgroup/slurm/job_7/task_0/memory.max", "max\n"),
        ]);
        assert_eq!(room, Some(700));
    }

    #[test]
    fn version_1_and_containers_are_read() {
        let membership = ("proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/docker/abc\n");
        let usage = ("sys/fs/cgroup/memory/memory.usage_in_bytes", "100");
        let outer = ("sys/fs/cgroup/memory/memory.limit_in_bytes", "500");
        let inner = ("sys/fs/cgroup/memory/docker/abc/memory.limit_in_bytes", "300");
        assert_eq!(room_with(&[membership, usage]), None);
        assert_eq!(room_with(&[membership, usage, outer]), Some(400));
        assert_eq!(room_with(&[membership, usage, outer, inner]), Some(300));
    }
}
