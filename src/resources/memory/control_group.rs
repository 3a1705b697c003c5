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

/// Version 1 writes a number above this where there is no limit.
const NO_LIMIT: u64 = 1 << 62;

/// The bytes that the group of this process and those above it allow.
#[derive(Default)]
pub(super) struct Limits {
    /// The least room in any of them.
    pub room: Option<u64>,
    /// The least limit among those that Slurm has made for the job.
    pub of_slurm_job: Option<u64>,
}

/// `root` is `/`.
pub(super) fn limits(root: &Path) -> Limits {
    let memberships = std::fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    let mut limits = Limits::default();
    for line in memberships.lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let hierarchy = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => continue,
        };
        // A container mounts its own group as the root. The folders that it lacks give nothing.
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            let folder = root.join(hierarchy.mount).join(ancestor);
            let Some(limit) = hierarchy.limit_of(&folder) else { continue };
            limits.room = limits.room.into_iter().chain([limit.saturating_sub(hierarchy.used_in(&folder))]).min();
            if is_of_slurm_job(ancestor) {
                limits.of_slurm_job = limits.of_slurm_job.into_iter().chain([limit]).min();
            }
        }
    }
    limits
}

/// Whether the group is at or below `slurm/uid_N/job_N` of version 1, or `slurmstepd.scope/job_N` of version 2. Those above hold
/// other jobs too.
fn is_of_slurm_job(group: &Path) -> bool {
    let names = group.iter().map(|name| name.to_string_lossy());
    names.skip_while(|name| !name.contains("slurm")).any(|name| !name.contains("slurm") && !name.starts_with("uid_"))
}

impl Hierarchy {
    fn limit_of(&self, group: &Path) -> Option<u64> {
        self.limits
            .iter()
            .filter_map(|file| number_after(&group.join(file), ""))
            .min()
            .filter(|&limit| limit < NO_LIMIT)
    }

    fn used_in(&self, group: &Path) -> u64 {
        let usage = number_after(&group.join(self.usage), "").unwrap_or(0);
        let cached: u64 = self.reclaimable.iter().filter_map(|key| number_after(&group.join("memory.stat"), key)).sum();
        usage.saturating_sub(cached)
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
        limits_with(files).room
    }

    fn limits_with(files: &[(&str, &str)]) -> super::Limits {
        let root = tempfile::tempdir().unwrap();
        for (name, contents) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, contents).unwrap();
        }
        super::limits(root.path())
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
    fn only_a_limit_within_the_job_is_slurms_grant() {
        let membership = ("proc/self/cgroup", "4:memory:/slurm/uid_5/job_7/step_batch\n");
        let of_node = ("sys/fs/cgroup/memory/slurm/memory.limit_in_bytes", "9000");
        let of_user = ("sys/fs/cgroup/memory/slurm/uid_5/memory.limit_in_bytes", "8000");
        let of_job = |limit| ("sys/fs/cgroup/memory/slurm/uid_5/job_7/memory.limit_in_bytes", limit);
        assert_eq!(limits_with(&[membership, of_node, of_user, of_job("9223372036854771712")]).of_slurm_job, None);
        assert_eq!(limits_with(&[membership, of_node, of_user, of_job("1000")]).of_slurm_job, Some(1000));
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
