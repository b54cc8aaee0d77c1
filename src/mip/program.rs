//! A minimisation problem as plain data.

use std::ops::{Add, AddAssign, Mul, Sub};

use crate::model::Weight;

/// No count with a squared weight gets further than this from its limit.
const LONGEST_SQUARE: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Var(pub usize);

/// A linear expression. Cells of a roster that are fixed enter it as constants.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub(super) terms: Vec<(Var, f64)>,
    pub(super) constant: f64,
}

impl From<Var> for Sum {
    fn from(var: Var) -> Self {
        Self { terms: vec![(var, 1.0)], constant: 0.0 }
    }
}

impl From<f64> for Sum {
    fn from(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }
}

impl<T: Into<Self>> AddAssign<T> for Sum {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend(other.terms);
        self.constant += other.constant;
    }
}

impl<T: Into<Self>> Add<T> for Sum {
    type Output = Self;
    fn add(mut self, other: T) -> Self {
        self += other;
        self
    }
}

impl<T: Into<Self>> Sub<T> for Sum {
    type Output = Self;
    fn sub(self, other: T) -> Self {
        self + other.into() * -1.0
    }
}

impl Mul<f64> for Sum {
    type Output = Self;
    fn mul(mut self, factor: f64) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        self.constant *= factor;
        self
    }
}

impl<T: Into<Self>> std::iter::Sum<T> for Sum {
    fn sum<I: Iterator<Item = T>>(items: I) -> Self {
        items.fold(Self::default(), Add::add)
    }
}

/// It ranges from 0 to `upper`.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub cost: f64,
    pub upper: f64,
    pub is_integer: bool,
}

/// Its variables are distinct.
#[derive(Clone)]
pub(super) struct Constraint {
    pub terms: Vec<(Var, f64)>,
    pub lower: f64,
    pub upper: f64,
}

#[derive(Clone, Default)]
pub struct Program {
    pub(super) variables: Vec<Variable>,
    pub(super) constraints: Vec<Constraint>,
    pub(super) offset: f64,
    /// Values of integer variables to start from.
    pub(super) start: Vec<(Var, f64)>,
}

impl Program {
    pub fn integer(&mut self, cost: f64, upper: f64) -> Var {
        self.variables.push(Variable { cost, upper, is_integer: true });
        Var(self.variables.len() - 1)
    }

    pub fn binary(&mut self, cost: f64) -> Var {
        self.integer(cost, 1.0)
    }

    pub fn continuous(&mut self, cost: f64) -> Var {
        self.variables.push(Variable { cost, upper: f64::INFINITY, is_integer: false });
        Var(self.variables.len() - 1)
    }

    pub fn suggest(&mut self, var: Var, value: f64) {
        self.start.push((var, value));
    }

    /// Adds to the objective.
    pub fn charge(&mut self, sum: Sum) {
        sum.terms.iter().for_each(|&(var, cost)| self.variables[var.0].cost += cost);
        self.offset += sum.constant;
    }

    pub fn equal(&mut self, sum: Sum, value: f64) {
        self.constrain(sum, value, value);
    }

    pub fn at_most(&mut self, sum: Sum, bound: f64) {
        self.constrain(sum, f64::NEG_INFINITY, bound);
    }

    /// An expression that is at least zero and at least the sum. It equals the larger wherever less is cheaper.
    pub fn positive_part(&mut self, sum: Sum) -> Sum {
        match self.range(&sum) {
            (_, ..=0.0) => Sum::default(),
            (0.0.., _) => sum,
            _ => {
                let slack = self.continuous(0.0);
                self.variables[slack.0].upper = self.range(&sum).1;
                self.at_most(sum - slack, 0.0);
                slack.into()
            }
        }
    }

    /// An expression that is 1 if both of two 0-1 expressions are, and else 0.
    pub fn both(&mut self, a: Sum, b: Sum) -> Sum {
        match (a.terms.is_empty(), b.terms.is_empty()) {
            (true, _) => b * a.constant,
            (_, true) => a * b.constant,
            _ => Sum::from(1.0) - self.any(vec![Sum::from(1.0) - a, Sum::from(1.0) - b]),
        }
    }

    /// An expression that is 1 if any of some 0-1 expressions is, and else 0.
    pub fn any(&mut self, mut options: Vec<Sum>) -> Sum {
        if options.len() == 1 {
            return options.remove(0);
        }
        let any = self.continuous(0.0);
        self.variables[any.0].upper = 1.0;
        options.iter().for_each(|option| self.at_most(option.clone() - any, 0.0));
        self.at_most(Sum::from(any) - options.into_iter().sum::<Sum>(), 0.0);
        any.into()
    }

    /// Charges for each unit by which the sum is above zero, or forbids that if the weight is hard.
    pub fn penalise(&mut self, excess: Sum, weight: Weight) {
        match weight {
            Weight::FREE => {}
            Weight::Hard => self.at_most(excess, 0.0),
            Weight::Squared(weight) => {
                // The square of k is the sum of the first k odd numbers.
                for passed in 0..self.range(&excess).1.min(LONGEST_SQUARE) as u32 {
                    self.penalise(
                        excess.clone() - f64::from(passed),
                        Weight::Soft(if passed == 0 { weight } else { 2 * weight }),
                    );
                }
            }
            Weight::Soft(weight) => {
                let units = self.positive_part(excess);
                self.charge(units * f64::from(weight));
            }
        }
    }

    /// The least and the most that the sum can be, going by the variables' bounds.
    fn range(&self, sum: &Sum) -> (f64, f64) {
        let extremes = sum.terms.iter().map(|&(var, factor)| factor * self.variables[var.0].upper);
        extremes.fold((sum.constant, sum.constant), |(least, most), extreme| {
            (least + extreme.min(0.0), most + extreme.max(0.0))
        })
    }

    fn constrain(&mut self, mut sum: Sum, lower: f64, upper: f64) {
        let (least, most) = self.range(&sum);
        if lower <= least && most <= upper {
            return;
        }
        sum.terms.sort_by_key(|term| term.0);
        let merged = sum
            .terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum()));
        let terms = merged.filter(|&(_, factor)| factor != 0.0).collect();
        self.constraints.push(Constraint { terms, lower: lower - sum.constant, upper: upper - sum.constant });
    }
}

/// What a solve found out.
#[derive(Clone, Default)]
pub struct Answer {
    /// The best feasible point.
    pub point: Option<Point>,
    /// No point has a lower objective.
    pub bound: Option<f64>,
    /// The point is optimal; or, if there is none, the program is infeasible.
    pub is_proved: bool,
}

#[derive(Clone)]
pub struct Point {
    pub(super) values: Vec<f64>,
    pub objective: f64,
}

impl Point {
    /// The value of an integer variable.
    pub fn count(&self, var: Var) -> u32 {
        self.values[var.0].round() as u32
    }
}
