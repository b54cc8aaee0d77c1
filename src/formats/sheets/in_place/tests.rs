//! Edits to a workbook that has much of what Excel offers, judged by the XML that comes out.

use std::io::{Cursor, Write};
use std::path::Path;

use chrono::NaiveDate;
use rust_xlsxwriter::{
    Chart, ChartType, ConditionalFormatBlank, DataValidation, Format, FormatBorder, Formula, Note, Sparkline,
    Table, Workbook, XlsxError,
};

use super::package::Package;
use crate::formats::sheets::{Area, Book, Choices, Sheet, Style, Value};

const ROSTER: &str = "xl/worksheets/sheet1.xml";
const PAY: &str = "xl/worksheets/sheet2.xml";

fn rich() -> Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let boxed = Format::new().set_border(FormatBorder::Thick).set_font_name("Arial").set_unlocked();
    let roster = workbook.add_worksheet().set_name("Roster")?;
    roster.write_row(0, 0, ["Name", "Mon", "Tue", "Wed", "Bonus"])?.write_column(1, 0, ["Ann", "Bob"])?;
    roster.write_row_with_format(1, 1, ["E", "L", "N"], &boxed)?.merge_range(2, 1, 2, 3, "leave", &boxed)?;
    roster.write_column(1, 4, [5, 7])?.write_formula(1, 5, "E2*Rate")?.set_column_hidden(4)?;
    roster.insert_note(1, 4, &Note::new("agreed"))?.set_freeze_panes(1, 1)?.set_print_area(0, 0, 2, 5)?;
    roster.add_conditional_format(1, 1, 2, 3, &ConditionalFormatBlank::new())?;
    roster.add_data_validation(1, 1, 2, 3, &DataValidation::new().allow_list_strings(&["E", "L"])?)?;
    let mut chart = Chart::new(ChartType::Column);
    chart.add_series().set_values("Roster!$E$2:$E$3");
    roster.insert_chart(5, 6, &chart)?;
    let pay = workbook.add_worksheet().set_name("Pay")?.set_very_hidden(true);
    pay.write(0, 4, 12.5)?.write_array_formula(0, 0, 1, 0, "Roster!E2:E3*E1")?;
    pay.add_sparkline(3, 4, &Sparkline::new().set_range(("Roster", 1, 4, 2, 4)))?;
    workbook.define_name("Rate", "=Pay!$E$1")?;
    workbook.save_to_buffer()
}

fn read(bytes: &[u8]) -> Book {
    Book::from_bytes(Path::new("ward.xlsx"), bytes.to_vec()).unwrap()
}

fn edited(bytes: &[u8], edit: impl FnOnce(&mut Sheet)) -> Vec<u8> {
    let mut book = read(bytes);
    edit(&mut book.sheets[0]);
    book.to_xlsx().unwrap()
}

fn part(bytes: &[u8], name: &str) -> String {
    Package::open(bytes).unwrap().text(name).unwrap()
}

#[track_caller]
fn assert_has(bytes: &[u8], name: &str, pieces: &[&str]) {
    let text = part(bytes, name);
    pieces.iter().for_each(|piece| assert!(text.contains(piece), "no {piece} in {text}"));
}

