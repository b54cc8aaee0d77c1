//! The parts of an `.xlsx` archive and the links between them.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};

use encoding_rs::UTF_8;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::xml::Element;
use crate::formats::sheets::Attempt;
use crate::formats::sheets::packed::{self, Archive};

const CONTENT_TYPES: &str = "[Content_Types].xml";
const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";

pub struct Package<'a> {
    archive: Archive<'a>,
    /// The names in the archive, in its order.
    original: Vec<String>,
    /// By part: its new text, or `None` if it was removed.
    changes: BTreeMap<String, Option<String>>,
}

/// What one part says of another.
pub struct Link {
    pub id: String,
    /// The last word of its type, such as `worksheet`.
    pub kind: String,
    pub part: String,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Attempt<Self> {
        let archive = packed::open(bytes)?;
        let original = archive.file_names().map(|name| name.map(String::from)).collect::<Result<_, _>>()?;
        Ok(Self { archive, original, changes: BTreeMap::new() })
    }

    pub fn parts(&self) -> Vec<String> {
        let kept = self.original.iter().filter(|part| !self.changes.contains_key(*part));
        kept.chain(self.changes.iter().filter(|change| change.1.is_some()).map(|change| change.0))
            .cloned()
            .collect()
    }

    pub fn has(&self, part: &str) -> bool {
        let part = self.spelt(part);
        self.changes.get(&part).map_or(self.original.contains(&part), Option::is_some)
    }

    pub fn text(&mut self, part: &str) -> Attempt<String> {
        let part = self.spelt(part);
        if let Some(Some(text)) = self.changes.get(&part) {
            return Ok(text.clone());
        }
        let mut bytes = Vec::new();
        self.archive
            .by_name(&part)
            .map_err(|_| format!("its part {part} is missing"))?
            .read_to_end(&mut bytes)?;
        // A byte-order mark selects UTF-16, the only other encoding that a package may use.
        match UTF_8.decode(&bytes) {
            (text, _, false) => Ok(text.into_owned()),
            _ => Err(format!("its part {part} is not valid UTF-8").into()),
        }
    }

    pub fn read(&mut self, part: &str) -> Attempt<Element> {
        let root = Element::parse(&self.text(part)?);
        let mut root = root.map_err(|cause| format!("its part {part} is damaged: {cause}"))?;
        if ["worksheet", "workbook", "styleSheet", "table", "Types", "Relationships"].contains(&root.name()) {
            root.make_namespace_default();
        }
        Ok(root)
    }

    pub fn put(&mut self, part: &str, root: &Element) {
        self.changes.insert(self.spelt(part), Some(format!("{DECLARATION}{root}")));
    }

    /// A part that comes out the same is not rewritten.
    pub fn edit(&mut self, part: &str, change: impl FnOnce(&mut Element)) -> Attempt<()> {
        let before = self.read(part)?;
        let mut root = before.clone();
        change(&mut root);
        if root != before {
            self.put(part, &root);
        }
        Ok(())
    }

    /// The links from a part to other parts. The package's own are those from the empty name.
    pub fn links(&mut self, from: &str) -> Attempt<Vec<Link>> {
        if !self.has(&links_part(from)) {
            return Ok(Vec::new());
        }
        let entries = self.read(&links_part(from))?.children();
        let inner = entries.iter().filter(|entry| !entry.has("TargetMode", "External"));
        Ok(inner.filter_map(|entry| link(from, entry)).collect())
    }

    pub fn linked(&mut self, from: &str, kind: &str) -> Attempt<Vec<String>> {
        Ok(self.links(from)?.into_iter().filter(|link| link.kind == kind).map(|link| link.part).collect())
    }

