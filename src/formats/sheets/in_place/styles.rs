//! A file's list of cell formats. Entries are only ever added, and never twice, so that every index stays true and
//! the list does not grow with each run.

use super::package::Package;
use super::xml::Element;
use crate::formats::sheets::{Attempt, Value};

/// The lists of a style sheet, in the schema's order.
const LISTS: [&str; 8] =
    ["numFmts", "fonts", "fills", "borders", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs"];
/// What a list starts with if a file has none.
const DEFAULTS: &str = r#"<styleSheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
    <fonts><font><sz val="11"/><name val="Calibri"/></font></fonts>
    <fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
    <borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/></cellXfs></styleSheet>"#;
/// The ids of number formats below this are built in.
const FIRST_CUSTOM: usize = 164;
/// The properties of a font that Excel expects after its size and colour, in this order.
const TYPEFACE: [&str; 4] = ["name", "family", "charset", "scheme"];

pub struct Styles {
    part: String,
    root: Element,
    /// In the order of `LISTS`.
    lists: [Vec<Element>; 8],
    has_grown: bool,
}

/// A cell format with all that it points to, so that it means the same in any file.
#[derive(Clone)]
pub struct Format {
    entry: Element,
    pub number: NumberFormat,
    font: Element,
    fill: Element,
    border: Element,
}

#[derive(Clone)]
pub enum NumberFormat {
    BuiltIn(usize),
    Custom(String),
}

impl Styles {
    pub fn read(package: &mut Package, workbook: &str) -> Attempt<Self> {
        let defaults = Element::parse(DEFAULTS)?;
        let part = match package.linked(workbook, "styles")?.pop() {
            Some(part) => part,
            None => package.add(workbook, "styles", &defaults)?.part,
        };
        let root = if package.has(&part) { package.read(&part)? } else { defaults.clone() };
        let lists = LISTS
            .map(|name| Some(root.list(name)).filter(|list| !list.is_empty()).unwrap_or(defaults.list(name)));
        Ok(Self { part, root, lists, has_grown: false })
    }

    pub fn write(mut self, package: &mut Package) {
        if !self.has_grown {
            return;
        }
        for (index, entries) in self.lists.iter().enumerate().filter(|list| !list.1.is_empty()) {
            self.root.require(LISTS[index], &LISTS[..index]);
            self.root.edit(LISTS[index], |list| {
                list.set("count", entries.len());
                list.set_children(entries.clone());
            });
        }
        package.put(&self.part, &self.root);
    }

    pub fn format(&self, index: usize) -> Format {
        let entry = self.entry("cellXfs", index);
        let linked = |list, attribute| self.entry(list, entry.number(attribute).unwrap_or(0));
        let id = entry.number("numFmtId").unwrap_or(0);
        let custom = self.lists[0].iter().find(|known| known.number("numFmtId") == Some(id));
        Format {
            number: custom
                .and_then(|known| known.get("formatCode"))
                .map_or(NumberFormat::BuiltIn(id), NumberFormat::Custom),
            font: linked("fonts", "fontId"),
            fill: linked("fills", "fillId"),
            border: linked("borders", "borderId"),
            entry,
        }
    }

    pub fn index_of(&mut self, format: Format) -> usize {
        let entry = (format.entry)
            .with("numFmtId", self.number_id(format.number))
            .with("fontId", self.intern("fonts", format.font))
            .with("fillId", self.intern("fills", format.fill))
            .with("borderId", self.intern("borders", format.border));
        let applied = ["applyNumberFormat", "applyFont", "applyFill", "applyBorder"];
        self.intern("cellXfs", applied.iter().fold(entry, |entry, name| entry.with(name, 1)))
    }

    /// An index that the list does not have stands for its first, as in Excel.
    pub fn entry(&self, list: &str, index: usize) -> Element {
        let entries = &self.lists[position(list)];
        entries.get(index).or(entries.first()).cloned().unwrap_or(Element::new("dxf"))
    }

    /// The index of the entry, which is added if it is new.
    pub fn intern(&mut self, list: &str, entry: Element) -> usize {
        let entries = &mut self.lists[position(list)];
        entries.iter().position(|known| *known == entry).unwrap_or_else(|| {
            self.has_grown = true;
            entries.push(entry);
            entries.len() - 1
        })
    }

    fn number_id(&mut self, number: NumberFormat) -> usize {
        let code = match number {
            NumberFormat::BuiltIn(id) => return id,
            NumberFormat::Custom(code) => code,
        };
        let id = |entry: &Element| entry.number("numFmtId");
        self.lists[0].iter().filter(|known| known.has("formatCode", &code)).find_map(id).unwrap_or_else(
            || {
                let new = self.lists[0].iter().filter_map(id).map(|id| id + 1).fold(FIRST_CUSTOM, usize::max);
                self.intern("numFmts", Element::new("numFmt").with("numFmtId", new).with("formatCode", code));
                new
            },
        )
    }
}

fn position(list: &str) -> usize {
    LISTS.iter().position(|name| *name == list).expect("the list is one of a style sheet")
}

impl Format {
    /// Our format for a cell that had another. The user's typeface, borders and protection stay.
    pub fn over(mut self, theirs: &Self, keeps_size: bool) -> Self {
        if theirs.border.children().iter().any(|side| side.get("style").is_some_and(|style| style != "none"))
        {
            self.border = theirs.border.clone();
        }
        if let Some(protection) = theirs.entry.child("protection") {
            self.entry.edit_children(|children| children.push(protection));
            self.entry.set("applyProtection", 1);
        }
        if let Some(size) = theirs.font.child("sz").filter(|_| keeps_size) {
            self.font.edit("sz", |own| *own = size.clone());
        }
        self.font.edit_children(|properties| {
            properties.retain(|property| !TYPEFACE.contains(&property.name()));
            properties.extend(TYPEFACE.iter().filter_map(|name| theirs.font.child(name)));
        });
        self
    }
}

impl NumberFormat {
    /// Whether the value would be shown, and read again, as what it is.
    pub fn suits(&self, value: &Value) -> bool {
        let letters = self.letters();
        let (is_duration, is_date) = (letters.contains("[h"), letters.contains(['d', 'y']));
        match value {
            Value::Date(_) => is_date,
            Value::Time(_) => letters.contains('h') && !is_duration && !is_date,
            Value::Duration(_) => is_duration,
            Value::Number(_) => !letters.contains(['d', 'y', 'm', 'h', 's', '%']),
            Value::Empty | Value::Text(_) | Value::Unreadable(_) => true,
        }
    }

    /// Its code without literal text, colours and locales. ECMA-376, 18.8.30, lists the built-in ones.
    fn letters(&self) -> String {
        let code = match self {
            Self::BuiltIn(9 | 10) => "0%",
            Self::BuiltIn(14..=17 | 22) => "d-m-y",
            Self::BuiltIn(18..=21) => "h:mm",
            Self::BuiltIn(46) => "[h]:mm:ss",
            Self::BuiltIn(27..=36 | 45 | 47 | 50..=58) => "m",
            Self::BuiltIn(_) => "0",
            Self::Custom(code) => code,
        };
        let (mut letters, code) = (String::new(), code.to_lowercase());
        let mut characters = code.chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '"' => _ = characters.find(|&c| c == '"'),
                '[' if characters.peek() != Some(&'h') => _ = characters.find(|&c| c == ']'),
                '\\' | '_' | '*' => _ = characters.next(),
                _ => letters.push(character),
            }
        }
        letters
    }
}
