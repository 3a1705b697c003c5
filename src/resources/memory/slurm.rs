//! The memory that Slurm has granted. With `JobAcctGatherParams=OverMemoryKill` it enforces that by polling, and no control
//! group shows it.

/// The bytes of the job on this node, if `variable` gives Slurm's environment. Slurm counts in MiB, and 0 stands for all.
pub(super) fn granted(variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |name| variable(name)?.trim().parse::<u64>().ok().filter(|&number| number > 0);
    let by_cpus = || {
        let cpus = number("SLURM_CPUS_PER_TASK").or_else(|| number("SLURM_CPUS_ON_NODE")).unwrap_or(1);
        number("SLURM_MEM_PER_CPU")?.checked_mul(cpus)
    };
    number("SLURM_MEM_PER_NODE").or_else(by_cpus)?.checked_mul(1 << 20)
}

#[cfg(test)]
mod tests {
    fn granted(variables: &[(&str, &str)]) -> Option<u64> {
        super::granted(|name| variables.iter().find(|pair| pair.0 == name).map(|pair| pair.1.into()))
    }

    #[test]
    fn memory_is_granted_by_the_node_or_by_the_cpu() {
        let per_cpu = ("SLURM_MEM_PER_CPU", "100");
        assert_eq!(granted(&[("SLURM_MEM_PER_NODE", "300")]), Some(300 << 20));
        assert_eq!(granted(&[per_cpu, ("SLURM_CPUS_ON_NODE", "8")]), Some(800 << 20));
        assert_eq!(granted(&[per_cpu, ("SLURM_CPUS_ON_NODE", "8"), ("SLURM_CPUS_PER_TASK", "2")]), Some(200 << 20));
        assert_eq!(granted(&[("SLURM_MEM_PER_NODE", "0")]), None);
        assert_eq!(granted(&[]), None);
    }
}
