//! What a nurse does on a day: one shift, or nothing.

use std::ops::{BitAnd, BitOr, Sub};

/// [`OFF`], or a shift's index plus one.
pub type Duty = u8;

/// One nurse's duties, day by day.
pub type Row = Vec<Duty>;

pub const OFF: Duty = 0;

pub fn duty_of(shift: usize) -> Duty {
    shift as Duty + 1
}

pub fn shift_of(duty: Duty) -> Option<usize> {
    usize::from(duty).checked_sub(1)
}

/// A set of duties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Duties(u64);

impl Duties {
    pub const NONE: Self = Self(0);
    pub const REST: Self = Self(1);
    /// Every shift, also those that the ward does not define.
    pub const WORK: Self = Self(!1);

    pub const ANY: Self = Self(!0);

    pub fn only(duty: Duty) -> Self {
        Self(1 << duty)
    }

    pub fn shift(shift: usize) -> Self {
        Self::only(duty_of(shift))
    }

    /// The duties `0..count`.
    pub fn first(count: usize) -> Self {
        Self((1 << count) - 1)
    }

    pub fn contains(self, duty: Duty) -> bool {
        self.0 >> duty & 1 == 1
    }

    pub fn is_within(self, other: Self) -> bool {
        (self - other).is_empty()
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The set's only member, if it has just one.
    pub fn single(self) -> Option<Duty> {
        self.0.is_power_of_two().then(|| self.0.trailing_zeros() as Duty)
    }

    pub fn iter(self) -> impl Iterator<Item = Duty> {
        let mut left = self.0;
        std::iter::from_fn(move || {
            (left != 0).then(|| {
                let duty = left.trailing_zeros() as Duty;
                left &= left - 1;
                duty
            })
        })
    }
}

impl FromIterator<Duty> for Duties {
    fn from_iter<I: IntoIterator<Item = Duty>>(duties: I) -> Self {
        duties.into_iter().fold(Self::NONE, |set, duty| set | Self::only(duty))
    }
}

impl BitOr for Duties {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Duties {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Duties {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
