//! Lists of motives and of places, in each format. Every item gives one record or one error.

use crate::common::{field, place, rng};
use rand::RngExt;
use rand::seq::IndexedRandom;
use std::io::Read;
use tmotive::limits::MAX_EXPRESSION_BYTES;
use tmotive::scan::{Format, Places, Record, Scan};
use tmotive::{Options, Result};

fn scan() -> Scan {
    Scan::over(Places::list(vec![place(3, "t")]).unwrap(), 9, &Options::new()).unwrap()
}

fn records(list: impl Read) -> (Vec<Record>, Result<()>) {
    let mut records = Vec::new();
    let outcome = scan().for_each(list, |record| records.push(record)).map(drop);
    (records, outcome)
}

/// The line and the motive of each record, with `!` before an error.
fn read(list: &str) -> Vec<String> {
    let (records, outcome) = records(list.as_bytes());
    assert_eq!(outcome, Ok(()), "{list}");
    let shown = |r: &Record| format!("{}{} {}", if r.outcome().is_ok() { "" } else { "!" }, r.line(), r.motive());
    records.iter().map(shown).collect()
}

fn places(list: &str) -> Result<Vec<String>> {
    let places = Places::read(&field(3), list.as_bytes(), &Default::default())?;
    Ok(places.primes().map(|prime| prime.to_string()).collect())
}

#[test]
fn lists_are_read_as_other_programs_export_them() {
    let outcomes = |list: &str| -> Vec<_> {
        records(list.as_bytes()).0.iter().map(|record| record.outcome().cloned().map_err(String::from)).collect()
    };
    let expected = outcomes("carlitz\ntwist([[θ]], 1)");
    assert!(expected.len() == 2 && expected.iter().all(Result::is_ok));
    for list in [
        "motive\r\ncarlitz\r\n\"twist([[θ]], 1)\"\r\n",
        "Motive\ncarlitz\ntwist([[θ]], 1)",
        "carlitz\n\"twist([[θ]], 1)\"",
        ",motive,note\n0,carlitz,\"a, b\"\n1,\"twist([[θ]], 1)\",\n",
        ",0\n0,carlitz\n1,\"twist([[θ]], 1)\"\n",
        "rank;motive\n1;carlitz\n1;twist([[θ]], 1)\n",
        "sep=;\r\nid;motive\r\n1;carlitz\r\n2;twist([[θ]], 1)\r\n",
        "\"sep=:\"\nid:motive\n1:carlitz\n2:twist([[θ]], 1)\n",
        "#,motive\n1,carlitz\n2,\"twist([[θ]], 1)\"",
        "#\tmotive\r#1\tcarlitz\r#2\ttwist([[θ]], 1)",
        "Drinfeld modules of rank 1,\n,\nid,motive\n1,carlitz\n,\n2,\"twist([[θ]], 1)\"",
        "Motives\n\"Exported on\nMonday\",2026\nid,motive\n1,carlitz\n2,\"twist([[θ]], 1)\"",
        "Motives\n\nmotive\ncarlitz\n# a comment, with a comma\ntwist([[θ]], 1)",
        "\"the\nnumber\",motive,kind\n1,carlitz,module\n2,\"twist([[θ]], 1)\",module",
        "# rank, motive\ncarlitz\ntwist([[θ]], 1)",
        "#rank,motive\ncarlitz\n#unit\ntwist([[θ]], 1)",
        r#"["carlitz", "twist([[\u03b8]], 1)"]"#,
        "[\n  \"carlitz\",\n  \"twist([[\\\\theta]], 1)\"\n]\n",
        "# a list\n['carlitz', # the first\n\u{a0}'twist([[θ]], 1)',\n]",
        "[\"carlitz\"]\n[\"twist([[θ]],\\n 1)\"]",
    ] {
        assert_eq!(outcomes(list), expected, "{list}");
    }
    assert!(outcomes("{\"motive\": \"unit\"}")[0].as_ref().unwrap_err().contains("from another program"));
    assert!(read("[]").is_empty() && read(" [\n]\n").is_empty());
}

