use crate::support::*;

#[test]
fn each_mistake_names_its_place_and_its_cause() {
    for (file, from, to, message) in [
        (
            "week0.txt",
            "Day Charge",
            "Dya Charge",
            "week0.txt:5: unknown shift type `Dya`; did you mean `Day`?",
        ),
        ("week0.txt", "A Any Wed", "A Any Wde", "week0.txt:11: unknown day `Wde`; did you mean `Wed`?"),
        (
            "week0.txt",
            "A Any",
            "Quentin Any",
            "week0.txt:11: unknown nurse `Quentin`; expected one of A, B, C, D",
        ),
        (
            "week0.txt",
            "(1,1)",
            "(2,1)",
            "week0.txt:5: the minimum 2 of Day Charge on Monday is above its optimal cover 1",
        ),
        (
            "week0.txt",
            "(1,1)",
            "(1,x)",
            "week0.txt:5: expected a whole number from 0 to 100000 for `optimal`, found `x`",
        ),
        (
            "week0.txt",
            "(1,1) ",
            "",
            "week0.txt:5: expected a shift type, a skill and seven `(min,opt)`, found `Day",
        ),
        (
            "week0.txt",
            "tiny",
            "other",
            "week0.txt:2: this file is of scenario `other`, but the scenario file is `tiny`",
        ),
        ("week0.txt", "Night Charge", "Day Charge", "week0.txt:7: duplicate requirement for Day Charge"),
        ("week0.txt", "= 2", "= 3", "week0.txt:10: SHIFT_OFF_REQUESTS announces 3 lines, but 2 follow"),
        (
            "his.txt",
            "0 tiny",
            "2 tiny",
            "his.txt:2: week 2 is past the horizon: the scenario has weeks 0 to 1",
        ),
        ("his.txt", "D 0 0 None 0 0 1", "", "his.txt:4: the history of nurse `D` is missing"),
        ("his.txt", "D 0", "A 0", "his.txt:8: duplicate nurse `A`"),
        ("his.txt", "Night 2 3 0", "Night 4 3 0", "his.txt:6: the streaks of `B` contradict each other"),
        ("sce.txt", "B FullTime", "A FullTime", "sce.txt:23: duplicate nurse `A`"),
        (
            "sce.txt",
            "D PartTime",
            "D Parttime",
            "sce.txt:25: unknown contract `Parttime`; did you mean `PartTime`?",
        ),
        (
            "sce.txt",
            "(8,10)",
            "(11,10)",
            "sce.txt:18: the minimum 11 of assignments of `FullTime` is above its maximum 10",
        ),
        ("sce.txt", "WEEKS = 2", "WEEKS = 999", "sce.txt:3: expected 1 to 104 weeks"),
        ("sce.txt", "CONTRACTS", "CONTRAKTS", "sce.txt:17: expected `CONTRACTS`, found `CONTRAKTS = 2`"),
    ] {
        let desk = Desk::new();
        desk.edit(file, from, to);
        desk.run(TINY_WEEK).ends(2).says(message);
        assert!(!desk.has("sol.txt"));
    }
}

#[test]
fn mistakes_in_json_and_xml_have_lines_too() {
    let desk = Desk::new();
    for (format, from, to) in [("json", "\"Late\"", "\"Lat\""), ("xml", ">Late<", ">Lat<")] {
        let flags = desk.run(&format!("generate --nurses 4 --weeks 1 --format {format} --outDir .")).stdout;
        let file = format!("weeks/ward4-0.{format}");
        let line = 1 + desk.read(&file).lines().position(|line| line.contains(from)).unwrap();
        desk.edit(&file, from, to);
        desk.run(&format!("validate {flags}"))
            .ends(2)
            .says(&format!("{file}:{line}: unknown shift type `Lat`; did you mean `Late`?"));
        desk.write(&file, &desk.read(&file)[..300]);
        desk.run(&format!("validate {flags}")).ends(2).says(&format!("invalid {}", format.to_uppercase()));
    }
}

#[test]
fn wrong_usage_is_refused_before_any_work() {
    let desk = Desk::new();
    for (line, message) in [
        (TINY_WEEK.replace("his.txt", "week1.txt"), "expected a history file, found a week file"),
        (TINY_WEEK.replace("sce.txt", "gone.txt"), "gone.txt: cannot be read"),
        (TINY_WEEK.replace("sol.txt", "week0.txt"), "would be overwritten"),
        (TINY_WEEK.replace("sol.txt", "."), "cannot be written"),
        (format!("{TINY_WEEK} --method lafo"), "`lafo` is a static method"),
        (
            format!("{TINY_WEEK} --method best"),
            "expected one of lookahead, extended-ip, basic-ip, local-search",
        ),
        (format!("{TINY_WEEK} --method extended-ip --param s8=-1"), "expected 0 to 1000 for `s8`"),
        (format!("{TINY_WEEK} --param s8=1"), "`lookahead` has no parameter `s8`"),
        (format!("{TINY_WEEK} --timeout NaN"), "seconds above 0"),
        (format!("{TINY_WEEK} --start 2027-01-05"), "weeks start on Monday, such as 2027-01-04"),
        (format!("simulate {TINY} week0.txt --outDir out"), "3 week files are given, but the horizon has 2"),
        (format!("static {} --outDir out", TINY.replace(" week1.txt", "")), "expected all 2 week files"),
        (format!("static {TINY} --outDir out --model m1"), "go with --method mip"),
        (format!("validate {TINY} --sols his.txt"), "expected 2 solution files"),
    ] {
        desk.run(&line).ends(2).says(message);
    }
    assert!(desk.read("week0.txt").starts_with("WEEK_DATA") && !desk.has("out") && !desk.has("sol.txt"));
}

#[test]
fn the_way_a_file_was_saved_changes_nothing() {
    let solve = |save: &dyn Fn(String) -> Vec<u8>| {
        let desk = Desk::new();
        for file in ["sce.txt", "his.txt", "week0.txt"] {
            desk.write(file, save(desk.read(file).replace("\nA ", "\nZoé ")));
        }
        desk.run(&format!("{TINY_WEEK} --iterations 2")).ends(0);
        desk.read("sol.txt")
    };
    let clean = solve(&|text| text.into());
    assert!(clean.contains("Zoé"));
    let lower = ["SCENARIO", "NURSES", "NURSE_HISTORY", "WEEK_DATA", "REQUIREMENTS", "None", "Any", "Wed"];
    let saves: [&dyn Fn(String) -> Vec<u8>; 5] = [
        &|text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        &|text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        &|text| text.chars().map(|c| c as u8).collect(),
        &|text| format!("\n{}", text.replace(' ', "\t").replace(',', ", ").replace('\n', " \n\n")).into(),
        &|text| {
            lower
                .iter()
                .fold(text, |text, word| text.replace(word, &word.to_lowercase()))
                .replace("Sat", "SATURDAY")
                .into()
        },
    ];
    for save in saves {
        assert_eq!(solve(save), clean);
    }
}

#[test]
fn a_damaged_or_foreign_custom_file_is_a_warning() {
    let desk = Desk::new();
    let line = format!("{TINY_WEEK} --iterations 2");
    desk.run(&format!("{line} --cusOut of-next-week")).ends(0);
    let without = desk.read("sol.txt");
    desk.write("damaged", "{\"version\": 1, ");
    for custom in ["damaged", "missing", "of-next-week"] {
        desk.run(&format!("{line} --cusIn {custom}")).ends(0).says(&format!("warning: {custom}"));
        assert_eq!(desk.read("sol.txt"), without);
    }
}
