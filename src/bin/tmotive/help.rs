//! The order of the help: an example, what every job needs, and at the end what only tunes.

use clap::Command;

const OPENING: &str = "\
Start with one of these:
  tmotive lseries --q 3 --place t --prec 1000 \"dual(carlitz)^2\"
  tmotive value --q 2 --place t \"[[theta+1, t+1], [t*theta+theta, t^2+theta]]\"
  tmotive scan --q 3 --max-degree 1 --quiet --family twists --degree 5 carlitz

--q is the size of the field, --place is inf or a prime, and --prec is the number of digits. A motive
is a formula, or the matrix of tau by rows. `tmotive COMMAND -h` has an example and the main options.";

const CLOSING: &str = "The exit status is 0, 2 for input that is refused, and 1 if a file cannot be written.";

/// A command, and the arguments of its example.
const EXAMPLES: [(&str, &str); 19] = [
    ("lseries", "--q 3 --place t --prec 1000 \"dual(carlitz)^2\""),
    ("value", "--q 3 --place t --prec 12 \"zeta(2)\""),
    ("evaluate", "--q 3 --at \"t + 1\" \"zeta(1)\""),
    ("newton", "--q 3 --place t --prec 100 \"zeta(2)\""),
    ("zeros", "--q 3 --count 2 \"zeta(1)\""),
    ("pellarin", "--q 3 --at t^2 \"zeta(1)\""),
    ("multizeta", "--q 3 --prec 30 1,2"),
    ("period", "--q 3 --prec 30"),
    ("relation", "\"$(tmotive value --q 3 --prec 99 --json 'zeta(2)')\" \"$(tmotive period --q 3 --prec 99 --json)\""),
    ("relations", "\"$(tmotive multizeta --q 3 --prec 4000 --weight 4 --json)\""),
    ("class-formula", "--q 3 \"drinfeld(theta, theta^3, 1)\""),
    ("class-scan", "--q 3 <(tmotive family drinfeld --q 3 --degrees 3,1)"),
    ("act", "--q 3 --exact --by t^2 carlitz 1"),
    ("exp", "--q 3 carlitz \"$(tmotive value --q 3 --json 'zeta(1)')\""),
    ("log", "--q 3 carlitz 1"),
    ("local-factor", "--q 3 --prime \"t^2 + 1\" \"drinfeld(theta, 1, 1)\""),
    ("model", "--q 3 \"[[theta^2*t, theta^3], [1, 1]]\""),
    ("scan", "--q 3 --max-degree 2 --values --family twists --degree 1 \"zeta(1)\""),
    ("race", "--workload deep/zeta --prec 1000"),
];

/// The options that stand first.
const ESSENTIAL: [&str; 4] = ["q", "place", "prime", "prec"];

/// The headings after the options of the command itself, with their options.
const HEADINGS: [(&str, &[&str]); 2] = [
    ("Output", &["json", "latex", "csv", "v_adic", "full", "svg", "title", "log", "dry_run"]),
    ("Other fields and series", &["modulus", "variables", "as_given", "goss", "extension", "character"]),
];

/// Only `--help` shows these, and not `-h`.
const TUNING: [&str; 7] = ["threads", "max_memory", "backend", "method", "algorithm", "instruction_set", "route"];

pub fn arranged(program: Command) -> Command {
    let opening = format!("{{about}}\n\n{OPENING}\n\n{{usage-heading}} {{usage}}\n\n{{all-args}}\n\n{CLOSING}");
    program.help_template(opening).mut_subcommands(arranged_command)
}

fn arranged_command(mut command: Command) -> Command {
    let name = command.get_name().to_owned();
    if let Some((_, example)) = EXAMPLES.iter().find(|(of, _)| *of == name) {
        let example = format!("Example:\n  tmotive {name} {example}");
        command =
            command.help_template(format!("{{about}}\n\n{example}\n\n{{usage-heading}} {{usage}}\n\n{{all-args}}"));
    }
    let has = |command: &Command, id: &str| command.get_arguments().any(|option| option.get_id() == id);
    command = command.mut_args(|option| {
        let order = ESSENTIAL
            .iter()
            .position(|id| option.get_id() == id)
            .unwrap_or(ESSENTIAL.len() + option.get_display_order());
        option.display_order(order)
    });
    // The headings come in the order of their options, and an option that is changed moves to the end.
    for (heading, ids) in HEADINGS {
        for (order, id) in ids.iter().enumerate() {
            if has(&command, id) {
                command = command.mut_arg(id, |option| option.help_heading(heading).display_order(order));
            }
        }
    }
    // In a race these choose the entrants.
    for (order, id) in TUNING.iter().enumerate().filter(|_| name != "race") {
        if has(&command, id) {
            command = command.mut_arg(id, |option| {
                option.help_heading("Tuning, which changes no result").display_order(order).hide_short_help(true)
            });
        }
    }
    command
}
