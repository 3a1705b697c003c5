//! The program, as a user runs it.

use std::io::Read;
use std::process::{Command, Output, Stdio};

pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tmotive"));
    command.args(arguments.split(' '));
    command
}

pub fn printed(arguments: &str) -> String {
    let Output { status, stdout, stderr } = command(arguments).output().unwrap();
    assert!(status.success(), "{arguments}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

#[test]
fn results_are_printed_with_their_legend() {
    assert_eq!(printed("lseries --q 5 twist(unit,3)"), "1 + (4*u^15 + 2*u^19 + O(u^20))*T\nwhere u = 1/t\n");
    assert!(
        printed("value --q 3^2 --place t^2+z*t+2 unit")
            .ends_with("where u = t - a, a^2 + z*a + 2 = 0, z^2 + 2*z + 2 = 0\n")
    );
    assert!(printed("lseries --q 3 --place t^2+1 --prec 2 --v-adic carlitz^-1").contains("where v = t^2 + 1"));
}

#[test]
fn a_long_value_that_takes_no_product_needs_no_room_for_one() {
    assert!(printed("value --q 5 --place t^2+2 --prec 2000000 --max-memory 38M --json zeta(1)").len() > 2_000_000);
}

#[test]
fn a_point_is_expanded_until_its_image_has_the_precision() {
    assert!(printed("exp --q 3 --prec 2 carlitz theta^3").ends_with(" + u^-1 + 2 + O(u^2)\nwhere u = 1/t\n"));
    assert_eq!(printed("log --q 3 --prec 1 drinfeld(theta,theta^30) theta^-14"), "O(u)\nwhere u = 1/t\n");
    assert_eq!(printed("log --q 3 --prec 4 --place t --extended carlitz 1"), "2*u + u^2 + u^3 + O(u^4)\nwhere u = t\n");
    for point in ["theta,1", "(theta,1)", "[t,1]", "(t),(1)"] {
        assert_eq!(printed(&format!("act --q 3 --exact carlitz^2 {point}")), "t^2 + 1\nt^3 + t\n");
    }
    assert_eq!(printed("log --q 3 --coefficients 2 carlitz"), "1\n2/(t^3 + 2*t)\n");
    let json: serde_json::Value = serde_json::from_str(&printed("log --q 3 --json carlitz^2 0,1")).unwrap();
    let last: tmotive::Series = serde_json::from_value(json["point"][1].clone()).unwrap();
    assert!(printed("value --q 3 zeta(2)").contains(&last.to_string()));
}

#[test]
fn refusals_have_status_2_and_name_the_cause() {
    for (arguments, cause) in [
        ("lseries --q 6 unit", "not a prime power"),
        ("lseries --q 3 --place t^2-1 unit", "reducible"),
        ("lseries --q 3 [[t]]", "no t-motive"),
        ("lseries --q 3 --prec 0 unit", "at least 1"),
        ("lseries --q 3 --exact carlitz^-1", "not effective"),
        ("lseries --q 3 --as-given [[1/theta]]", "polynomial in theta"),
        ("lseries --q 3 --prec 10^6 --max-memory 1M carlitz^-1", "needs about"),
        ("lseries --q 3 @missing", "cannot read"),
        ("lseries --q 3 dual(carlitz", "line 1, column 13"),
        ("local-factor --q 3 --prime t^2 unit", "reducible"),
        ("value --q 3 over(y^3-theta,zeta(1))", "inseparable"),
        ("class-formula --q 3 --unit --place t carlitz", "--unit is for the place inf"),
        ("class-formula --q 3 --dry-run --closed-form drinfeld(theta,theta^30000)", "limit"),
        ("class-formula --q 3 --closed-form --prec 10^7 --max-memory 9M carlitz^2", "needs about"),
        ("log --q 3 carlitz^2 1", "has 1 coordinates"),
        ("log --q 3 carlitz theta^2", "disc"),
        ("scan --q 3 --max-degree 5000 -", "limit"),
        ("scan --q 3 --max-degree 1 --family primes --max-degree 2", "no motives"),
        ("scan --q 9 --max-degree 1 --family drinfeld --degrees 1 --modulus z^2+1", "before --family"),
        ("scan --q 3 --max-degree 1 --family drinfeld --degrees 1 --json", "unexpected argument '--json'"),
        ("scan --q 3 --max-degree 1 - --family drinfeld --degrees 1", "cannot be used with"),
        #[cfg(not(feature = "flint"))]
        ("lseries --q 3 --backend flint unit", "--features flint"),
    ] {
        let output = command(arguments).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2) && output.stdout.is_empty() && message.contains(cause),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_in_silence() {
    let mut child = command("family twists --q 3 --degree 30 carlitz")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_and_an_unwritable_file_are_reported() {
    for arguments in [
        "lseries --q 3 unit",
        "lseries --q 3 --json unit",
        "scan --q 2 --max-degree 1 Cargo.toml",
        "scan --q 2 --max-degree 1 --output /dev/full Cargo.toml",
        "newton --q 3 --svg missing/a.svg unit",
    ] {
        let output = command(arguments).stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
        assert!(output.status.code() == Some(1) && output.stderr.starts_with(b"error: "), "{arguments}");
    }
}

#[test]
fn a_title_stays_text_in_the_picture() {
    let folder = tempfile::tempdir().unwrap();
    assert!(
        command("newton --q 3 --svg a.svg --title <b>&\u{1}</b> carlitz^-1")
            .current_dir(&folder)
            .output()
            .unwrap()
            .status
            .success()
    );
    let svg = std::fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert!(svg.contains("&lt;b&gt;&amp; &lt;/b&gt;") && !svg.contains("<b>"));
}

#[test]
fn a_race_checks_and_reports_its_entrants() {
    let report = printed("race --q 9 --modulus z^2+1 --place t-z --prec 30 carlitz^-3");
    assert!(
        report.contains("the results agree") && report.contains("berkowitz") && report.contains("instruction set"),
        "{report}"
    );
    assert!(printed("race --workload deep/q3 --algorithm berkowitz --backend native --time-limit 0").contains("> "));
    // At infinity the pole of this motive makes the working precision higher than 1.
    let has_flint = cfg!(feature = "flint");
    for (field, is_entered) in [("3 --place t", has_flint), ("9 --place t", false), ("3 --place inf", false)] {
        let report = printed(&format!("race --q {field} --prec 1 --method matrix [[theta^41+theta+2]]*carlitz"));
        assert_eq!(report.contains("nmod_mat_charpoly"), is_entered, "{report}");
    }
}

#[test]
fn a_series_without_other_coefficients_shows_its_precision() {
    assert_eq!(printed("lseries --q 3 twist(unit,30)"), "1 + O(u^20)\nwhere u = 1/t\n");
}

#[test]
fn the_modulus_may_use_the_chosen_name() {
    assert!(printed("model --q 4 --modulus c^2+c+1 --variables z=c [[c^2]]").contains("[[z + 1]]"));
}

/// Runs a line of shell in `folder`, where `tmotive` is the program.
#[cfg(unix)]
pub fn shell(folder: &tempfile::TempDir, line: &str) -> Output {
    let script = format!("tmotive() {{ '{}' \"$@\"; }}; {line}", env!("CARGO_BIN_EXE_tmotive"));
    Command::new("sh").args(["-c", &script]).current_dir(folder).output().unwrap()
}

#[test]
#[cfg(unix)]
fn a_picture_is_added_to_a_stream() {
    let folder = tempfile::tempdir().unwrap();
    for target in ["/dev/stdout >>log", "/dev/stderr 2>>log", "/dev/fd/3 3>>log", "log >>log"] {
        assert!(shell(&folder, &format!("echo old >log; tmotive newton --q 3 unit --svg {target}")).status.success());
        assert!(std::fs::read_to_string(folder.path().join("log")).unwrap().starts_with("old\n<svg"), "{target}");
    }
}

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let long = "x".repeat(255);
    let script = format!(
        "seq 99999 | tee private >first; chmod 600 private; ln first second; ln -s missing link
         for name in private first link {long}; do tmotive newton --q 3 unit --svg $name || exit; done"
    );
    assert!(shell(&folder, &script).status.success());
    for name in ["private", "first", "second", "missing", &long] {
        let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(text.starts_with("<svg") && text.trim_end().ends_with("</svg>"), "{name}");
    }
    assert_eq!(folder.path().join("private").metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(folder.path().read_dir().unwrap().count(), 6);
}

#[test]
#[cfg(unix)]
fn the_input_is_never_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let scan = "tmotive scan --q 2 --max-degree 1";
    for line in [
        format!("{scan} --output list list"),
        format!("{scan} --output ./list - <list"),
        format!("{scan} list >>list"),
        "tmotive newton --q 2 --svg list @list".into(),
    ] {
        let output = shell(&folder, &format!("echo unit >list; {line}"));
        assert!(output.status.code() == Some(2) && String::from_utf8(output.stderr).unwrap().contains("another file"));
        assert_eq!(std::fs::read_to_string(folder.path().join("list")).unwrap(), "unit\n");
    }
}

#[test]
#[cfg(unix)]
fn a_quiet_scan_shows_its_first_errors() {
    let line = "(echo unit; seq 12) | tmotive scan --q 2 --max-degree 1 --quiet -";
    let errors = String::from_utf8(shell(&tempfile::tempdir().unwrap(), line).stderr).unwrap();
    assert!(
        errors.starts_with("error: line 2: column 1: expected a motive") && errors.ends_with("and 2 more errors\n")
    );
}

#[test]
fn every_result_has_a_formula() {
    for arguments in [
        "lseries --q 9 --place t^2+z*t+2 carlitz^-1",
        "lseries --q 3 --place t^2+1 --v-adic carlitz^-1",
        "lseries --q 3 --place t^2+1 --exact carlitz^9",
        "value --q 3 carlitz^-1",
        "value --q 3 --exact carlitz^9",
        "evaluate --q 3 --at t^9 carlitz^-1",
        "zeros --q 3 --count 2 carlitz^-1+carlitz^-1",
        "newton --q 3 carlitz^-1",
        "model --q 3 [[theta^3]]",
        "local-factor --q 3 --prime t+1 carlitz^-2",
        "class-formula --q 3 drinfeld(theta,theta^5)",
    ] {
        let formula = printed(&format!("{arguments} --latex"));
        let count = |part| formula.matches(part).count();
        assert!(count("\\") > 0 && count("{") == count("}") && count(r"\left") == count(r"\right"), "{formula}");
        assert!(count("^") == count("^{") + count("^*") && count("*") == count("^*"), "{formula}");
        assert_eq!(count("theta"), count(r"\theta"), "{formula}");
    }
}

#[test]
fn a_dry_run_gives_the_plan_and_no_result() {
    let plan = printed("lseries --q 3 --prec 10^7 --dry-run carlitz^-1");
    let names: Vec<_> = plan.lines().filter_map(|line| line.split(':').next()).collect();
    assert_eq!(names, ["method", "sizes", "time", "memory"]);
    let plan = printed("value --q 3 --place t --prec 10^7 --dry-run --json carlitz^-1");
    let plan: serde_json::Value = serde_json::from_str(&plan).unwrap();
    assert!((10_000_000..10_000_100).contains(&plan["summands"][0]["working_precision"].as_u64().unwrap()));
}

#[test]
fn a_pipe_gets_every_digit() {
    let series = printed("lseries --q 3 --prec 5000 carlitz^-1");
    assert!(series.len() > 20_000 && !series.contains("..."));
}

#[test]
fn a_scan_draws_the_counts_of_its_summary() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("list"), printed("family twists --q 3 --degree 5 carlitz")).unwrap();
    let output = command("scan --q 3 --max-degree 1 --quiet --svg a.png list").current_dir(&folder).output().unwrap();
    let summary = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(summary.contains("a.png gets SVG"), "{summary}");
    let svg = std::fs::read_to_string(folder.path().join("a.png")).unwrap();
    let counts: Vec<_> = summary.lines().filter_map(|line| line.strip_prefix("  ord ")?.split(": ").nth(1)).collect();
    assert!(counts.len() > 1 && counts.iter().all(|count| svg.contains(&format!(">{count}</text>"))), "{summary}");
}

/// The standard output and the standard error of a command, whose arguments may have spaces.
fn both_streams(arguments: &[&str]) -> (String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_tmotive")).args(arguments).output().unwrap();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn each_piece_of_advice_works_when_it_is_followed() {
    let module = "Drinfeld module defined by T |--> τ + z";
    type Words<'a> = &'a [&'a str];
    let cases: [(Words, &str, Words, Words); 9] = [
        (&["7", module], "--variables theta=z", &["7", "--variables", "theta=z", module], &["7", "carlitz"]),
        (&["5", "[[t - z]]"], "--variables theta=z", &["5", "--variables", "theta=z", "[[t - z]]"], &["5", "carlitz"]),
        (&["5", "[[x - theta]]"], "--variables", &["5", "--variables", "t=x", "[[x - theta]]"], &["5", "carlitz"]),
        (
            &["3", "--place", "0", "zeta(1)"],
            "write t\n",
            &["3", "--place", "t", "zeta(1)"],
            &["3", "--place", "t", "carlitz^-1"],
        ),
        (
            &["3", "--place", "1", "unit"],
            "write t + 2",
            &["3", "--place", "t + 2", "unit"],
            &["3", "--place", "t-1", "unit"],
        ),
        (&["3", "twist(unit, 1/2)"], "--goss", &["3", "--goss", "1/2", "unit"], &["3", "--goss", "122", "unit"]),
        (
            &["3", "twist(taelman(theta, theta^2), 1)"],
            "dual(drinfeld(...)) in its place, which as given has the same L-series (--as-given)",
            &["3", "--as-given", "dual(drinfeld(theta, theta^2))"],
            &["3", "taelman(theta, theta^2)"],
        ),
        (
            &["3", "dual(drinfeld(theta, theta^2))"],
            "write taelman(...)",
            &["3", "taelman(theta, theta^2)"],
            &["3", "--as-given", "twist([[theta^2]], 1)"],
        ),
        (
            &["2", "--character", "w:1", "unit"],
            "--extension",
            &["2", "--extension", "w^2+w+1", "--character", "w:1", "unit"],
            &["2", "--extension", "w^2+w+1", "--character", "w:4", "unit"],
        ),
    ];
    let lseries = |arguments: &[&str]| both_streams(&[&["lseries", "--q"], arguments].concat());
    for (first, advice, followed, same) in cases {
        assert!(lseries(first).1.contains(advice), "{first:?}: {}", lseries(first).1);
        assert_eq!(lseries(followed), (lseries(same).0, String::new()), "{followed:?}");
        assert!(!lseries(same).0.is_empty());
    }
    for arguments in [&["7", "--variables", "theta=z", "drinfeld(x, z)"][..], &["7", "drinfeld(T, z)"]] {
        assert!(!lseries(arguments).1.contains("--variables"), "{arguments:?}");
    }
}

#[test]
fn a_warning_of_taelman_comes_exactly_when_the_series_differs() {
    for module in printed("family drinfeld --q 3 --degrees 3").lines().chain(["drinfeld(theta, theta^2, theta^8)"]) {
        for place in ["inf", "t"] {
            let series = |name| both_streams(&["lseries", "--q", "3", "--place", place, &format!("{name}({module})")]);
            let (dual, warning) = series("dual");
            assert_eq!(dual != series("taelman").0, !warning.is_empty(), "{module} at {place}");
        }
    }
}

#[test]
fn a_strict_scan_fails_if_a_line_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for (list, refused, nothing) in
        [("drinfeld(T, 1)", false, false), ("x\ndrinfeld(T, 1)", true, false), ("x", true, true)]
    {
        std::fs::write(folder.path().join("list"), list).unwrap();
        for scan in ["scan --q 2 --max-degree 1 list", "class-scan --q 2 list"] {
            let run = |arguments: &str| command(arguments).current_dir(&folder).output().unwrap();
            assert!(run(scan).status.success());
            assert_eq!(String::from_utf8(run(scan).stdout).unwrap().contains("NOTHING WAS COMPUTED"), nothing);
            assert_eq!(run(&format!("{scan} --strict")).status.code(), Some(if refused { 2 } else { 0 }));
        }
    }
}

#[test]
fn every_long_command_has_a_dry_run() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("list"), "drinfeld(theta, theta^5)\nx\n").unwrap();
    let estimate = |arguments: &str| -> serde_json::Value {
        let output = command(&format!("{arguments} --q 3 --dry-run --json")).current_dir(&folder).output().unwrap();
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{arguments}: {output:?}"))
    };
    // There are 7·10^12 places, and none takes less than a nanosecond.
    let search = estimate("scan --max-degree 30 --positive-valuation --output out list");
    assert!(search["seconds"].as_f64() > Some(7000.0) && !folder.path().join("out").exists());
    assert_eq!(estimate("class-scan list")["caveat"], "from 2 of the 2 lines, of which 1 were refused");
    let working = |arguments| estimate(arguments)["summands"][0]["working_precision"].as_u64().unwrap();
    assert!(working("class-formula --prec 100000 drinfeld(theta,theta^5)") > 99_000);
    assert!(working("evaluate --at t^50 zeta(1)") > 200);
    assert!(working("zeros --goss 1/2 --count 6 --prec 8 unit") >= 1 << 21);
    assert!(estimate("zeros --goss 1/2 --count 6 --prec 8 unit")["caveat"].as_str().unwrap().contains("refused"));
}

