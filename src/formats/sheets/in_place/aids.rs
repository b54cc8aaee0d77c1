//! Bringing up to date the page heading, drop-downs and colours that a sheet got from us earlier. Each is known by
//! its form, and only grows, so that what the user has made or added stays.

use super::donor::Donor;
use super::references::area_of;
use super::styles::Styles;
use super::xml::Element;

/// How our heading starts: as we write it, and as LibreOffice saves it.
const HEADING_STARTS: [&str; 2] = ["&L&B ", "&L&\"Calibri,Bold\" "];
/// Our colours have a rule for an empty cell.
const BLANK: &str = "\"\"";

pub fn renew(worksheet: &mut Element, donor: &Donor, styles: &mut Styles) {
    if let Some(heading) =
        donor.worksheet.child("headerFooter").and_then(|texts| texts.child("oddHeader")?.text())
    {
        let renewed = |old: &str| if is_our_heading(old) { heading.clone() } else { old.into() };
        worksheet.edit("headerFooter", |texts| texts.edit("oddHeader", |text| text.update_text(renewed)));
    }
    for ours in donor.worksheet.list("dataValidations") {
        worksheet
            .edit("dataValidations", |list| list.edit("dataValidation", |old| renew_choices(old, &ours)));
    }
    if let Some(ours) = donor.worksheet.child("conditionalFormatting") {
        let all = worksheet.children().into_iter().filter(|child| child.is("conditionalFormatting"));
        let rules = all.flat_map(|rules| rules.children());
        let mut priority = rules.filter_map(|rule| rule.number("priority")).max().unwrap_or(0);
        worksheet.edit("conditionalFormatting", |old| {
            for mut rule in missing_colours(old, &ours) {
                priority += 1;
                donor.adopt_rule(&mut rule, styles);
                old.edit_children(|rules| rules.push(rule.with("priority", priority)));
            }
        });
    }
}

fn is_our_heading(text: &str) -> bool {
    let rest = HEADING_STARTS.iter().find_map(|start| text.strip_prefix(start));
    rest.is_some_and(|rest| !rest.replace("&&", "").contains('&'))
}

fn overlap(one: &Element, other: &Element) -> bool {
    let area = |element: &Element| area_of(&element.get("sqref")?);
    area(one).zip(area(other)).is_some_and(|(one, other)| one.overlaps(&other))
}

/// Those of a drop-down that lists them itself.
fn words(validation: &Element) -> Option<Vec<String>> {
    let list = validation.child("formula1")?.text()?;
    Some(list.strip_prefix('"')?.strip_suffix('"')?.split(',').map(String::from).collect())
}

/// Ours lets other text be typed too.
fn renew_choices(old: &mut Element, ours: &Element) {
    let has_grown =
        words(old).zip(words(ours)).is_some_and(|(old, new)| old.iter().all(|word| new.contains(word)));
    if let Some(list) =
        ours.child("formula1").filter(|_| has_grown && overlap(old, ours) && !old.flag("showErrorMessage"))
    {
        old.edit("formula1", |words| *words = list.clone());
    }
}

/// The rules for the codes that are new, if the old rules are ours.
fn missing_colours(old: &Element, ours: &Element) -> Vec<Element> {
    let text = |rule: &Element| rule.child("formula")?.text().filter(|_| rule.has("type", "cellIs"));
    let known: Vec<String> = old.children().iter().filter_map(text).collect();
    let are_ours = overlap(old, ours) && known.iter().any(|text| text == BLANK);
    let is_missing = |rule: &Element| are_ours && text(rule).is_some_and(|text| !known.contains(&text));
    ours.children().into_iter().filter(is_missing).collect()
}
