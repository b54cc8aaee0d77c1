//! What is written back is still the user's.

use std::fs::{self, File};
use std::io::{Write, read_to_string};

use calamine::{Data, Reader, SheetVisible, Xlsx, open_workbook};
use itertools::Itertools;
use rust_xlsxwriter::{Chart, ChartType, ExcelDateTime, Format, Note, Table, Workbook, XlsxError};
use zip::write::SimpleFileOptions;

use crate::support::*;

const SHEETS: [(&str, &str); 5] = [
    ("Settings", "Setting,Value\nStart,2027-01-04\nEnd,2027-01-10\n"),
    ("Staff", "Name,Contract\nAnn,A\nBob,A\n"),
    ("Contracts", "Contract\nA\n"),
    ("Shifts", "Shift,Start,End\nNight,21:00,07:00\n"),
    ("Demand", "Shift,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nNight,1,0,0,0,0,0,0\n"),
];

/// Two people and a week, in the folder `ward`.
pub fn small_ward() -> Desk {
    let desk = Desk::new();
    fs::create_dir(desk.path("ward")).unwrap();
    SHEETS.iter().for_each(|(name, text)| desk.write(&format!("ward/{name}.csv"), text));
    desk
}

/// The same as `ward.xlsx`, with a hidden column and a hidden sheet of the user's own.
fn write_xlsx(desk: &Desk) -> Result<(), XlsxError> {
    let mut workbook = Workbook::new();
    for (name, text) in SHEETS {
        workbook.add_worksheet().set_name(name)?.write_row_matrix(
            0,
            0,
            text.lines().map(|line| line.split(',')),
        )?;
    }
    let staff = workbook.worksheet_from_name("Staff")?;
    staff.write(0, 2, "Salary")?.write_column(1, 2, [30_000, 32_000])?.set_column_hidden(2)?;
    staff.insert_note(1, 0, &Note::new("Prefers nights"))?;
    let pay = workbook.add_worksheet().set_name("Pay")?.set_very_hidden(true);
    let shown_as = |code| Format::new().set_num_format(code);
    pay.write_with_format(
        0,
        0,
        &ExcelDateTime::parse_from_str("2027-01-05 14:30")?,
        &shown_as("d mmm h:mm"),
    )?;
    pay.write(0, 1, true)?.write_with_format(0, 2, 1.5625, &shown_as("[h]:mm"))?;
    pay.write_with_format(0, 3, 1, &shown_as("h:mm"))?.merge_range(1, 0, 1, 1, "both", &Format::new())?;
    pay.write_dynamic_array_formula(2, 0, 3, 0, "SORT(Staff!C2:C3)")?.write_formula(2, 1, "Rate*2")?;
    let mut chart = Chart::new(ChartType::Column);
    chart.add_series().set_values("Staff!$C$2:$C$3");
    pay.add_table(5, 0, 7, 1, &Table::new())?.insert_chart(9, 0, &chart)?;
    workbook.define_name("Rate", "=Staff!$C$2")?.save(desk.path("ward.xlsx"))
}

/// The same as `ward.ods`, with a night that ends at 24:00, and these rows in a hidden sheet `Pay`.
fn write_ods(desk: &Desk, pay: &str) {
    let cell = |text: &str| match text {
        "07:00" => r#"<table:table-cell office:value-type="time" office:time-value="PT24H00M00S"/>"#.into(),
        _ => format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>"),
    };
    let row =
        |line: &str| format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).join(""));
    let table = |(name, text): (&str, &str)| {
        format!(r#"<table:table table:name="{name}">{}</table:table>"#, text.lines().map(row).join(""))
    };
    let content = format!(
        r#"<office:document-content>
        <style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>
        {}<table:table table:name="Pay" table:style-name="ta2">{pay}</table:table></office:document-content>"#,
        SHEETS.map(table).concat()
    );
    let mut archive = zip::ZipWriter::new(File::create(desk.path("ward.ods")).unwrap());
    archive.start_file("content.xml", SimpleFileOptions::default()).unwrap();
    archive.write_all(content.as_bytes()).unwrap();
    archive.finish().unwrap();
}

