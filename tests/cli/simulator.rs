use crate::support::*;

fn simulate(desk: &Desk, solver: &str, flags: &str) -> Reply {
    let mut command =
        desk.command(root().join("simulator/simulate.py"), &format!("{TINY} --outDir out {flags}"));
    reply(command.args(["--wardplan", WARDPLAN, "--solver", solver]))
}

#[test]
fn the_script_writes_the_stage_loops_files() {
    let desk = Desk::new();
    simulate(&desk, "wardplan solve --iterations 3", "--cus --rand 11 --timeout 100")
        .ends(0)
        .says("Total cost:");
    desk.json(&format!("simulate {TINY} --outDir loop --iterations 3 --rand 11"));
    for file in
        ["sol-week0.txt", "sol-week1.txt", "history-week0.txt", "history-week1.txt", "Validator-results.txt"]
    {
        assert_eq!(desk.read(&format!("out/{file}")), desk.read(&format!("loop/{file}")), "{file}");
    }
    assert!(desk.has("out/custom-week1") && desk.read("out/result-week1.txt").contains("\nuser "));
}

#[test]
fn it_stops_at_a_solver_that_writes_nothing_or_breaks_a_hard_rule() {
    let desk = Desk::new();
    desk.json(&format!("simulate {TINY} --outDir out --iterations 1"));
    simulate(&desk, "true", "").ends(1).says("week 0: the solver wrote no");
    desk.write("lazy.sh", "while [ \"$1\" != --sol ]; do shift; done\nprintf 'SOLUTION\\n0 tiny\\nASSIGNMENTS = 0\\n' > \"$2\"\n");
    simulate(&desk, "sh lazy.sh", "").ends(1).says("breaks a hard rule").says("Day as Charge needs 1, has 0");
    assert!(!desk.has("out/Validator-results.txt") && !desk.has("out/sol-week1.txt"));
}

#[test]
fn bad_input_is_not_blamed_on_the_solver() {
    let desk = Desk::new();
    simulate(&desk, "no-such-solver", "").ends(2).says("was not found");
    desk.edit("week1.txt", "B Any", "Q Any");
    simulate(&desk, "true", "").ends(2).says("week1.txt:11: unknown nurse");
}
