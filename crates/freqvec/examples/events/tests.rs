use super::*;

/// The buckets without their header, the log, and the number of lines skipped.
fn run<const N: usize>(input: impl AsRef<[u8]>, args: [&str; N]) -> (String, String, usize) {
    let mut out = Vec::new();
    let mut log = Vec::new();
    let args = Args::parse_from(["events", "-"].into_iter().chain(args));
    let skipped = stream(input.as_ref(), &args, &mut out, &mut log);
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
    let clean = run(lines.concat(), ["10", "10"]).0;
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
    let (_, log, skipped) = run(format!("1\ta\n{}", "?\tb\n".repeat(1000)), ["10", "10"]);
    assert_eq!((log.lines().count(), skipped), (SHOWN, 1000));
}

#[test]
fn a_damaged_first_key_is_no_header() {
    for key in ["NaN", "n/a", "#REF!", "about 315"] {
        assert_eq!(run(format!("{key}\ta\n316\tb\n"), ["10", "10"]).2, 1, "{key}");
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
            run(input, ["10", "0"]).1.ends_with("--key and --value name their columns"),
            "{input}"
        );
    }
}

#[test]
fn a_date_is_read_where_its_form_settles_the_order() {
    for key in ["13/05/2024", "05/13/2024", "13.05.2024", "13 May 2024"] {
        for header in ["", "day,who\n"] {
            let read = run(format!("{header}{key},a\n{key} 10:00,a\n"), ["1d", "7d"]);
            assert_eq!(read, ("2024-05-13T00:00:00Z\t2\t1\ta (2)\n".into(), String::new(), 0));
        }
    }
}

#[test]
fn a_key_far_down_the_file_settles_the_order_of_all() {
    let early = "01/05/2024,a\n".repeat(500);
    assert!(run(format!("{early}13/05/2024,b\n"), ["1d", "7d"]).0.starts_with("2024-05-01T"));
    assert!(run(format!("{early}01/13/2024,b\n"), ["1d", "7d"]).0.starts_with("2024-01-05T"));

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
    let folded = run(input, ["10", "0", "--fold-case"]);
    assert_eq!(folded, ("0\t3\t1\tnorth (3)\n".into(), String::new(), 0));
}

#[test]
fn a_key_is_read_only_if_it_has_one_meaning() {
    let ticks = |text| Key::parse(text, Some(b'\t'), None).map(|key| key.ticks);
    for text in
        ["12345", "+12345", "12345.0", "12345,00", "12,345", "12 345", "12.345,0", "1.2345E+04"]
    {
        assert_eq!(ticks(text), Some(12345), "{text}");
    }
    for text in [
        "1.000",
        "1.5",
        "1,5",
        "1.71E+12",
        "1e-1",
        "01/02/2024",
        "",
        ",123",
        "99999999999999999999",
    ] {
        assert_eq!(ticks(text), None, "{text}");
    }
    assert_eq!(Key::parse("1,000", Some(b';'), None), None);
    for text in
        ["1970-01-02", "1970/01/02 00:00", "1970-01-02T01:00:00+01:00", "1970-01-02 00:00:00 UTC"]
    {
        assert_eq!(ticks(text), Key::distance("1d").map(|day| day.ticks), "{text}");
    }
}

#[test]
fn a_form_that_names_its_month_needs_no_order() {
    let wanted = "2024-05-01T17:00:00Z".parse().ok();
    for text in [
        "1 May 2024 17:00:00",
        "01.05.2024 17:00",
        "1.5.2024, 19:00:00.000 +02:00",
        "May 1, 2024 5:00 PM",
        "01-MAY-2024 17:00 UTC",
        "01/May/2024:10:00:00 -0700",
        "Wed, 01 May 2024 17:00:00 GMT",
    ] {
        assert_eq!(cells::time(text, None), wanted, "{text}");
    }
    for text in ["01/05/2024", "01.05.24", "31.04.2024", "1 May 20245", "1 May 2024 17:00 CET"] {
        assert_eq!(cells::time(text, None), None, "{text}");
    }
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let log = "time,status,url\n5,200,/a\n6,404,/a\n";
    let urls = "0\t2\t1\t/a (2)\n";
    assert_eq!(run(log, ["10", "0", "--value", "url"]).0, urls);
    assert_eq!(run(log, ["10", "0", "--key", "1", "--value", "3"]).0, urls);
    assert_eq!(run(log, ["1000", "0", "--key", "status"]).0, urls);
    assert_eq!(run(log, ["10", "0", "--value", "status"]).0, "0\t2\t2\t200 (1), 404 (1)\n");
    for name in ["page", "0", "4"] {
        assert!(run(log, ["--key", name]).1.ends_with("a number from 1 to 3"), "{name}");
    }
}

#[test]
fn quotes_hide_delimiters_and_line_ends() {
    let (out, ..) = run("1,\"a,\"\"b\"\"\"\n \n,\n2,\"c\nd\"\n3, \"c d\"\n", ["10", "0"]);
    assert_eq!(out, "0\t3\t3\ta,\"b\" (1), c d (1), c d (1)\n");
    for unclosed in ["1,a\n2,\"b\n3,c\n", "1,a\n2,\"b", "1,a\n2,\"b\n3,c\n4,\"d\"\n"] {
        assert!(run(unclosed, []).1.starts_with("line 2 opens a quote"), "{unclosed}");
    }
}

#[test]
fn text_that_looks_the_same_is_equal_and_other_bytes_are_refused() {
    assert_eq!(run("1,café\n2,cafe\u{301}\n\u{1a}", []).0, "0\t2\t1\tcafé (2)\n");
    assert!(run(b"1,a\n2,caf\xe9", []).1.starts_with("line 2 is not UTF-8"));
    assert!(run(b"1\0,\0a\0\n2,b", []).1.starts_with("line 1 is not UTF-8"));
}
