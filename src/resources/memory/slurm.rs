//! The memory that Slurm has granted to this task, by the manual pages of sbatch, srun and slurm.conf.
//!
//! Slurm grants memory to a step on a node, and the tasks of the step share it. A batch script is a step with one task, however many it
//! asks for. With `JobAcctGatherParams=OverMemoryKill` Slurm enforces the grant by polling, and only the environment shows it.

/// The bytes of this task, if `variable` gives Slurm's environment.
///
/// The limit of the job's control group counts if there is one, since a job inherits the variables of the job that submitted it.
pub(super) fn granted(of_control_group: Option<u64>, variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |name| variable(name)?.trim().parse::<u64>().ok();
    let on_this_node = |name| on_node(&variable(name)?, number("SLURM_NODEID").unwrap_or(0));
    // Slurm counts in MiB, and 0 stands for all.
    let bytes = |name| number(name).filter(|&mebibytes| mebibytes > 0)?.checked_mul(1 << 20);
    let cpus =
        number("SLURM_CPUS_ON_NODE").or(on_this_node("SLURM_JOB_CPUS_PER_NODE")).or(number("SLURM_CPUS_PER_TASK"));
    let by_cpus = bytes("SLURM_MEM_PER_CPU").and_then(|bytes| bytes.checked_mul(cpus.unwrap_or(1).max(1)));
    // A job has only one of the two. If both are set, nothing tells which is inherited, and the lesser gets no job killed.
    let of_variables = by_cpus.into_iter().chain(bytes("SLURM_MEM_PER_NODE")).min();
    let tasks = on_this_node("SLURM_STEP_TASKS_PER_NODE").unwrap_or(1);
    Some(of_control_group.or(of_variables)? / tasks.max(1))
}

/// The number for one node, counted from 0, in a list such as `72(x2),36`.
fn on_node(list: &str, node: u64) -> Option<u64> {
    let mut before = 0;
    for entry in list.trim().split(',') {
        let (number, repeats) = entry.trim_end_matches(')').split_once("(x").unwrap_or((entry, "1"));
        before = repeats.parse::<u64>().ok()?.checked_add(before)?;
        if node < before {
            return number.parse().ok();
        }
    }
    None
}

#[cfg(test)]
mod tests {
    /// In MiB, from variables without their prefix.
    fn granted(of_control_group: Option<u64>, variables: &str) -> Option<u64> {
        let variable =
            |name: &str| variables.split(' ').find_map(|pair| pair.strip_prefix(&format!("{}=", &name[6..])));
        super::granted(of_control_group.map(|size| size << 20), |name| variable(name).map(String::from))
            .map(|size| size >> 20)
    }

    #[test]
    fn a_batch_script_has_the_memory_of_all_its_cpus_on_the_node() {
        assert_eq!(granted(None, "MEM_PER_CPU=100 CPUS_ON_NODE=16 CPUS_PER_TASK=1 TASKS_PER_NODE=16"), Some(1600));
        assert_eq!(granted(None, "MEM_PER_CPU=100 JOB_CPUS_PER_NODE=72(x2),36 NODEID=1"), Some(7200));
        assert_eq!(granted(None, "MEM_PER_NODE=300 TASKS_PER_NODE=3"), Some(300));
        assert_eq!([granted(None, "MEM_PER_NODE=0"), granted(None, "")], [None, None]);
    }

    #[test]
    fn the_tasks_of_a_step_share_its_memory() {
        assert_eq!(granted(None, "MEM_PER_CPU=100 CPUS_ON_NODE=16 STEP_TASKS_PER_NODE=8"), Some(200));
        assert_eq!(granted(None, "MEM_PER_NODE=600 STEP_TASKS_PER_NODE=2(x3),3 NODEID=3"), Some(200));
        assert_eq!(granted(Some(600), "STEP_TASKS_PER_NODE=2(x3),3 NODEID=2"), Some(300));
    }

    #[test]
    fn a_control_group_overrules_the_variables_and_of_two_variables_the_lesser_counts() {
        assert_eq!(granted(Some(900), "MEM_PER_NODE=100"), Some(900));
        assert_eq!(granted(None, "MEM_PER_NODE=9000 MEM_PER_CPU=100 CPUS_ON_NODE=2"), Some(200));
        assert_eq!(granted(None, "MEM_PER_NODE=150 MEM_PER_CPU=100 CPUS_ON_NODE=2"), Some(150));
    }
}
