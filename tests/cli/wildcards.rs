//! No shell starts the program here, so it gets its patterns as it would on Windows.

use crate::support::*;

#[test]
fn patterns_stand_for_weeks_and_solutions() {
    let desk = Desk::new();
    let solved = desk.json(&format!("simulate {TINY} --outDir out[1] --iterations 1"));
    for lists in ["--weeks week?.txt --sols out[1]/sol-*", "--sols=out[1]/sol-** --weeks=week*.txt"] {
        assert_eq!(
            total(&desk.json(&format!("validate --sce sce.txt --his his.txt {lists}"))),
            total(&solved)
        );
    }
    desk.run("validate --sce sce.txt --his his.txt --weeks month?.txt")
        .ends(2)
        .says("month?.txt: no file matches");
}

#[test]
fn week_2_comes_before_week_10_in_the_program_and_the_simulator() {
    let desk = Desk::new();
    desk.write("w-2.txt", desk.read("week0.txt"));
    desk.write("w-10.txt", desk.read("week1.txt"));
    desk.json(&format!("simulate {TINY} --outDir named --iterations 1"));
    let files = "--sce sce.txt --his his.txt --weeks w-*.txt";
    desk.json(&format!("simulate {files} --outDir program --iterations 1"));
    let mut script =
        desk.command(root().join("simulator/simulate.py"), &format!("{files} --outDir script --cus"));
    reply(script.args(["--wardplan", WARDPLAN, "--solver", "wardplan solve --iterations 1"])).ends(0);
    for folder in ["program", "script"] {
        let report = |folder| desk.read(&format!("{folder}/Validator-results.txt"));
        assert_eq!(report(folder), report("named"));
    }
}