#[test]
fn what_looks_like_a_comment_or_is_missing_is_an_item_of_a_table_or_an_array() {
    assert_eq!(read("id,motive\n#1,carlitz\n#2,zeta(2)\n3,unit"), ["2 carlitz", "3 zeta(2)", "4 unit"]);
    assert_eq!(
        read("id,motive\n1,#N/A\n2,#NAME?\n3,\n4\n5,# later"),
        ["!2 #N/A", "!3 #NAME?", "!4 ", "!5 ", "!6 # later"]
    );
    assert_eq!(read("motive\n#NV\n\"\"\nunit # one"), ["!2 #NV", "!3 ", "4 unit"]);
    assert_eq!(read("unit\n#N/A\n#1 is a comment"), ["1 unit", "!2 #N/A"]);
    assert_eq!(read(r##"[null, "", "#N/A", None, "unit"]"##), ["!1 ", "!2 ", "!3 #N/A", "!4 ", "5 unit"]);
}

#[test]
fn no_motive_is_taken_for_a_title() {
    assert_eq!(read("carlitz\nmotive\nunit"), ["1 carlitz", "!2 motive", "3 unit"]);
    assert_eq!(read("1,carlitz\nid,motive\n2,unit"), ["!1 1,carlitz", "!2 id,motive", "!3 2,unit"]);
    assert_eq!(read("motive\noops\nmotive\nunit"), ["!2 oops", "!3 motive", "4 unit"]);
    assert_eq!(read("id,motive\n1,oops\nid,motive,note\n2,unit"), ["!2 oops", "!3 motive", "4 unit"]);
    assert_eq!(read(&format!("{}unit", "#,motive\n".repeat(7000))), ["7001 unit"]);
    assert_eq!(read(",0\n0,matrix\n1,unit"), ["!2 matrix", "3 unit"]);
}

#[test]
fn a_quoted_cell_has_all_its_lines() {
    for list in ["id,motive\n1,\"carlitz # one\r\n+ carlitz^2\"", "motive\n\"carlitz # one\n+ carlitz^2\"\n"] {
        let record = records(list.as_bytes()).0.remove(0);
        assert_eq!(Some(record.clone()), scan().line(2, "carlitz  + carlitz^2").unwrap());
        assert_eq!(record.outcome().unwrap().places[0].order, 1);
    }
    assert_eq!(read("motive,note\ncarlitz,\"a\nunit\n\"\"b\"\"\"\nzeta(1),"), ["2 carlitz", "5 zeta(1)"]);
}

#[test]
fn a_damaged_list_is_refused_after_the_records_before_the_damage() {
    for (list, count, cause) in [
        ("[\"unit\", \"carlitz\", \"unit\"", 3, "without its `]`"),
        ("[\"unit\",\n", 1, "without its `]`"),
        ("[\"unit\", \"carl", 1, "item 2 is no string"),
        ("[\"unit\", 3]", 1, "list of strings"),
        ("['carlitz' '+ unit']", 1, "no comma"),
        ("[\"unit\"]\ncarlitz", 1, "after its `]`"),
        ("motive,note\nunit,\ncarlitz,\"open\nunit,\n", 1, "line 3"),
        ("motive,note\nunit,\ncarlitz,\"open\nunit,\"a, b\"\n", 1, "line 3"),
        ("motive,note\nunit,\ncarlitz,\"open\nunit,\"a\"\n", 1, "line 3"),
    ] {
        let (records, outcome) = records(list.as_bytes());
        assert!(records.len() == count && outcome.is_err_and(|error| error.to_string().contains(cause)), "{list}");
    }
}

#[test]
fn the_limit_is_on_an_item_and_not_on_its_line() {
    let blanks = " ".repeat(MAX_EXPRESSION_BYTES / 3);
    let array = serde_json::to_string(&vec![format!("unit{blanks}"); 5]).unwrap();
    assert_eq!(read(&array), ["1 unit", "2 unit", "3 unit", "4 unit", "5 unit"]);
    let long = format!("unit{}+ carlitz", blanks.repeat(4));
    assert_eq!(read(&format!("[\"{long}\", \"unit\"]"))[1], "2 unit");
    let rows = read(&format!("note,motive\n\"{long}\",carlitz\n,{long}\n,unit"));
    assert_eq!(rows, ["2 carlitz", "!3 unit", "4 unit"]);
    assert_eq!(read(&format!("{}unit\nunit", blanks.repeat(4))), ["!1 ", "2 unit"]);
}

/// A reader that gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

#[test]
fn random_tables_and_arrays_give_the_records_of_their_items_and_resume() {
    let cells = ["unit", "twist(unit,\n1)", "#1", "# x", "", "NA", "a \"b\"\nunit\n", "\"", ";|\t,", "[[θ]]", "=1"];
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..60 {
        let mut rng = rng(seed);
        let items: Vec<&str> = (0..rng.random_range(1..20)).map(|_| *cells.choose(&mut rng).unwrap()).collect();
        let separator = *[",", ";", "\t", "|"].choose(&mut rng).unwrap();
        let mut table = ["#", "note", "motive"].join(separator);
        for item in &items {
            let quoted =
                [cells.choose(&mut rng).unwrap(), item].map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")));
            table += &format!("\r\n#7{separator}{}", quoted.join(separator));
        }
        for list in [table, serde_json::to_string_pretty(&items).unwrap()] {
            let (whole, outcome) = records(list.as_bytes());
            assert_eq!((whole.len(), outcome), (items.len(), Ok(())), "seed {seed}");
            for (record, item) in whole.iter().zip(&items) {
                assert_eq!(record.outcome().ok(), scan().part(1, item, 0).unwrap().outcome().ok(), "seed {seed}");
            }
            assert_eq!(records(Trickle(list.as_bytes())).0, whole, "seed {seed}");
            let mut written = Vec::new();
            scan().run(list.as_bytes(), &mut written, Format::Csv).unwrap();
            let path = folder.path().join("out");
            std::fs::write(&path, &written[..rng.random_range(0..=written.len())]).unwrap();
            scan().run_to_file(list.as_bytes(), &path, Format::Csv).unwrap();
            assert!(std::fs::read(&path).unwrap() == written, "seed {seed}");
        }
    }
}

#[test]
fn a_list_of_places_loses_none() {
    for list in ["place\nt\n\"t^2 + 1\"", "Primes\nmotive,place\n#1,t\n#2,t^2+1", "['t', 't^2 + 1']"] {
        assert_eq!(places(list).unwrap(), ["t", "t^2 + 1"], "{list}");
    }
    for list in ["id,place\n1,t\n2,#N/A", "id,place\n1,t\n2,", "t\n\n#NAME?"] {
        assert!(places(list).unwrap_err().to_string().starts_with("line 3 of the places"), "{list}");
    }
    let mut table = Vec::new();
    let search = Scan::new(&field(3), 6, 4, &Options::new()).unwrap().positive_valuation_only();
    search.run("zeta(1)\noops\nzeta(3)".as_bytes(), &mut table, Format::Csv).unwrap();
    assert_eq!(places(str::from_utf8(&table).unwrap()).unwrap(), ["t^6 + t^4 + t^3 + t^2 + 2*t + 2"]);
}
