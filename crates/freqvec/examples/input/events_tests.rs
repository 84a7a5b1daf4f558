use super::*;

/// The buckets without their header, the log, and the number of lines skipped.
fn run(input: &str, args: [&str; 2]) -> (String, String, usize) {
    run_folding(input, args, false)
}

fn run_folding(input: &str, args: [&str; 2], folds_case: bool) -> (String, String, usize) {
    let mut out = Vec::new();
    let mut log = Vec::new();
    let lines = text::Lines::new(input.as_bytes());
    let skipped = stream(lines, &args.map(OsString::from), folds_case, &mut out, &mut log);
    let [out, log] = [out, log].map(|bytes| String::from_utf8(bytes).unwrap());
    match skipped {
        Ok(skipped) => (out.split_once('\n').unwrap().1.to_owned(), log, skipped),
        Err(error) => (out, format!("{log}{error}"), usize::MAX),
    }
}

#[test]
fn late_events_count_and_bad_lines_are_numbered() {
    let input = "\u{feff}1\ta\r\n12\tc\r\n\r\n3\tb\nnine\tb\n2\tb\n25\td\n4\ta\n7\n\t404\tGET\n";
    let (out, log, skipped) = run(input, ["10", "10"]);
    assert_eq!((&*out, skipped), ("0\t3\t2\tb (2), a (1)\n10\t1\t1\tc (1)\n20\t1\t1\td (1)\n", 4));
    assert!(log.lines().map(|line| &line[5..7]).eq(["5:", "8:", "9:", "10"]), "{log}");
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let saved = [
        "315\ta b\n316\ta b\n",
        "315,\"a b\"\r316,a b\r",
        "Departures\n\nminute;plane\n315,0;a b\n316.0;a b;\n;\n",
    ];
    for input in saved {
        assert_eq!(
            run(input, ["100", "0"]),
            ("300\t2\t1\ta b (2)\n".into(), String::new(), 0),
            "{input}"
        );
    }
}

#[test]
fn an_empty_value_is_a_value() {
    assert_eq!(run("1\t\n2\t\n3\ta\n", ["10", "0"]).0, "0\t3\t2\t (2), a (1)\n");
}

#[test]
fn times_are_bucketed_by_durations() {
    let input = "2024-05-01T08:00:00Z,a\n2024-05-02T01:00:00+02:00,a\n2024-05-02 09:30,b\n";
    let out = "2024-05-01T00:00:00Z\t2\t1\ta (2)\n2024-05-02T00:00:00Z\t1\t1\tb (1)\n";
    assert_eq!(run(input, ["1d", "7d"]), (out.into(), String::new(), 0));
    assert!(run(input, ["1440", "7d"]).1.contains("BUCKET is \"1440\""));
}

#[test]
fn one_wild_key_leaves_the_other_buckets_alone() {
    let lines: Vec<String> = (100..160).map(|key| format!("{key}\t{}\n", key % 3)).collect();
    let clean = run(&lines.concat(), ["10", "10"]).0;
    for at in [0, 1, 30] {
        let input = format!("{}130000\tx\n{}", lines[..at].concat(), lines[at..].concat());
        assert_eq!(
            run(&input, ["10", "10"]),
            (format!("{clean}130000\t1\t1\tx (1)\n"), String::new(), 0)
        );
    }
}

#[test]
fn only_the_first_few_bad_lines_are_shown() {
    let (_, log, skipped) = run(&format!("1\ta\n{}", "?\tb\n".repeat(1000)), ["10", "10"]);
    assert_eq!((log.lines().count(), skipped), (SHOWN, 1000));
}

#[test]
fn a_damaged_first_key_is_no_header() {
    for key in ["NaN", "n/a", "#REF!", "about 315"] {
        assert_eq!(run(&format!("{key}\ta\n316\tb\n"), ["10", "10"]).2, 1, "{key}");
    }
}

#[test]
fn it_says_which_columns_it_took_and_refuses_to_guess_past_row_numbers() {
    for (input, key, value) in [("who,at\na,5\na,6\n", 2, 1), ("5,a,x\n6,a,y\n", 1, 2)] {
        let log = format!("taking keys from column {key} and values from column {value}\n");
        assert_eq!(run(input, ["10", "0"]), ("0\t2\t1\ta (2)\n".into(), log, 0));
    }
    for input in ["0,315,a\n1,316,b\n", "\t404\tGET\n"] {
        assert!(
            run(input, ["10", "0"]).1.ends_with("no line has a key and a value; see --help"),
            "{input}"
        );
    }
}

#[test]
fn a_date_is_read_where_its_form_settles_the_order() {
    for key in ["13/05/2024", "05/13/2024", "13.05.2024", "13 May 2024"] {
        for header in ["", "day,who\n"] {
            let read = run(&format!("{header}{key},a\n{key} 10:00,a\n"), ["1d", "7d"]);
            assert_eq!(read, ("2024-05-13T00:00:00Z\t2\t1\ta (2)\n".into(), String::new(), 0));
        }
    }
}

#[test]
fn a_key_far_down_the_file_settles_the_order_of_all() {
    let early = "01/05/2024,a\n".repeat(500);
    assert!(run(&format!("{early}13/05/2024,b\n"), ["1d", "7d"]).0.starts_with("2024-05-01T"));
    assert!(run(&format!("{early}01/13/2024,b\n"), ["1d", "7d"]).0.starts_with("2024-01-05T"));

    let (_, log, _) = run(&early, ["1d", "7d"]);
    assert!(
        log.starts_with("line 1: the key \"01/05/2024\" may have the day or the month"),
        "{log}"
    );
    let (_, log, skipped) = run("13/05/2024,a\n05/14/2024,b\n", ["1d", "7d"]);
    assert!(skipped == 1 && log.contains("in another order"), "{log}");
}

#[test]
fn values_that_differ_in_case_get_one_warning_or_are_folded() {
    let input = "1,north\n2,NORTH\n3,North\n";
    let (out, log, skipped) = run(input, ["10", "0"]);
    assert!(out.starts_with("0\t3\t3\t") && skipped == 0);
    assert!(log.lines().count() == 1 && log.contains("\"north\" and \"NORTH\""), "{log}");
    let folded = run_folding(input, ["10", "0"], true);
    assert_eq!(folded, ("0\t3\t1\tnorth (3)\n".into(), String::new(), 0));
}