/// The file as another program might have saved it.
fn resaved(bytes: &[u8], change: impl Fn(&str, String) -> String) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in Package::open(bytes).unwrap().parts() {
        writer.start_file(&name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(change(&name, part(bytes, &name)).as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn with_rows(rows: &str) -> Vec<u8> {
    let namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    let sheet = format!(r#"<worksheet xmlns="{namespace}"><sheetData>{rows}</sheetData></worksheet>"#);
    resaved(&rich().unwrap(), |name, text| if name == ROSTER { sheet.clone() } else { text })
}

fn date(day: u32) -> Value {
    Value::Date(NaiveDate::from_ymd_opt(2027, 1, day).unwrap())
}

#[test]
fn a_new_value_changes_its_cell_and_nothing_else() {
    let before = rich().unwrap();
    let after = edited(&before, |sheet| sheet.set(1, 2, "=A1 & <b>".into()));
    let parts = Package::open(&before).unwrap().parts();
    let changed: Vec<_> = parts.iter().filter(|name| part(&before, name) != part(&after, name)).collect();
    assert_eq!(changed, [ROSTER]);
    assert_has(&after, ROSTER, &[r#"<c r="C2" s="1" t="inlineStr"><is><t>=A1 &amp; &lt;b&gt;</t></is></c>"#]);
    let others = |bytes| part(bytes, ROSTER).split_once(r#"<c r="D2""#).unwrap().1.to_owned();
    assert_eq!(others(&before), others(&after));
}

#[test]
fn everything_follows_inserted_columns() {
    let after = edited(&rich().unwrap(), |sheet| sheet.insert_columns(4, 2));
    let roster = [
        r#"<c s="1" r="F2"/><c r="G2"><v>5</v></c><c r="H2"><f>G2*Rate</f>"#,
        r#"hidden="1" customWidth="1" min="7" max="7""#,
        r#"<mergeCell ref="B3:D3"/>"#,
        r#"<conditionalFormatting sqref="B2:F3">"#,
        r#"sqref="B2:F3"><formula1>"#,
    ];
    assert_has(&after, ROSTER, &roster);
    assert_has(
        &after,
        PAY,
        &[r#"<f t="array" ref="A1:A2">Roster!G2:G3*E1</f>"#, "Roster!G2:G3</xm:f><xm:sqref>E4<"],
    );
    assert_has(&after, "xl/workbook.xml", &["Roster!$A$1:$H$3", "Pay!$E$1", r#"state="veryHidden""#]);
    assert_has(&after, "xl/charts/chart1.xml", &["Roster!$G$2:$G$3"]);
    assert_has(&after, "xl/drawings/drawing1.xml", &["<xdr:from><xdr:col>8<"]);
    assert_has(&after, "xl/comments1.xml", &[r#"ref="G2""#]);
    assert_has(&after, "xl/drawings/vmlDrawing1.vml", &["<x:Row>1</x:Row><x:Column>6</x:Column>"]);
}

#[test]
fn edits_before_and_after_insertions_land_where_the_sheet_has_them() {
    let mut book = read(&rich().unwrap());
    let sheet = &mut book.sheets[0];
    sheet.set(2, 0, "Cy".into());
    sheet.insert_rows(2, 1);
    sheet.insert_rows(3, 1);
    sheet.insert_columns(1, 1);
    sheet.insert_rows(0, 1);
    sheet.set(3, 2, "N".into());
    let after = book.to_xlsx().unwrap();
    let again = &read(&after).sheets[0];
    assert_eq!((again.get(5, 0), again.get(3, 2)), (&"Cy".into(), &"N".into()));
    assert_eq!((&again.rows, &again.merged), (&book.sheets[0].rows, &book.sheets[0].merged));
    assert_has(&after, ROSTER, &[r#"xSplit="1" ySplit="2""#, r#"<c r="C4" s="1" t="inlineStr">"#]);
    assert_has(&after, PAY, &["Roster!F3:F6*E1"]);
}

#[test]
fn a_merged_area_is_split_only_by_another_value() {
    let same = edited(&rich().unwrap(), |sheet| sheet.set(2, 2, "leave".into()));
    assert_eq!(read(&same).sheets[0].merged, [Area { rows: 2..3, columns: 1..4 }]);
    let other = edited(&same, |sheet| sheet.set(2, 1, "E".into()));
    assert_eq!(read(&other).sheets[0].rows[2][1..4], ["E", "leave", "leave"].map(Value::from));
    assert!(!part(&other, ROSTER).contains("mergeCell"));
}

#[test]
fn a_value_gets_a_number_format_that_suits_it_in_either_epoch() {
    let values = [date(5), Value::Duration(9120), Value::Number(3.0), Value::Time(Default::default())];
    let of_1904 =
        resaved(&rich().unwrap(), |_, text| text.replace("<workbookPr ", r#"<workbookPr date1904="1" "#));
    for mut bytes in [rich().unwrap(), of_1904] {
        for value in &values {
            bytes = edited(&bytes, |sheet| sheet.set(1, 1, value.clone()));
            assert_eq!(read(&bytes).sheets[0].get(1, 1), value);
        }
    }
}

#[test]
fn a_style_keeps_the_users_typeface_and_borders_and_is_listed_once() {
    let paint = |sheet: &mut Sheet| sheet.set_style(1, 1, Style::Duty(0x123456, 0));
    let once = edited(&rich().unwrap(), paint);
    let ours = r#"<color rgb="FF000000"/><name val="Arial"/>"#;
    assert_has(
        &once,
        "xl/styles.xml",
        &["FF123456", ours, r#"<borders count="2">"#, r#"shrinkToFit="1"/><protection locked="0"/>"#],
    );
    assert_eq!(read(&once).sheets[0].get(1, 1), &"E".into());
    assert_eq!(part(&edited(&once, paint), "xl/styles.xml"), part(&once, "xl/styles.xml"));
}

#[test]
fn filled_down_formulas_survive_the_loss_of_their_first_cell_and_an_insertion() {
    let before = with_rows(
        r#"<row><c><f t="shared" si="0" ref="A1:C1">A2+$A2</f><v>1</v></c>
        <c><f t="shared" si="0"/><v>2</v></c><c><f t="shared" si="0"/><v>3</v></c></row>"#,
    );
    let formulas = |bytes: Vec<u8>| read(&bytes).sheets[0].formulas.values().cloned().collect::<Vec<_>>();
    assert_eq!(formulas(edited(&before, |sheet| sheet.set(0, 0, "x".into()))), ["B2+$A2", "C2+$A2"]);
    assert_eq!(formulas(edited(&before, |sheet| sheet.insert_columns(2, 1))), ["A2+$A2", "B2+$A2", "D2+$A2"]);
}

#[test]
fn an_array_formula_gives_way_to_a_value_with_a_note() {
    let rows = r#"<row><c cm="1"><f t="array" ref="A1:B1">{1,2}</f><v>1</v></c><c><v>2</v></c></row>"#;
    let mut book = read(&with_rows(rows));
    book.sheets[0].set(0, 1, 9.into());
    let sheet = &read(&book.to_xlsx().unwrap()).sheets[0];
    assert_eq!((&sheet.rows[0][..], sheet.formulas.len()), (&[1.into(), 9.into()][..], 0));
    assert_eq!(book.losses_in_xlsx(), ["Values have replaced the formulas in Roster!B1."]);
}

#[test]
fn only_the_results_that_depend_on_a_change_are_removed() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_name("Roster").unwrap().add_table(0, 0, 2, 1, &Table::new()).unwrap();
    let outdated =
        ["A2+1", "A3+1", "COUNTA(roster!B:B)", "A3*2", "COUNTA(Duties)", "COUNTA(Table1[Column2])"];
    let current = ["Roster!A2", "B2", "A7&\"Duties\"", "'Duties'!A1"];
    let pay = workbook.add_worksheet();
    pay.write_column(0, 0, outdated.iter().chain(&current).map(|&text| Formula::new(text))).unwrap();
    workbook.define_name("Duties", "=Roster!$B$2:$B$3").unwrap();
    let after = edited(&workbook.save_to_buffer().unwrap(), |sheet| {
        sheet.set(1, 1, "N".into());
        sheet.insert_columns(1, 1);
    });
    let pay = &read(&after).sheets[1];
    let kept: Vec<bool> = pay.rows.iter().map(|row| row[0] == 0.into()).collect();
    assert_eq!((kept, pay.formulas.len()), ([&[false; 6][..], &[true; 4]].concat(), 10));
}

#[test]
fn a_width_is_set_for_one_column_of_a_run() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().set_column_range_width_pixels(0, 3, 140).unwrap();
    let after = edited(&workbook.save_to_buffer().unwrap(), |sheet| sheet.set_width(1, 0.0));
    let runs =
        [r#"width="20" customWidth="1" hidden="1" min="2" max="2""#, r#"customWidth="1" min="3" max="4""#];
    assert_has(&after, ROSTER, &runs);
}

#[test]
fn a_table_lists_its_new_columns_under_their_headings() {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().add_table(0, 0, 2, 1, &Table::new()).unwrap();
    let after = edited(&workbook.save_to_buffer().unwrap(), |sheet| {
        sheet.insert_columns(1, 2);
        sheet.set(0, 1, date(5));
    });
    let columns =
        r#"<tableColumn id="3" name="2027-01-05"/><tableColumn id="4" name="Column"/><tableColumn id="2""#;
    assert_has(&after, "xl/tables/table1.xml", &[r#"<autoFilter ref="A1:D3"/>"#, r#"count="4""#, columns]);
    assert_eq!(
        read(&after).sheets[0].rows[0],
        ["Column1", "2027-01-05", "Column", "Column2"].map(Value::from)
    );
}

#[test]
fn a_sheet_is_added_at_the_end_or_replaced_in_its_place() {
    let mut book = read(&rich().unwrap());
    book.sheets.insert(0, Sheet::new("A & B", vec![vec!["x".into(), date(5)]]));
    book.sheets[1] = Sheet::new("roster", vec![vec![Value::Duration(450)]]);
    book.sheets[0].look.frozen = (1, 0);
    let after = book.to_xlsx().unwrap();
    let again = read(&after).sheets;
    assert_eq!(again.iter().map(|sheet| &sheet.name).collect::<Vec<_>>(), ["Roster", "Pay", "A & B"]);
    assert_eq!((&again[0].rows, &again[2].rows), (&book.sheets[1].rows, &book.sheets[0].rows));
    assert_has(&after, "xl/workbook.xml", &[r#"localSheetId="2">'A &amp; B'!$1:$1<"#]);
    assert_has(&after, "[Content_Types].xml", &["/xl/worksheets/sheet3.xml"]);
    assert_has(&after, "xl/worksheets/sheet3.xml", &[r#"tabSelected="0""#]);
}

#[test]
fn our_heading_and_lists_are_renewed_and_the_users_are_not() {
    let dress = |sheet: &mut Sheet, month: &str, codes: &[&str]| {
        sheet.set(0, 0, month.into());
        sheet.look.frozen = (1, 1);
        sheet.look.heading = Some(month.into());
        sheet.look.choices =
            vec![(1..3, 1..4, Choices::Words(codes.iter().map(|&code| code.into()).collect()))];
        sheet.look.coloured = (1..3, 1..4);
        sheet.look.colours = codes.iter().chain(&[""]).map(|&code| (code.into(), 0xABCDEF, 0)).collect();
    };
    let mut sheet = Sheet::new("Roster", Vec::new());
    dress(&mut sheet, "January", &["E", "L"]);
    let renew = |sheet: &mut Sheet| dress(sheet, "February", &["E", "L", "X"]);
    let ours = edited(&Book::new(vec![sheet]).to_xlsx().unwrap(), renew);
    assert_has(
        &ours,
        ROSTER,
        &["B February</oddHeader>", r#""E,L,X""#, r#"priority="4" operator="equal"><formula>"X"<"#],
    );
    let theirs = part(&edited(&rich().unwrap(), renew), ROSTER);
    assert!(theirs.contains(r#""E,L""#) && !theirs.contains(r#""X""#) && !theirs.contains("oddHeader"));
}

#[test]
fn a_sheet_whose_elements_have_a_prefix_is_edited_too() {
    let prefixed = |text: String| {
        let tags = text.split_once("?>").unwrap().1.replace('<', "<x:").replace("<x:/", "</x:");
        tags.replace("xmlns=", "xmlns:x=")
    };
    let before = resaved(&rich().unwrap(), |name, text| if name == ROSTER { prefixed(text) } else { text });
    let after = edited(&before, |sheet| {
        sheet.insert_columns(1, 1);
        sheet.set(7, 1, "new".into());
    });
    let text = part(&after, ROSTER);
    let document = roxmltree::Document::parse(&text).unwrap();
    let namespace = document.root_element().tag_name().namespace();
    assert!(
        document
            .descendants()
            .filter(|node| node.is_element())
            .all(|node| node.tag_name().namespace() == namespace)
    );
    let sheet = &read(&after).sheets[0];
    assert_eq!((sheet.get(7, 1), &*sheet.formulas[&(1, 6)]), (&"new".into(), "F2*Rate"));
}

#[test]
fn macros_are_left_out_with_a_note() {
    let mut project = tempfile::NamedTempFile::new().unwrap();
    project.write_all(b"macros").unwrap();
    let mut workbook = Workbook::new();
    workbook.add_vba_project(project.path()).unwrap().add_worksheet();
    let book = read(&workbook.save_to_buffer().unwrap());
    let after = book.to_xlsx().unwrap();
    assert!(!super::has_macros(&after) && !part(&after, "[Content_Types].xml").contains("macroEnabled"));
    assert!(!part(&after, "xl/_rels/workbook.xml.rels").contains("vba"));
    assert_eq!(book.losses_in_xlsx(), ["An .xlsx file cannot hold macros, so they are not carried over."]);
}

#[test]
fn a_damaged_part_is_found_before_anything_is_edited() {
    let cut = |name: &str, text: String| if name.contains("chart1") { text[..300].into() } else { text };
    let folder = tempfile::tempdir().unwrap();
    let failure = read(&resaved(&rich().unwrap(), cut)).check_writable(&folder.path().join("out.xlsx"));
    assert!(failure.unwrap_err().to_string().contains("its part xl/charts/chart1.xml is damaged"));
}

#[test]
fn errors_and_formulas_without_a_result_are_not_blanks() {
    let book = read(&with_rows(
        r#"<row><c t="e"><f>#REF!</f><v>#REF!</v></c><c><f>37.5*0.8</f><v/></c><c t="str"><f>""</f><v/></c>
        <c t="b"><v>1</v></c></row>"#,
    ));
    let [error, Value::Unreadable(why), Value::Empty, truth] = &book.sheets[0].rows[0][..] else { panic!() };
    assert_eq!((error, truth), (&Value::Unreadable("the error #REF!".into()), &"TRUE".into()));
    assert!(why.starts_with("a formula with no stored value"));
}
