use serde_json::json;

use crate::support::*;

#[test]
fn the_exact_methods_prove_the_same_optimum() {
    let desk = Desk::new();
    let results = ["branch-and-price", "mip", "mip --model m2"].map(|method| {
        desk.json(&format!("static {TINY} --outDir out --iterations 100000 --method {method}"))
    });
    for result in &results {
        assert_eq!((&result["status"], &result["lower_bound"]), (&json!("optimal"), &results[0]["total"]));
    }
    assert_eq!(results[1]["objective"], results[1]["total"]);
    let relaxed =
        desk.json(&format!("static {TINY} --outDir out --iterations 100000 --method mip --model rp1"));
    assert!(relaxed["objective"].as_i64().unwrap() < total(&relaxed));
    assert_eq!(desk.json(&format!("validate {TINY} --sols {}", sols("out", 2)))["costs"], relaxed["costs"]);
}

#[test]
fn lafo_repeats_itself_traces_its_way_and_continues_from_its_own_files() {
    let desk = Desk::new();
    let first =
        desk.json(&format!("static {WARD30} --outDir a --iterations 30 --threads 2 --trace trace.csv"));
    desk.json(&format!("static {WARD30} --outDir b --iterations 30 --threads 2"));
    assert_eq!(desk.read("a/Validator-results.txt"), desk.read("b/Validator-results.txt"));
    let bound = first["lower_bound"].as_i64().unwrap();
    assert!(bound <= total(&first) && total(&first) * 100 < bound * 110, "{first}");
    let trace = desk.read("trace.csv");
    assert!(trace.starts_with("seconds,cost,bound,gap\n"));
    assert!(trace.lines().last().unwrap().contains(&format!(",{},{bound},", total(&first))));

    let second =
        desk.json(&format!("static {WARD30} --outDir a --iterations 1 --rand 3 --initial {}", sols("a", 4)));
    assert!(total(&second) <= total(&first));
}

#[test]
fn an_exported_model_has_the_same_optimum_when_read_back() {
    let desk = Desk::new();
    let result =
        desk.json(&format!("static {TINY} --outDir out --iterations 100000 --method mip --export model.mps"));
    let path = std::ffi::CString::new(desk.path("model.mps").to_str().unwrap()).unwrap();
    let mut model = highs::RowProblem::default().optimise(highs::Sense::Minimise);
    // SAFETY: the model and the path are alive.
    assert!(unsafe { highs_sys::Highs_readModel(model.as_mut_ptr(), path.as_ptr()) } >= 0);
    assert_eq!(model.solve().objective_value().round() as i64, total(&result));
}

#[test]
fn compare_sets_the_modes_side_by_side_and_names_stay_text() {
    let desk = Desk::new();
    for (file, from) in [("sce.txt", "C FullTime"), ("his.txt", "C 0"), ("week1.txt", "C Day")] {
        desk.edit(file, from, &from.replace('C', "<b>C</b>"));
    }
    let line = format!("compare {TINY} --iterations 20 --outDir out --html page.html");
    let result = desk.json(&line);
    let runs = result["runs"].as_array().unwrap();
    let kinds: Vec<_> =
        runs.iter().map(|run| format!("{} {}", run["method"], run["mode"]).replace('"', "")).collect();
    assert_eq!(
        kinds,
        ["basic-ip multi-stage", "extended-ip multi-stage", "lookahead multi-stage", "lafo static"]
    );
    for run in runs {
        assert!(result["lower_bound"].as_i64().unwrap() <= total(run) && run["seconds"].is_number());
        let folder = format!("out/{}", run["method"].as_str().unwrap());
        assert_eq!(desk.json(&format!("validate {TINY} --sols {}", sols(&folder, 2)))["costs"], run["costs"]);
    }
    assert_eq!(runs[0]["price_of_uncertainty"], total(&runs[0]) - total(&runs[3]));
    let page = desk.read("page.html");
    assert!(
        page.contains("&lt;b&gt;C")
            && !page.contains("<b>C")
            && !page.contains("http")
            && !page.contains("<script")
    );
    desk.run(&line).says("Price of not knowing the future");
    assert!(desk.json(&format!("{line} --methods basic-ip"))["lower_bound"].is_null());
}
