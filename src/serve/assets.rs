//! The page with its scripts and styles, which are part of the program.

pub const PAGE: &str = include_str!("assets/index.html");

macro_rules! embedded {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("assets/", $name)))),*]
    };
}

const FILES: &[(&str, &str)] = embedded![
    "answer.js",
    "api.js",
    "blocks.js",
    "contest.js",
    "cursor.js",
    "dialogs.js",
    "dom.js",
    "dragging.js",
    "editing.js",
    "finishing.js",
    "grid.css",
    "grid.js",
    "icon.svg",
    "inspector.js",
    "links.js",
    "lock.svg",
    "main.js",
    "marks.js",
    "page.css",
    "panel.css",
    "panel.js",
    "progress.js",
    "roster.js",
    "sickness.js",
    "start.js",
    "tables.css",
    "tables.js",
    "typing.js",
    "views.js",
    "ward.js",
    "words.js",
];

/// The media type and the text at an address.
pub fn find(address: &str) -> Option<(&'static str, &'static str)> {
    let wanted = address.strip_prefix("/assets/")?;
    let (name, text) = FILES.iter().find(|(name, _)| *name == wanted)?;
    let kind = match name.rsplit_once('.')?.1 {
        "js" => "text/javascript; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        _ => "image/svg+xml",
    };
    Some((kind, text))
}
