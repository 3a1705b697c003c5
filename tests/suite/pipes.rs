//! Commands that read what other commands write, and the help.

use crate::cli::{command, printed};
use std::path::Path;
use std::process::{Command, Output};

/// Runs a script with the program on its path.
fn shell(folder: &Path, script: &str) -> Output {
    let program = Path::new(env!("CARGO_BIN_EXE_tmotive")).parent().unwrap();
    let path = format!("{}:{}", program.display(), std::env::var("PATH").unwrap());
    Command::new("bash").args(["-eo", "pipefail", "-c", script]).env("PATH", path).current_dir(folder).output().unwrap()
}

fn output(script: &str) -> String {
    let Output { status, stdout, stderr } = shell(tempfile::tempdir().unwrap().path(), script);
    assert!(status.success(), "{script}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

#[test]
fn the_functions_of_a_module_take_json_with_its_place_and_its_digits() {
    for (script, expected) in [
        ("tmotive value --q 3 --prec 90 --json 'zeta(1)' | tmotive exp --q 3 carlitz -", "1 + O(u^90)\n"),
        (
            "tmotive class-formula --q 3 --json carlitz | tmotive exp --q 3 --prec 7 --regulator carlitz -",
            "1 + O(u^7)\n",
        ),
        (
            "tmotive log --q 3 --place t^2+1 --json carlitz t^2+1 | tmotive exp --q 3 carlitz -",
            "2*a*u + u^2 + O(u^20)\n",
        ),
        ("tmotive log --q 3 --json carlitz^2 0,1 >x; tmotive exp --q 3 carlitz^2 @x", "O(u^20)\n1 + O(u^20)\n"),
        ("tmotive exp --q 3 --json carlitz 0 >x; tmotive act --q 3 carlitz^2 @x,1", "1 + O(u^19)\nu^-1 + O(u^20)\n"),
        ("tmotive act --q 3 --exact --json carlitz 1 | tmotive act --q 3 --exact carlitz -", "t^3 + t^2 + t + 1\n"),
        ("tmotive value --q 3 --json 'zeta(1)' | iconv -t UTF-16 | tmotive exp --q 3 carlitz -", "1 + O(u^20)\n"),
        ("tmotive log --q 3 carlitz '1 + O(u^4)'", "1 + 2*u^3 + O(u^4)\n"),
        ("tmotive pellarin --q 3 --prec 50 --at t^27 'zeta(1)'", "O(u^50)\n"),
    ] {
        assert!(output(script).starts_with(expected), "{script}: {}", output(script));
    }
}

#[test]
fn relations_are_found_and_checked_between_results() {
    let of_zeta_2 = "tmotive period --q 3 --prec 99 --json >pi; echo 'zeta(2)' >list; echo inf >places;";
    for source in [
        "tmotive value --q 3 --prec 99 --json 'zeta(2)'",
        "tmotive multizeta --q 3 --prec 99 --json 2",
        "tmotive evaluate --q 3 --prec 99 --json --at 1 'zeta(2)'",
        "tmotive class-formula --q 3 --prec 99 --json carlitz^2",
        "tmotive scan --q 3 --prec 99 --json --values --places places list",
    ] {
        let found = output(&format!("{of_zeta_2} {source} | tmotive relation - @pi"));
        assert!(found.starts_with("(t^3 + 2*t)*x1 + x2 = 0\n"), "{source}: {found}");
    }
    let found = output("tmotive multizeta --q 3 --prec 900 --weight 3 --json | tmotive relations - 1 1/t");
    assert!(found.contains("strong relations: 2, dimension: 4") && found.contains("x2 = zeta(1, 2)\n"), "{found}");
    let checked = output(
        "tmotive value --q 3 --prec 39 --json 'zeta(1)' | tmotive relations --json - 1 >found;
         tmotive value --q 3 --prec 75 --json 'zeta(1)' | tmotive relations --check found - 1",
    );
    assert!(checked.starts_with("the relation is false (proved)"), "{checked}");
    let of_zero = output("tmotive value --q 3 --place t --json 'zeta(2)' | tmotive relation - 1 2>&1");
    assert!(of_zero.starts_with("warning: a value has the order 1 at T = 1"), "{of_zero}");
    assert!(printed("relation --q 3 --place t 1/(t+1) t").starts_with("(t^2 + t)*x1 + 2*x2 = 0"));
}

#[test]
fn json_that_does_not_fit_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let files = "tmotive value --q 3 --json 'zeta(1)' >x.json; tmotive value --q 3 'zeta(1)' >text; head -c 60 x.json >cut; : >empty;
                 tmotive model --q 3 --json unit >model; tmotive value --q 3 --place t --json unit >at_t;
                 printf 'unit\\nnonsense' | tmotive scan --q 3 --max-degree 1 --values --json - >scan";
    assert!(shell(folder.path(), files).status.success());
    for (arguments, cause) in [
        ("exp --q 5 carlitz @x.json", "--q and the JSON differ"),
        ("exp --q 3 --place t carlitz @x.json", "is at the place inf"),
        ("exp --q 3 --prec 30 carlitz @x.json", "modulo u^20 only"),
        ("exp --q 3 carlitz x.json", "write @x.json"),
        ("exp --q 3 carlitz^2 @x.json", "1 coordinates"),
        ("act --q 3 --exact carlitz @x.json", "is not exact"),
        ("relation @x.json @text", "not what --json writes"),
        ("relation @x.json @cut", "not what --json writes"),
        ("relation @x.json @empty", "holds no number"),
        ("relation @x.json @model", "holds no number"),
        ("relation @x.json @at_t", "different places"),
        ("relations @scan", "result 2: the scan refused this motive"),
        ("relations --prec 21 @x.json", "fewer digits"),
        ("relations --check x.json @x.json", "holds no relations"),
        ("relations 1 t", "--q"),
        ("multizeta --q 3 1,,2", "must be integers"),
        ("multizeta --q 3 --weight 99", "limit"),
        ("pellarin --q 3 --count 2 --at t zeta(1)", "one point for each"),
    ] {
        let Output { status, stdout, stderr } = command(arguments).current_dir(&folder).output().unwrap();
        let message = String::from_utf8(stderr).unwrap();
        assert!(status.code() == Some(2) && stdout.is_empty() && message.contains(cause), "{arguments}: {message}");
    }
}

#[test]
fn a_scan_prints_its_values_for_a_paper() {
    let scan = |options| {
        output(&format!("printf 'zeta(1)\\n100%%' | tmotive scan --q 4 --max-degree 1 --prec 2 --values {options} -"))
    };
    assert!(
        scan("").contains("O(u^2)\n")
            && scan("").contains("\nwhere u = t - a for a root a of the prime v, z^2 + z + 1 = 0\n")
    );
    assert!(scan("--v-adic").contains("O(v^2)\n") && scan("--v-adic --csv").contains("O(v^2)\n"));
    let table = scan("--latex");
    assert!(
        table.contains(r" & t + z & 0 & 1 + O\left(u^{2}\right) \\") && table.contains(r"\text{line 2 is refused}"),
        "{table}"
    );
    assert_eq!([r"\begin{array}", r"\end{array}"].map(|word| table.matches(word).count()), [2, 2]);
    assert!(table.lines().all(|line| line.starts_with('%') || !line.contains('%')));
    assert!(scan("--latex --v-adic").contains(r"O\left(v^{2}\right)") && !scan("--latex --quiet").contains("O\\left"));
}

#[test]
fn the_examples_of_the_help_run_and_only_the_long_help_tunes() {
    let opening = printed("--help");
    let commands =
        opening.split("Commands:\n").nth(1).unwrap().lines().map_while(|line| line.split_whitespace().next());
    let mut pages = vec![opening.clone()];
    for name in commands.filter(|name| !["help", "completions", "family", "timings"].contains(name)) {
        let short = printed(&format!("{name} -h"));
        assert!(
            short.contains(&format!("Example:\n  tmotive {name} ")) && !short.contains("--instruction-set"),
            "{name}"
        );
        assert!(name == "race" || printed(&format!("{name} --help")).contains("--instruction-set"), "{name}");
        pages.push(short);
    }
    for example in pages.iter().flat_map(|page| page.lines()).filter(|line| line.starts_with("  tmotive ")) {
        assert!(!output(example).is_empty());
    }
}