fn part(desk: &Desk, file: &str, name: &str) -> String {
    let mut archive = zip::ZipArchive::new(File::open(desk.path(file)).unwrap()).unwrap();
    read_to_string(archive.by_name(name).unwrap()).unwrap()
}

fn files(desk: &Desk, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(desk.path(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).sorted().collect()
}

#[test]
fn the_users_own_parts_of_an_xlsx_file_come_back_byte_for_byte() {
    let desk = Desk::new();
    write_xlsx(&desk).unwrap();
    desk.json("plan ward.xlsx --out first.xlsx --iterations 1");
    desk.json("plan first.xlsx --next --out second.xlsx --iterations 1");
    desk.json("check second.xlsx");
    for name in
        ["worksheets/sheet2", "worksheets/sheet6", "charts/chart1", "comments1", "tables/table1", "metadata"]
    {
        let name = format!("xl/{name}.xml");
        assert_eq!(part(&desk, "second.xlsx", &name), part(&desk, "ward.xlsx", &name), "{name}");
    }
    let list = part(&desk, "second.xlsx", "xl/workbook.xml");
    assert!(list.contains(r#"state="veryHidden""#) && list.contains(r#"name="Rate">Staff!$C$2<"#), "{list}");
}

#[test]
fn csv_files_get_every_value_in_full_and_a_note_on_the_rest() {
    let desk = Desk::new();
    write_xlsx(&desk).unwrap();
    desk.run("plan ward.xlsx --out out --iterations 1")
        .ends(0)
        .says("The formulas in `Pay` were written as their last results.")
        .says("Hidden sheets are files like any other: `Pay`.");
    assert!(desk.read("out/Pay.csv").contains("2027-01-05 14:30,TRUE,37:30,24:00\nboth,both,,\n"));
}

#[test]
fn an_ods_file_keeps_its_values_and_what_is_hidden() {
    let desk = Desk::new();
    write_ods(
        &desk,
        r#"<table:table-column table:number-columns-repeated="2"/><table:table-column table:visibility="collapse"/>
        <table:table-row><table:table-cell table:number-columns-spanned="2"><office:annotation><text:p>no</text:p>
        </office:annotation><text:p>a<text:s text:c="2"/>&amp;</text:p><text:p>b</text:p></table:table-cell>
        <table:covered-table-cell/><table:table-cell office:value-type="boolean" office:boolean-value="true"/>
        <table:table-cell table:formula="of:=1+1" office:value-type="float" office:value="2"/></table:table-row>
        <table:table-row table:number-rows-repeated="1048575">
        <table:table-cell table:number-columns-repeated="16384"/></table:table-row>"#,
    );
    desk.run("plan ward.ods --out out.xlsx --iterations 1").ends(0).says("The formulas in `Pay`");
    let mut workbook: Xlsx<_> = open_workbook(desk.path("out.xlsx")).unwrap();
    let index = workbook.sheet_names().iter().position(|name| name == "Pay").unwrap();
    assert_eq!(workbook.sheets_metadata()[index].visible, SheetVisible::Hidden);
    let cells = workbook.worksheet_range("Pay").unwrap().cells().map(|cell| cell.2.clone()).collect_vec();
    assert_eq!(cells, [Data::String("a  &\nb".into()), Data::Empty, Data::Bool(true), Data::Float(2.0)]);
    let xml = part(&desk, "out.xlsx", &format!("xl/worksheets/sheet{}.xml", index + 1));
    assert!(xml.contains(r#"<mergeCell ref="A1:B1"/>"#) && xml.contains(r#"hidden="1""#), "{xml}");
    desk.json("plan out.xlsx --out out --iterations 1");
    assert!(desk.read("out/Shifts.csv").contains("Night,21:00,24:00"));
}

#[cfg(target_os = "linux")]
#[test]
fn an_ods_file_past_the_limits_is_refused_within_512_mb() {
    let block = |rows: u32, columns: u32, text: &str| {
        format!(
            r#"<table:table-row table:number-rows-repeated="{rows}">
            <table:table-cell table:number-columns-repeated="{columns}">{text}</table:table-cell></table:table-row>"#
        )
    };
    let (short, long) = ("<text:p>x</text:p>", format!("<text:p>{}</text:p>", "x".repeat(9999)));
    let desk = Desk::new();
    for pay in
        [block(100_000, 200, "") + &block(1, 200, short), block(4100, 1025, short), block(999, 999, &long)]
    {
        write_ods(&desk, &pay);
        let mut shell = desk.command("sh", "-c");
        reply(shell.args([r#"ulimit -v 524288; "$0" check ward.ods"#, WARDPLAN]))
            .ends(2)
            .says("past the limit of");
    }
}

#[test]
fn a_stale_sheet_is_set_aside_and_not_lost() {
    let desk = small_ward();
    desk.json("plan ward --out out --iterations 1");
    let leave = "Name,Request,From\nAnn,leave,2027-01-04\nBob,leave,2027-01-04\n";
    fs::rename(desk.path("out/Staff.csv"), desk.path("out/staff.CSV")).unwrap();
    for name in ["out/Requests.csv.old", "out/Requests.csv.old2"] {
        desk.write("out/Requests.csv", leave);
        desk.run("plan ward --out out --iterations 1").ends(0).says(&format!("it was renamed to {name}."));
        assert_eq!(desk.read(name), leave);
        desk.json("check out");
    }
    assert_eq!(files(&desk, "out").iter().filter(|name| name.eq_ignore_ascii_case("staff.csv")).count(), 1);
}

#[test]
fn a_folder_of_unrelated_csv_files_is_left_alone() {
    let desk = small_ward();
    fs::create_dir(desk.path("out")).unwrap();
    desk.write("out/Budget.csv", "1,2\n");
    desk.run("plan ward --out out --iterations 1").ends(2).says("Budget.csv: would be read as a sheet");
    assert_eq!(files(&desk, "out"), ["Budget.csv"]);
}

#[cfg(unix)]
#[test]
fn names_that_excel_or_windows_refuses_are_changed_with_a_note() {
    let desk = small_ward();
    for name in
        ["Notes from the January staff meeting", "Notes from the January staff meal", "Aux", "a?", "a*"]
    {
        desk.write(&format!("ward/{name}.csv"), name);
    }
    desk.run("plan ward --out out.xlsx --iterations 1")
        .ends(0)
        .says("so it is now `Notes from the January st (2)`");
    desk.json("check out.xlsx");
    desk.run("plan ward --out out --iterations 1")
        .ends(0)
        .says("The sheet `Aux` was written as out/Aux_.csv.");
    assert!(desk.read("out/a_.csv").contains("a*") && desk.read("out/a_ (2).csv").contains("a?"));
}

#[test]
fn a_text_too_long_for_excel_is_refused_with_its_cell() {
    let desk = small_ward();
    desk.write("ward/Notes.csv", format!("a\n{}\n", "x".repeat(40_000)));
    desk.run("plan ward --out out.xlsx --timeout 600").ends(2).says("out.xlsx: cannot be written: Notes!A2");
}

#[test]
fn an_output_that_excel_has_open_is_pointed_out() {
    let desk = small_ward();
    desk.write("~$out.xlsx", "");
    desk.run("plan ward --out out.xlsx --iterations 1").ends(0).says("out.xlsx seems to be open in Excel.");
}

/// Linux holds a running program as Windows holds an open workbook.
#[cfg(target_os = "linux")]
#[test]
fn an_output_that_is_held_is_refused_in_plain_words() {
    for held in ["out.xlsx", "out.html"] {
        let desk = small_ward();
        reply(&mut desk.command("cp", &format!("/bin/sh {held}"))).ends(0);
        let mut holder =
            desk.command(desk.path(held), "").stdin(std::process::Stdio::piped()).spawn().unwrap();
        let reply = desk.run("plan ward --out out.xlsx --html out.html --iterations 1");
        holder.wait().unwrap();
        reply.ends(2).says(&format!("{held}: is open in another program"));
    }
}
