//! An XML element whose content stays text until it is asked for, so that what is not edited is not even rewritten.

use std::fmt::{self, Display};

use quick_xml::Reader;
use quick_xml::escape::{escape, partial_escape, unescape};
use quick_xml::events::{BytesStart, Event};

use crate::formats::sheets::Attempt;

/// [`Element::visit`] recurses.
const DEEPEST: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    /// With its prefix, if any.
    name: String,
    attributes: Vec<Attribute>,
    /// Well-formed XML.
    content: String,
}

#[derive(Clone, Debug, PartialEq)]
struct Attribute {
    name: String,
    escaped: String,
}

impl Element {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), attributes: Vec::new(), content: String::new() }
    }

    /// The root of a document. All of it is checked here, so that nothing later can fail.
    pub fn parse(document: &str) -> Attempt<Self> {
        let (mut reader, mut depth) = (Reader::from_str(document), 0);
        loop {
            let event = reader.read_event()?;
            if let Event::Start(tag) | Event::Empty(tag) = &event {
                tag.attributes().try_for_each(|attribute| attribute.map(drop))?;
            }
            match event {
                Event::Start(_) if depth == DEEPEST => return Err("it is nested too deeply".into()),
                Event::Start(_) => depth += 1,
                Event::End(_) => depth -= 1,
                Event::Eof => return Ok(elements(document).next().ok_or("it is cut short")?),
                _ => {}
            }
        }
    }

    /// Without its prefix.
    pub fn name(&self) -> &str {
        self.name.rsplit(':').next().unwrap_or_default()
    }

    pub fn is(&self, name: &str) -> bool {
        self.name() == name
    }

    /// Lets elements without a prefix be added under a root that has one.
    pub fn make_namespace_default(&mut self) {
        if let Some(namespace) =
            self.name.split_once(':').and_then(|cut| self.get(&format!("xmlns:{}", cut.0)))
        {
            self.set("xmlns", namespace);
        }
    }

    pub fn get(&self, name: &str) -> Option<String> {
        let attribute = self.attributes.iter().find(|attribute| attribute.name == name)?;
        Some(unescape(&attribute.escaped).ok()?.into_owned())
    }

    pub fn has(&self, name: &str, value: &str) -> bool {
        self.get(name).as_deref() == Some(value)
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.get(name)?.trim().parse::<u32>().ok().map(|number| number as usize)
    }

    pub fn flag(&self, name: &str) -> bool {
        self.has(name, "1") || self.has(name, "true")
    }

    /// The name of its attribute such as `r:id`, whatever prefix this file uses.
    pub fn link_attribute(&self) -> Option<String> {
        self.attributes.iter().map(|attribute| &attribute.name).find(|name| name.ends_with(":id")).cloned()
    }

    pub fn set(&mut self, name: &str, value: impl Display) {
        let escaped = escape(value.to_string()).into_owned();
        match self.attributes.iter_mut().find(|attribute| attribute.name == name) {
            Some(attribute) => attribute.escaped = escaped,
            None => self.attributes.push(Attribute { name: name.into(), escaped }),
        }
    }

    pub fn with(mut self, name: &str, value: impl Display) -> Self {
        self.set(name, value);
        self
    }

    pub fn unset(&mut self, names: &[&str]) {
        self.attributes.retain(|attribute| !names.contains(&attribute.name.as_str()));
    }

    /// Changes an attribute if it is there.
    pub fn update(&mut self, name: &str, change: impl FnOnce(&str) -> String) {
        let old = self.get(name);
        if let Some(new) = old.as_deref().map(change).filter(|new| Some(new) != old.as_ref()) {
            self.set(name, new);
        }
    }

    pub fn mentions(&self, xml: &str) -> bool {
        self.content.contains(xml)
    }

    /// `None` if it holds elements.
    pub fn text(&self) -> Option<String> {
        let data = self.content.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
        let plain = || unescape(&self.content).ok().filter(|_| !self.content.contains('<'));
        data.map(String::from).or_else(|| Some(plain()?.into_owned()))
    }

    pub fn set_text(&mut self, text: &str) {
        self.content = partial_escape(text).into_owned();
    }

    pub fn update_text(&mut self, change: impl FnOnce(&str) -> String) {
        let old = self.text();
        if let Some(new) = old.as_deref().map(change).filter(|new| Some(new) != old.as_ref()) {
            self.set_text(&new);
        }
    }

    pub fn children(&self) -> Vec<Self> {
        elements(&self.content).collect()
    }

    pub fn child(&self, name: &str) -> Option<Self> {
        elements(&self.content).find(|child| child.is(name))
    }

    /// The children of one child.
    pub fn list(&self, name: &str) -> Vec<Self> {
        self.child(name).map_or_else(Vec::new, |list| list.children())
    }

    pub fn set_children(&mut self, children: impl IntoIterator<Item = Self>) {
        self.content = children.into_iter().map(|child| child.to_string()).collect();
    }

    pub fn holding(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.set_children(children);
        self
    }

    pub fn edit_children(&mut self, change: impl FnOnce(&mut Vec<Self>)) {
        let mut children = self.children();
        change(&mut children);
        self.set_children(children);
    }

    /// Changes every child of that name.
    pub fn edit(&mut self, name: &str, change: impl FnMut(&mut Self)) {
        self.edit_children(|children| children.iter_mut().filter(|child| child.is(name)).for_each(change));
    }

    /// Adds a child unless it is there. The schema fixes the order, so `after` names all that may come before it.
    pub fn require(&mut self, name: &str, after: &[&str]) {
        if self.child(name).is_none() {
            self.edit_children(|children| {
                let last = children.iter().rposition(|child| after.contains(&child.name()));
                children.insert(last.map_or(0, |index| index + 1), Self::new(name));
            });
        }
    }

    /// Changes it and its descendants, from the top down. `change` says whether to go deeper.
    pub fn visit(&mut self, change: &mut impl FnMut(&mut Self) -> bool) {
        if change(self) && self.content.contains('<') {
            let mut children = self.children();
            children.iter_mut().for_each(|child| child.visit(change));
            if !elements(&self.content).zip(&children).all(|(old, new)| old == *new) {
                self.set_children(children);
            }
        }
    }

    fn of(tag: &BytesStart, content: &str) -> Self {
        let attributes = tag.attributes().flatten().map(|attribute| Attribute {
            name: attribute.key.0.into(),
            // It may have stood between apostrophes.
            escaped: attribute.value.replace('"', "&quot;"),
        });
        Self { name: tag.name().0.into(), attributes: attributes.collect(), content: content.into() }
    }
}

/// The outermost elements of a text.
fn elements(xml: &str) -> impl Iterator<Item = Element> {
    let mut reader = Reader::from_str(xml);
    std::iter::from_fn(move || {
        loop {
            match reader.read_event().ok()? {
                Event::Start(tag) => {
                    let span = reader.read_to_end(tag.name()).ok()?;
                    return Some(Element::of(&tag, xml.get(span.start as usize..span.end as usize)?));
                }
                Event::Empty(tag) => return Some(Element::of(&tag, "")),
                Event::Eof => return None,
                _ => {}
            }
        }
    })
}

impl Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "<{}", self.name)?;
        self.attributes
            .iter()
            .try_for_each(|Attribute { name, escaped }| write!(f, r#" {name}="{escaped}""#))?;
        if self.content.is_empty() {
            f.write_str("/>")
        } else {
            write!(f, ">{}</{}>", self.content, self.name)
        }
    }
}
