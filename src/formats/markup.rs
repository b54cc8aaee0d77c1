//! JSON and XML, parsed into a tree that remembers its lines.

use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::tree::Node;
use super::{LONGEST_NAME, Mistake, Parsed, limit_values};

const DEEPEST: usize = 32;
/// The namespace of attributes that are meant for a validator of XML.
const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// Finds the line of a position in a text.
struct Lines(Vec<usize>);

impl Lines {
    fn new(source: &str) -> Self {
        Self(source.match_indices('\n').map(|(position, _)| position).collect())
    }

    fn at(&self, position: usize) -> usize {
        self.0.partition_point(|&end| end < position) + 1
    }
}

fn too_deep(line: usize) -> Mistake {
    Mistake::new(line, format_args!("nested deeper than the limit of {DEEPEST} levels"))
}

/// Items of an array are named after it.
pub fn from_json(source: &str) -> Parsed<Node> {
    fn convert(name: &str, value: &RawValue, depth: usize, line_of: &dyn Fn(&str) -> usize) -> Parsed<Node> {
        let (text, line) = (value.get(), line_of(value.get()));
        let invalid = |cause: serde_json::Error| Mistake::new(line, format_args!("invalid JSON: {cause}"));
        let child = |name: &str, value| convert(name, value, depth + 1, line_of);
        let children: Parsed<Vec<Node>> = match text.as_bytes()[0] {
            _ if depth > DEEPEST => return Err(too_deep(line)),
            b'{' => {
                let Members(members) = serde_json::from_str(text).map_err(invalid)?;
                members.into_iter().map(|(key, value)| child(&key, value)).collect()
            }
            b'[' => {
                let items: Vec<&RawValue> = serde_json::from_str(text).map_err(invalid)?;
                // Each item holds a copy of the name.
                let name = if name.len() <= LONGEST_NAME { name } else { "" };
                items.into_iter().map(|item| child(name, item)).collect()
            }
            b'"' => {
                return Ok(Node::leaf(name, line, &serde_json::from_str::<String>(text).map_err(invalid)?));
            }
            b'n' => Ok(Vec::new()),
            _ => return Ok(Node::leaf(name, line, text)),
        };
        Ok(Node::branch(name, line, children?))
    }
    limit_values(source, |line| line.matches([',', '[', '{']).count())?;
    let root: &RawValue = serde_json::from_str(source)
        .map_err(|cause| Mistake::new(cause.line(), format_args!("invalid JSON: {cause}")))?;
    let lines = Lines::new(source);
    // A raw value borrows from the source, so its address gives its position.
    convert("", root, 0, &|text| lines.at(text.as_ptr().addr() - source.as_ptr().addr()))
}

/// An object's members with repeated keys kept, which a map would silently drop.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

/// Attributes become children, ahead of the elements.
pub fn from_xml(source: &str) -> Parsed<Node> {
    fn convert(element: roxmltree::Node, line_of: &dyn Fn(usize) -> usize) -> Node {
        let line = line_of(element.range().start);
        let text: String =
            element.children().filter(|child| child.is_text()).filter_map(|child| child.text()).collect();
        let attributes = element
            .attributes()
            .filter(|attribute| attribute.namespace() != Some(SCHEMA_INSTANCE))
            .map(|attribute| Node::leaf(attribute.name(), line, attribute.value()));
        let elements =
            element.children().filter(|child| child.is_element()).map(|child| convert(child, line_of));
        Node {
            children: attributes.chain(elements).collect(),
            ..Node::leaf(element.tag_name().name(), line, &text)
        }
    }
    limit_values(source, |line| line.matches(['<', '=']).count() - line.matches("</").count())?;
    let lines = Lines::new(source);
    // A declaration must come first, but people leave blank lines above it.
    let indent = source.len() - source.trim_start().len();
    if let Some(position) = xml_too_deep_at(source) {
        return Err(too_deep(lines.at(position)));
    }
    let document = roxmltree::Document::parse(&source[indent..]).map_err(|cause| {
        let line = match cause {
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                lines.at(source.len())
            }
            _ => lines.at(indent) + cause.pos().row as usize - 1,
        };
        Mistake::new(line, format_args!("invalid XML: {cause}"))
    })?;
    Ok(convert(document.root_element(), &|position| lines.at(indent + position)))
}

/// The tree parser recurses, so the depth is checked first, by a tokenizer that does not.
fn xml_too_deep_at(source: &str) -> Option<usize> {
    use xmlparser::{ElementEnd, Token, Tokenizer};
    let mut depth = 0_usize;
    let trimmed = source.trim_start();
    Tokenizer::from(trimmed).map_while(Result::ok).find_map(|token| {
        match token {
            Token::ElementEnd { end: ElementEnd::Open, .. } => depth += 1,
            Token::ElementEnd { end: ElementEnd::Close(..), .. } => depth = depth.saturating_sub(1),
            _ => {}
        }
        (depth > DEEPEST).then(|| source.len() - trimmed.len() + token.span().start())
    })
}
