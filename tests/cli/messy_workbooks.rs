//! Workbooks as people keep them.

use std::fs;
use std::io::Write;

use crate::support::*;

const SHEETS: [&str; 14] = [
    "Codes",
    "Holidays",
    "Limits",
    "Pairs",
    "Settings",
    "Staff",
    "Contracts",
    "Shifts",
    "Demand",
    "Exceptions",
    "Requests",
    "Rules",
    "Patterns",
    "Roster",
];

#[test]
fn layout_case_spaces_separators_and_encodings_change_nothing() {
    let desk = Desk::with_template();
    let clean = desk.json("plan ward --out clean --iterations 3");
    fs::create_dir(desk.path("messy")).unwrap();
    for (index, sheet) in SHEETS.iter().enumerate() {
        let mut rows = vec![vec!["Ward 7, second floor".to_owned()], vec![String::new()]];
        for row in desk.rows(&format!("ward/{sheet}.csv")).into_iter().skip(1) {
            let cell = |text: &String| match text.split('-').collect::<Vec<_>>()[..] {
                [year, month, day] if year == "2027" => format!("{day}.{month}.{year}"),
                _ if *sheet == "Requests" || rows.len() == 2 => format!(" {} ", text.to_uppercase()),
                _ => format!("{text} "),
            };
            let own = if rows.len() == 2 { "Remarks" } else { "a, b" };
            let cells = row.iter().rev().map(cell).chain([own.into()]).collect();
            rows.extend([cells, vec![String::new(), String::new()]]);
        }
        let file = format!("messy/{}.CSV", sheet.to_lowercase());
        desk.write_rows(&file, &rows, b";\t,"[index % 3]);
        let text = desk.read(&file).replace('\n', "\r\n");
        match index % 2 {
            0 => desk.write(
                &file,
                format!("\u{feff}{}", text.replace('é', "e\u{301}"))
                    .encode_utf16()
                    .flat_map(u16::to_le_bytes)
                    .collect::<Vec<u8>>(),
            ),
            _ => desk.write(&file, text.chars().map(|c| c as u8).collect::<Vec<u8>>()),
        }
    }
    assert_eq!(desk.json("plan messy --out tidy.xlsx --iterations 3")["violations"], clean["violations"]);
    assert_eq!(desk.json("check tidy.xlsx")["violations"], clean["violations"]);
}

#[test]
fn all_mistakes_are_told_at_once_with_their_cells() {
    let desk = Desk::with_template();
    desk.edit("ward/Requests.csv", "Ben,leave,2027-01-08", "Benn,leave,08/02/2027");
    desk.edit("ward/Staff.csv", "Dev,Full time", "Dev,Ful time");
    desk.edit("ward/Contracts.csv", "Max hours", "Max huors");
    desk.edit("ward/Shifts.csv", "14:00", "2 ish");
    desk.edit("ward/Patterns.csv", "Night, off, Early", "Nihgt, off, Early");
    desk.edit("ward/Roster.csv", "Hugo,", "Hugo,X");
    desk.run("plan ward --out jan")
        .ends(2)
        .says("Requests!A3: unknown person `Benn`; did you mean `Ben`?")
        .says("Requests!C3: the date `08/02/2027` is ambiguous: write 2027-02-08 or 2027-08-02")
        .says("Staff!B6: unknown contract `Ful time`; did you mean `Full time`?")
        .says("Contracts!D2: unknown column `Max huors`; did you mean `Max hours`?")
        .says("Shifts!B4: expected a time")
        .says("Patterns!A3: unknown shift `nihgt`; did you mean `Night`?")
        .says("Roster!B10: unknown shift `X`");
}

#[test]
fn a_newer_or_oversized_workbook_is_refused() {
    let desk = Desk::with_template();
    desk.edit("ward/Settings.csv", "Format version,2", "Format version,3");
    desk.run("check ward").ends(2).says("has format version 3");
    desk.run("check sce.txt").ends(2).says("expected an .xlsx or .ods workbook");

    let mut archive = zip::ZipWriter::new(fs::File::create(desk.path("big.xlsx")).unwrap());
    archive.start_file("xl/workbook.xml", zip::write::SimpleFileOptions::default()).unwrap();
    (0..129).for_each(|_| archive.write_all(&[b' '; 1 << 20]).unwrap());
    archive.finish().unwrap();
    desk.run("check big.xlsx").ends(2).says("limit of 128 MB");
}

#[test]
fn a_row_of_totals_is_left_alone() {
    let desk = Desk::with_template();
    desk.json("export ward --out plain.json");
    desk.append("ward/Demand.csv", "Total,9,9,9,9,9,7,7\n");
    desk.run("export ward --out summed.json").ends(0).says("(`Total`)");
    assert_eq!(desk.read("summed.json"), desk.read("plain.json"));
}