    /// Adds a part, such as a `worksheet`, beside the workbook's and with a link from it.
    pub fn add(&mut self, workbook: &str, kind: &str, root: &Element) -> Attempt<Link> {
        let links = self.links(workbook)?;
        let file = |number: usize| match kind {
            "worksheet" => format!("worksheets/sheet{number}.xml"),
            _ if number == 1 => format!("{kind}.xml"),
            _ => format!("{kind}{number}.xml"),
        };
        let target = (1..).map(file).find(|target| !self.has(&resolve(workbook, target))).unwrap_or_default();
        let id =
            (1..).map(|number| format!("rId{number}")).find(|id| links.iter().all(|link| link.id != *id));
        let link = Link { id: id.unwrap_or_default(), kind: kind.into(), part: resolve(workbook, &target) };
        self.edit(&links_part(workbook), |root| {
            root.edit_children(|entries| {
                // Strict and transitional files name the types differently.
                let types = entries.iter().filter_map(|entry| entry.get("Type"));
                let base = types.filter_map(|name| name.strip_suffix("worksheet").map(String::from)).next();
                let entry = Element::new("Relationship").with("Id", &link.id).with("Target", &target);
                entries.push(entry.with("Type", base.unwrap_or_default() + kind));
            })
        })?;
        self.put(&link.part, root);
        self.declare(&link.part, kind)?;
        Ok(link)
    }

    /// States what a part holds, such as `worksheet`.
    pub fn declare(&mut self, part: &str, kind: &str) -> Attempt<()> {
        let content_type = format!("application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml");
        self.edit(CONTENT_TYPES, |types| {
            if !types
                .children()
                .iter()
                .any(|entry| declares(entry, part) && entry.has("ContentType", &content_type))
            {
                types.edit_children(|entries| {
                    entries.retain(|entry| !declares(entry, part));
                    let entry = Element::new("Override").with("PartName", format_args!("/{part}"));
                    entries.push(entry.with("ContentType", content_type));
                });
            }
        })
    }

    /// Removes a part, and the link to it.
    pub fn remove(&mut self, from: &str, part: &str) -> Attempt<()> {
        self.changes.insert(self.spelt(part), None);
        self.unlink(part);
        self.edit(CONTENT_TYPES, |types| {
            types.edit_children(|all| all.retain(|entry| !declares(entry, part)))
        })?;
        self.edit(&links_part(from), |root| {
            root.edit_children(|all| {
                all.retain(|entry| link(from, entry).is_none_or(|link| link.part != part))
            })
        })
    }

    /// Drops all the links from a part.
    pub fn unlink(&mut self, from: &str) {
        self.changes.insert(self.spelt(&links_part(from)), None);
    }

    pub fn bytes(mut self) -> Attempt<Vec<u8>> {
        let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
        let write = |writer: &mut ZipWriter<_>, part: &str, text: Option<String>| -> Attempt<()> {
            let Some(text) = text else { return Ok(()) };
            writer.start_file(part, SimpleFileOptions::default())?;
            Ok(writer.write_all(text.as_bytes())?)
        };
        for (index, part) in self.original.iter().enumerate() {
            match self.changes.remove(part) {
                Some(text) => write(&mut writer, part, text)?,
                None => writer.raw_copy_file(self.archive.by_index_raw(index)?)?,
            }
        }
        self.changes.into_iter().try_for_each(|(part, text)| write(&mut writer, &part, text))?;
        Ok(writer.finish()?.into_inner())
    }

    /// The name as the archive has it. Letter case does not count, and some programs write backslashes.
    fn spelt(&self, part: &str) -> String {
        let is_same =
            |name: &&String| name.len() == part.len() && name.replace('\\', "/").eq_ignore_ascii_case(part);
        self.original.iter().find(is_same).map_or(part, String::as_str).into()
    }
}

fn declares(entry: &Element, part: &str) -> bool {
    entry.get("PartName").is_some_and(|name| name.trim_start_matches('/').eq_ignore_ascii_case(part))
}

fn link(from: &str, entry: &Element) -> Option<Link> {
    let kind = entry.get("Type")?.rsplit('/').next()?.into();
    Some(Link { id: entry.get("Id")?, kind, part: resolve(from, &entry.get("Target")?) })
}

fn links_part(from: &str) -> String {
    let (folder, file) = from.split_at(from.rfind('/').map_or(0, |slash| slash + 1));
    format!("{folder}_rels/{file}.rels")
}

fn resolve(from: &str, target: &str) -> String {
    let mut steps: Vec<&str> = if target.starts_with('/') { Vec::new() } else { from.split('/').collect() };
    steps.pop();
    for step in target.split('/') {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            step => steps.push(step),
        }
    }
    steps.join("/")
}
