//! How large a ward may be, whatever format it comes in.

pub const MOST_WEEKS: usize = 104;
pub const MOST_NURSES: usize = 5000;
/// Of shift types, and of skills.
pub const MOST_KINDS: usize = 60;
/// The days of an unwanted pattern.
pub const LONGEST_PATTERN: usize = 62;
/// In characters.
pub const LONGEST_NAME: usize = 100;
pub const LARGEST_NUMBER: u32 = 100_000;
