//! A program in free MPS, the format that every commercial solver reads.

use std::fmt::{self, Display, Formatter};

use super::Program;

pub struct Mps<'a>(pub &'a Program);

impl Display for Mps<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Program { variables, constraints, offset, .. } = self.0;
        let mut entries = vec![Vec::new(); variables.len()];
        writeln!(f, "NAME wardplan\nROWS\n N cost")?;
        for (row, constraint) in constraints.iter().enumerate() {
            writeln!(f, " {} r{row}", if constraint.lower == constraint.upper { 'E' } else { 'L' })?;
            constraint.terms.iter().for_each(|&(var, factor)| entries[var.0].push((row, factor)));
        }
        writeln!(f, "COLUMNS")?;
        for is_integer in [true, false] {
            if is_integer {
                writeln!(f, " MARKER 'MARKER' 'INTORG'")?;
            }
            for (column, variable) in variables.iter().enumerate().filter(|(_, v)| v.is_integer == is_integer)
            {
                writeln!(f, " x{column} cost {}", variable.cost)?;
                entries[column]
                    .iter()
                    .try_for_each(|(row, factor)| writeln!(f, " x{column} r{row} {factor}"))?;
            }
            if is_integer {
                writeln!(f, " MARKER 'MARKER' 'INTEND'")?;
            }
        }
        // By convention, the objective's right-hand side is its negated constant.
        writeln!(f, "RHS\n rhs cost {}", -offset)?;
        constraints
            .iter()
            .enumerate()
            .try_for_each(|(row, constraint)| writeln!(f, " rhs r{row} {}", constraint.upper))?;
        writeln!(f, "BOUNDS")?;
        for (column, variable) in
            variables.iter().enumerate().filter(|(_, variable)| variable.upper.is_finite())
        {
            writeln!(f, " UP bound x{column} {}", variable.upper)?;
        }
        writeln!(f, "ENDATA")
    }
}
