"""Usage: beside_release.py COMMIT default|hessenberg [PREFIX]

Times the workloads whose names start with PREFIX through the library, at COMMIT and in the working tree, by turns.
Each job has a process of its own and one thread. The builds are kept in target/beside-release.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
TURNS = 3
MANIFEST = """[package]
name = "job"
edition = "2024"
[workspace]
[dependencies]
tmotive = {{ path = "{library}", default-features = false }}
serde = {{ version = "1", features = ["derive"] }}
serde_json = "1"
"""


class Run(NamedTuple):
    seconds: float
    kibibytes: int
    digest: str


def build(folder: Path, library: Path) -> Path:
    """Builds benches/job.rs as a dependent of the library."""
    shutil.copytree(ROOT / "benches", folder / "src", dirs_exist_ok=True)
    shutil.copy(ROOT / "benches/job.rs", folder / "src/main.rs")
    shutil.copy(library / "Cargo.lock", folder)
    (folder / "Cargo.toml").write_text(MANIFEST.format(library=library))
    subprocess.run(["cargo", "build", "-q", "--release", "--target-dir", "../built"], cwd=folder, check=True)
    return Path(shutil.copy(folder / "../built/release/job", folder))


def run(program: Path, name: str, precision: int, method: str) -> Run:
    seconds, kibibytes, digest = subprocess.check_output([program, name, str(precision), method], text=True).split()
    return Run(float(seconds), int(kibibytes), digest)


def main(commit: str, method: str, prefix: str = "") -> None:
    work = ROOT / "target/beside-release"
    released = work / commit
    if not released.exists():
        subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, released], check=True)
        subprocess.run(["git", "checkout", "-q", commit], cwd=released, check=True)
    programs = [build(work / "before", released), build(work / "after", ROOT)]
    print("| workload | precision | before | after | faster | memory before | after | less |")
    for line in (ROOT / "benches/data/workloads.jsonl").read_text().splitlines():
        workload = json.loads(line)
        for precision in workload["precisions"] if workload["name"].startswith(prefix) else []:
            turns = [[run(program, workload["name"], precision, method) for program in programs] for _ in range(TURNS)]
            before, after = map(min, zip(*turns, strict=True))
            if before.digest != after.digest:
                sys.exit(f"the results differ on {workload['name']} at precision {precision}")
            times = (
                f"{before.seconds * 1e3:.4g} ms | {after.seconds * 1e3:.4g} ms | {before.seconds / after.seconds:.2f}"
            )
            sizes = f"{before.kibibytes / 1024:.1f} MiB | {after.kibibytes / 1024:.1f} MiB"
            less = before.kibibytes / after.kibibytes
            print(f"| {workload['name']} | {precision} | {times} | {sizes} | {less:.2f} |", flush=True)


main(*sys.argv[1:])
