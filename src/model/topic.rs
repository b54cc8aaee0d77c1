//! The headings under which violations are reported.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Topic {
    MinimumCoverage,
    Skill,
    Succession,
    SingleAssignment,
    TotalAssignments,
    Consecutive,
    DaysOff,
    Preferences,
    WorkingWeekends,
    CompleteWeekends,
    OptimalCoverage,
    Surplus,
    WorkingTime,
    ShiftTotals,
    PeriodTotals,
    ConsecutiveWeekends,
    WeekendShifts,
    Patterns,
    ShiftOn,
    ShiftOff,
    Leave,
    Fixed,
    Fairness,
    MaximumCoverage,
    Limits,
    Pairs,
    NightBeforeLeave,
    WeeklyRest,
    /// Terms that a method adds to its own objective. They are never part of a reported cost.
    Guidance,
}

impl Topic {
    /// The name in JSON and CSV.
    pub fn key(self) -> &'static str {
        self.names().0
    }

    /// The name for people.
    pub fn label(self) -> &'static str {
        self.names().1
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::MinimumCoverage => ("minimum_coverage", "Minimum cover"),
            Self::Skill => ("skill", "Skills"),
            Self::Succession => ("succession", "Shift successions"),
            Self::SingleAssignment => ("single_assignment", "One shift a day"),
            Self::TotalAssignments => ("total_assignments", "Total assignments"),
            Self::Consecutive => ("consecutive", "Consecutive work"),
            Self::DaysOff => ("days_off", "Consecutive days off"),
            Self::Preferences => ("preferences", "Requests"),
            Self::WorkingWeekends => ("working_weekends", "Working weekends"),
            Self::CompleteWeekends => ("complete_weekends", "Complete weekends"),
            Self::OptimalCoverage => ("optimal_coverage", "Optimal cover"),
            Self::Surplus => ("over_coverage", "Over cover"),
            Self::WorkingTime => ("working_time", "Working time"),
            Self::ShiftTotals => ("shift_totals", "Totals per shift type"),
            Self::PeriodTotals => ("period_totals", "Totals per period"),
            Self::ConsecutiveWeekends => ("consecutive_weekends", "Consecutive weekends"),
            Self::WeekendShifts => ("weekend_shifts", "Same shift at weekends"),
            Self::Patterns => ("unwanted_patterns", "Unwanted patterns"),
            Self::ShiftOn => ("shift_on", "Requests to work"),
            Self::ShiftOff => ("shift_off", "Requests not to work"),
            Self::Leave => ("leave", "Leave"),
            Self::Fixed => ("fixed", "Fixed shifts"),
            Self::Fairness => ("fairness", "Fairness"),
            Self::MaximumCoverage => ("maximum_coverage", "Most cover"),
            Self::Limits => ("limits", "Limits"),
            Self::Pairs => ("pairs", "Pairs"),
            Self::NightBeforeLeave => ("night_before_leave", "Night before leave"),
            Self::WeeklyRest => ("weekly_rest", "Weekly rest"),
            Self::Guidance => ("guidance", "Guidance"),
        }
    }
}
