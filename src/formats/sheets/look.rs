//! How a sheet is to look in an `.xlsx` file.

use std::collections::HashMap;
use std::ops::Range;

use super::grid::{Axis, Insertion};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Style {
    Note,
    Header,
    /// The header of a day in the roster.
    Day {
        is_weekend: bool,
        is_past: bool,
    },
    /// A cell of the roster, with its fill and its ink.
    Duty(u32, u32),
    /// A figure that is written anew each time, and whether it falls short.
    Figure {
        is_short: bool,
    },
}

/// A drop-down list. Other text can still be typed.
#[derive(Clone)]
pub enum Choices {
    Words(Vec<String>),
    /// A range, such as `Staff!$A$3:$A$500`.
    Cells(String),
}

#[derive(Clone, Default)]
pub struct Look {
    pub styles: HashMap<(usize, usize), Style>,
    /// The rows and columns that stay in view, and are printed on every page.
    pub frozen: (usize, usize),
    /// By column, in characters; 0 hides it. Others fit their text.
    pub widths: HashMap<usize, f64>,
    /// With their rows and columns.
    pub choices: Vec<(Range<usize>, Range<usize>, Choices)>,
    /// In these rows and columns, the fill and the ink that follow each text as it is typed.
    pub coloured: (Range<usize>, Range<usize>),
    pub colours: Vec<(String, u32, u32)>,
    /// The heading of printed pages. A workbook opens on the sheet that has one.
    pub heading: Option<String>,
}

impl Look {
    pub(super) fn make_way(&mut self, insertion: Insertion) {
        let move_area = |rows: &mut Range<usize>, columns: &mut Range<usize>| {
            (*rows, *columns) = (insertion.range(Axis::Rows, rows), insertion.range(Axis::Columns, columns));
        };
        insertion.rekey(&mut self.styles);
        let widths = self.widths.drain();
        self.widths = widths.map(|(column, width)| (insertion.index(Axis::Columns, column), width)).collect();
        self.choices.iter_mut().for_each(|(rows, columns, _)| move_area(rows, columns));
        move_area(&mut self.coloured.0, &mut self.coloured.1);
        let (mut rows, mut columns) = (0..self.frozen.0, 0..self.frozen.1);
        move_area(&mut rows, &mut columns);
        self.frozen = (rows.end, columns.end);
    }
}
