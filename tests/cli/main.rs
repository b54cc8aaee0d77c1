//! The real binary on real files. One test program, since each links HiGHS.

mod bad_input;
mod calendars;
mod cases;
mod damage;
mod edges;
mod families;
mod hard_times;
mod hard_weeks;
mod json_form;
mod manager;
mod messy_workbooks;
mod public_data;
mod real_wards;
mod roster_sheet;
mod serve;
mod simulator;
mod stored;
mod support;
mod weekly;
mod whole;
mod wildcards;
mod write_back;