#[test]
fn a_family_in_a_scan_gives_the_records_of_its_list() {
    let folder = tempfile::tempdir().unwrap();
    let [list, records] = ["list", "records.json"].map(|name| folder.path().join(name).display().to_string());
    for (field, family) in [
        ("--q 5", "twists --degree 2 carlitz"),
        ("--q 3", "twists --monic --degree 3 dual(drinfeld(theta,theta,theta^2))"),
        ("--q 3", "twists --degree 1 taelman(theta,1)"),
        ("--q 4", "random --rank 2 --theta-degree 3 --twist -1 --count 20 --seed 3"),
        ("--q 2", "random --rank 3 --theta-degree 2 --twist 1 --count 40"),
        ("--q 9 --modulus z^2+1", "drinfeld --degrees 1"),
        ("--q 2", "drinfeld --degrees 1,3 --dual"),
        ("--q 3", "drinfeld --degrees 1,1 --taelman"),
    ] {
        let lines = printed(&format!("family {family} {field}"));
        std::fs::write(&list, &lines).unwrap();
        let scan = format!("scan {field} --max-degree 2 --json");
        let expected = printed(&format!("{scan} {list}"));
        assert_eq!(expected.lines().count(), lines.lines().count());
        assert_eq!(printed(&format!("{scan} --family {family}")), expected, "{family}");
        std::fs::write(&records, &expected[..expected.len() / 2]).unwrap();
        printed(&format!("{scan} --output {records} --family {family}"));
        assert_eq!(std::fs::read_to_string(&records).unwrap(), expected, "{family}");
    }
}

/// Only the program reads the index of a multizeta value, and a point.
#[test]
fn stored_numbers_open_whole_in_the_program() {
    let lines: Vec<_> = include_str!("../stored/numbers-4.jsonl").lines().collect();
    let [multizeta, exact, point] = lines[..] else { panic!("the file has three lines") };
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let read = |job: String| json(&printed(&format!("act --q 3 --by 1 --json {job}")));
    assert_eq!(read(format!("carlitz {multizeta}"))["point"][0]["value"], json(multizeta)["value"]);
    assert!(printed(&format!("relation {multizeta} 1")).contains("x1 = zeta(1, 2)"));
    assert_eq!(read(format!("--exact carlitz {exact}"))["point"], json(exact)["point"]);
    assert_eq!(read(format!("carlitz^2 {point}"))["point"], json(point)["point"]);
}
