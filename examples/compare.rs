//! What not knowing the future costs a small ward: `cargo run --release --example compare`.

use std::time::Duration;

use wardplan::{Error, Instance, Solver};

fn main() -> Result<(), Error> {
    let root = env!("CARGO_MANIFEST_DIR");
    let weeks: Vec<String> = (0..4).map(|week| format!("{root}/weeks/ward30-{week}.txt")).collect();
    let instance = Instance::read(
        format!("{root}/scenarios/ward30.txt"),
        format!("{root}/histories/ward30.txt"),
        &weeks,
    )?;
    for method in ["lookahead", "lafo"] {
        let solution = Solver::new(method)?.time_per_week(Duration::from_secs(1)).solve(&instance)?;
        println!("{method}: penalty {}, lower bound {:?}", solution.total(), solution.lower_bound());
    }
    Ok(())
}
