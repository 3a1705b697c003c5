//! The program under the limits of a shared machine.
#![cfg(target_os = "linux")]

use crate::cli::{command, printed, shell};

const JOB: &str = "lseries --q 3 --place t --prec 30000 --method matrix --json carlitz^-12";

#[test]
fn a_job_that_fits_on_one_thread_runs_however_many_are_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let expected = printed(&format!("{JOB} --threads 1"));
    for kibibytes in [300_000, 1_000_000, 4_000_000] {
        for threads in ["", "--threads 64"] {
            let output =
                shell(&folder, &format!("ulimit -v {kibibytes}; export RAYON_NUM_THREADS=64; tmotive {JOB} {threads}"));
            assert!(
                output.stdout == expected.as_bytes(),
                "{kibibytes} {threads}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
        }
    }
}

#[test]
fn a_job_runs_where_no_thread_can_start() {
    // No system has room for a stack of this size.
    let output =
        command(JOB).env("RAYON_NUM_THREADS", "4").env("RUST_MIN_STACK", (1u64 << 60).to_string()).output().unwrap();
    assert!(output.stdout == printed(JOB).as_bytes(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn what_the_machine_has_no_room_for_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let factor = "tmotive local-factor --q 3 --prime t^2+1 carlitz^3000000";
    for line in [
        format!("ulimit -v 200000; {factor}"),
        format!("export SLURM_MEM_PER_NODE=100; {factor}"),
        format!("export SLURM_MEM_PER_CPU=50 SLURM_CPUS_ON_NODE=2; {factor}"),
        format!("export SLURM_MEM_PER_NODE=1600 SLURM_STEP_TASKS_PER_NODE=16; {factor}"),
        format!("{factor} --max-memory 50M"),
        "tmotive zeros --q 3 --place t --prec 2000000 --max-memory 50M carlitz^-2".into(),
    ] {
        let output = shell(&folder, &line);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains("--max-memory"), "{line}: {message}");
    }
}

/// The powers of a prime leave holes in the heap. And a job below 16 MiB has no limit from the system yet.
#[test]
fn a_large_block_that_cannot_be_mapped_is_refused_before_it_is_allocated() {
    let folder = tempfile::tempdir().unwrap();
    let under = |mebibytes: u32, power: u32| {
        let job = format!("tmotive local-factor --q 3 --max-degree 3 --csv --threads 1 carlitz^{power}");
        shell(&folder, &format!("ulimit -v {}; {job} >/dev/null", mebibytes << 10))
    };
    let least = (1..200).find(|&mebibytes| under(mebibytes, 1).status.success()).unwrap();
    for room in 8..60 {
        let output = under(least + room, 213_191);
        if output.status.success() {
            return assert!(room > 16);
        }
        // Where the allocator ends the program, the message names no size that is available.
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains("is available"), "{room} MiB: {message}");
    }
    panic!("the job needs about 40 MiB");
}

/// Were a long copy not charged before it is made, the allocator would end the program, with a message that names no limit.
#[test]
fn a_job_with_long_fractions_is_stopped_by_its_meter_at_every_limit() {
    let of_rank_3 = "twist([[z*(t+theta),z*(t+theta+1),(z*theta+z+1)*t+z*(theta^2+theta+1)],\
        [(theta+1)*(t+theta),z+1,z*(theta+1)*t+z*theta^2+z+1],\
        [t+theta,t+theta+z,(theta+z)*t+theta^2+(z+1)*theta+z]],-90430)";
    for motive in ["[[0,1],[t-theta,theta]]*carlitz^150000", of_rank_3] {
        let job = format!("local-factor --q 4 --prime t^2+t+z --threads 1 {motive}");
        let under = |halves: u32| command(&format!("{job} --max-memory {}", halves << 19)).output().unwrap();
        let refused: Vec<_> = (20..80).map(under).take_while(|output| !output.status.success()).collect();
        assert!((4..60).contains(&refused.len()), "{motive}: {} limits are refused", refused.len());
        for output in refused {
            let message = String::from_utf8(output.stderr).unwrap();
            assert!(message.contains("is allowed"), "{motive}: {message}");
        }
    }
}

