//! What the columns beyond the sizes mean.

use super::*;

#[test]
fn grain_and_rotation() {
    assert_eq!(field("L,W,Drehbar\n1,2,ja\n1,2,NEIN\n1,2,", "rotate"), json!([true, false, null]));
    assert_eq!(field("L,W,Rotate（0 or 1）\n1,2,1.0\n1,2,0.0", "rotate"), json!([true, false]));
    assert_eq!(field("L,W,No rotation\n1,2,x\n1,2,no", "rotate"), json!([false, true]));
    let grain = "L,W,Grain\n1,2,none\n1,2,length\n1,2,yes\n1,2,quer\n1,2,";
    assert_eq!(field(grain, "rotate"), json!([true, false, false, false, null]));
    assert_eq!(field(grain, "length"), json!([1, 1, 1, 2, 1]));
}

#[test]
fn two_thicknesses_are_two_materials() {
    let list = "L,W,Thickness,Material\n1,2,18,MDF\n1,2,19.0 mm,MDF\n1,2,18,MDF 18mm\n1,2,18,\n1,2,,MDF";
    assert_eq!(field(list, "material"), json!(["MDF 18", "MDF 19", "MDF 18mm", "18 thick", "MDF"]));
}

#[test]
fn one_material_has_one_spelling() {
    let mut problem = job(Some("mm"));
    problem.add_stock_list("L,W,Material\n9,9,Chêne A+".as_bytes()).unwrap();
    let list = "L,W,Material\n1,2,chêne  a+\n1,2,Che\u{302}ne\u{a0}A+.\n1,2,Chêne A-\n1,2,ＭＤＦ\n1,2,mdf";
    assert!(problem.add_cut_list(list.as_bytes()).unwrap().contains("rows 2, 3, 6: material taken as an earlier one"));
    let job = as_json(&problem);
    let materials: Vec<_> = job["parts"].as_array().unwrap().iter().map(|part| &part["material"]).collect();
    assert_eq!(materials, ["Chêne A+", "Chêne A+", "Chêne A-", "ＭＤＦ", "ＭＤＦ"]);
}

#[test]
fn banding_is_taken_off_finished_sizes_only() {
    let bands = "Edge left (mm),Edge right (mm),Edge front (mm),Edge back (mm)";
    let banding = json!({"left": 2, "right": 0.4, "bottom": 1});
    let cases = [
        ("Finished length,Finished width", "720,560", 717.6, 559.0),
        ("Fertiglänge,Fertigbreite", "720,560", 717.6, 559.0),
        ("Length,Width", "720,560", 720.0, 560.0),
        ("Finished length,Finished width,Cut length,Cut width", "720,560,718,557", 718.0, 557.0),
    ];
    for (header, sizes, length, width) in cases {
        let part = &parts(format!("{header},{bands}\n{sizes},2,0.4,1,"))[0];
        assert_eq!((part["length"].as_f64(), part["width"].as_f64()), (Some(length), Some(width)), "{header}");
        assert_eq!(part["banding"], banding);
    }
}

#[test]
fn banding_is_not_taken_off_again_when_the_job_is_loaded() {
    let mut problem = job(Some("mm"));
    problem.add_cut_list(b"Finished length,Finished width,W1\n720,560,2").unwrap();
    assert_eq!(as_json(&Problem::from_json(&problem.to_json()).unwrap())["parts"][0]["length"], 718);
}

#[test]
fn banding_by_name_and_across_the_grain() {
    let list = "L;W;Edge Length 1;Edge Width 2\n720;560;White (1 mm x 22 mm);ABS 23x0,5\n720;560;PVC 2mm;Oak 22 mm";
    let (parts, notes) = read_in("mm", list);
    assert_eq!(
        [&parts[0]["banding"], &parts[1]["banding"]],
        [&json!({"bottom": 1, "right": 0.5}), &json!({"bottom": 2})]
    );
    assert!(notes.contains("row 3: banding left out"), "{notes}");
    // The banded edge is 720 long before the swap and after it.
    let swapped = json!([{"length": 560, "width": 720, "rotate": false, "banding": {"right": 2}}]);
    assert_eq!(super::parts("L,W,Grain,Edge bottom\n720,560,width,2"), swapped);
}

#[test]
fn the_notes_name_all_that_is_passed_over() {
    let list = "Name;Length;Width;Qty;Material type;Colour\nSide;720;560;1;Sheet Goods;red\n\nHinge;35;35;8;Hardware;\nTotal;;;9";
    let (parts, notes) = read_in("mm", list);
    assert_eq!(parts.as_array().unwrap().len(), 1);
    let lines = [
        "UTF-8 text, separated by semicolons",
        "column B \"Length\": length",
        "not read: F \"Colour\"",
        "the sizes have no unit, and are taken as mm",
        "row 4: skipped as not sheet material",
        "row 5: skipped as totals",
    ];
    lines.iter().for_each(|line| assert!(notes.lines().any(|note| note == *line), "{line}\n{notes}"));
}

#[test]
fn an_empty_job_takes_the_unit_of_its_first_list() {
    let mut problem = job(None);
    problem.add_cut_list(b"L,W\n1.5 m,795 mm").unwrap();
    problem.add_cut_list(b"L,W\n10 in,1 ft").unwrap();
    let parts = json!([{"length": 1500, "width": 795}, {"length": 254, "width": 304.8}]);
    assert_eq!(as_json(&problem), json!({"goal": "min_cost", "unit": "mm", "parts": parts}));
}

#[test]
fn a_stock_list() {
    let mut problem = job(Some("mm"));
    let list = "Platte;Länge;Breite;Dicke;Material;Bestand;Preis (€);Besäumung\n\
                Weiß;2800;2070;18;MDF;;62,50 €;10\nRest;900;400;18;MDF;2;0;\nLeer;900;400;18;MDF;0;0;";
    problem.add_stock_list(list.as_bytes()).unwrap();
    let sheets = json!([
        {"name": "Weiß", "length": 2800, "width": 2070, "material": "MDF 18", "cost": 62.5, "trim": 10},
        {"name": "Rest", "length": 900, "width": 400, "material": "MDF 18", "cost": 0, "quantity": 2},
    ]);
    assert_eq!(as_json(&problem)["sheets"], sheets);
}

#[test]
fn a_price_by_area_is_not_the_cost_of_a_sheet() {
    for header in ["Price (€/m²)", "Price per m2", "Preis/qm"] {
        let mut problem = job(Some("mm"));
        problem.add_stock_list(format!("L,W,{header}\n2800,2070,12").as_bytes()).unwrap();
        assert_eq!(as_json(&problem)["sheets"], json!([{"length": 2800, "width": 2070}]), "{header}");
    }
}

#[test]
fn a_hundred_thousand_rows() {
    let rows: String = (1..=100_000).map(|n| format!("Part {n};{n},5;560;4\n")).collect();
    let parts = parts(format!("Name;Length;Width;Qty\n{rows}"));
    assert_eq!(parts[99_999], json!({"name": "Part 100000", "length": 100_000.5, "width": 560, "quantity": 4}));
}