#[test]
fn a_job_is_stopped_at_its_limit_and_runs_within_it() {
    let folder = tempfile::tempdir().unwrap();
    // Each line has the status 2, or a record with the refusal. Under that `ulimit` it would abort if it went on.
    for line in [
        "tmotive lseries --q 49999 --exact '[[(theta^9+theta^5+1)^((q-1)/2)]]'",
        "echo 'zeta(1)' | tmotive scan --strict --q 1009 --max-degree 1 --values --prec 100000 -",
        "echo carlitz | tmotive scan --strict --q 2 --max-degree 20 --prec 1 -",
    ] {
        let output = shell(&folder, &format!("ulimit -v 80000; {line} --max-memory 20M"));
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.code() == Some(2) && text.contains("20.0 MiB is allowed"), "{line}: {text}");
    }
    for job in ["pellarin --q 3 --count 6 zeta(1)", "value --q 3 --place t --prec 5 zeta(20000)"] {
        assert!(printed(&format!("{job} --max-memory 40M")) == printed(job), "{job}");
    }
}

/// Written densely, their matrices would take over 100 MiB.
#[test]
fn a_sparse_matrix_is_not_refused_for_its_longest_entry() {
    let module = format!("drinfeld(theta,theta^8000{})", ",1".repeat(29));
    for job in [format!("model --q 3 {module}"), "local-factor --q 3 --prime t [[0,1],[1,t^2000+theta^2000]]".into()] {
        assert!(printed(&format!("{job} --max-memory 20M")) == printed(&job), "{job}");
    }
}

#[test]
fn reading_and_printing_are_stopped_before_they_pass_the_limit() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("long"), format!("[[1{}]]", "+t-t".repeat(400_000))).unwrap();
    for job in [
        "lseries --q 3 @long",
        "lseries --q 3 --prec 500000 --latex 'zeta(2)'",
        "model --q 3 'unit^{\\oplus 1000}'",
        "local-factor --q 3 --prime t^2+1 --csv carlitz^300000",
    ] {
        let output = shell(&folder, &format!("tmotive {job} --threads 1 --max-memory 10M"));
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains("10.0 MiB is allowed"), "{job}: {message}");
    }
}

/// The value fits, and its expansion in v does not. Without that, a number is printed in u.
#[test]
fn a_lack_of_memory_never_changes_how_a_number_is_printed() {
    let output =
        command("value --q 2 --place t^2+t+1 --prec 100000 --v-adic zeta(1) --max-memory 3M").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.code() == Some(2) && text.starts_with("order") && !text.contains("u^"), "{text:.100}");
}

#[test]
fn lines_that_do_not_fit_side_by_side_run_alone() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("list"), "zeta(1)\nzeta(2)\nzeta(3)\nzeta(4)\nzeta(5)\n").unwrap();
    let scan = |options| {
        shell(&folder, &format!("tmotive scan --strict --q 7 --max-degree 1 --values --prec 250000 list {options}"))
    };
    // A record is 12 MiB of text, so that three do not fit.
    let crowded = scan("--threads 2 --max-memory 32M");
    assert!(crowded.status.success() && crowded.stdout == scan("--threads 1").stdout);
}

/// A library that is loaded first makes `fsync` fail with the error `FAILURE`, and prints whether it was given a folder.
#[test]
#[cfg(target_env = "gnu")]
fn a_file_system_without_sync_is_no_failure_and_a_failed_sync_is_one() {
    const SHIM: &str = r#"
        #include <errno.h>
        #include <stdio.h>
        #include <stdlib.h>
        #include <sys/stat.h>
        int fsync(int descriptor) {
            struct stat status;
            if (fstat(descriptor, &status) == 0 && S_ISDIR(status.st_mode)) fputs("a folder\n", stderr);
            errno = atoi(getenv("FAILURE"));
            return -1;
        }"#;
    const EIO: i32 = 5;
    const EINVAL: i32 = 22;
    const ENOTSUP: i32 = 95;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("shim.c"), SHIM).unwrap();
    assert!(shell(&folder, "cc -shared -fPIC shim.c -o shim.so && echo unit >list").status.success());
    for job in ["newton --q 3 --svg written unit", "scan --q 3 --max-degree 1 --output written list"] {
        for (failure, status) in [(ENOTSUP, 0), (EINVAL, 0), (EIO, 1)] {
            let line = format!(
                "rm -f written; export LD_PRELOAD=./shim.so FAILURE={failure}; tmotive {job} && test -s written"
            );
            let output = shell(&folder, &line);
            let synced_folder = String::from_utf8_lossy(&output.stderr).contains("a folder");
            assert_eq!((output.status.code(), synced_folder), (Some(status), status == 0), "{line}");
        }
    }
}
