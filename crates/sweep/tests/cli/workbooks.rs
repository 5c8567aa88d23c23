//! Workbooks as spreadsheet programs and libraries save them.

use std::io::{Cursor, Read, Write};

use report::results::rows;
use report::tables::ServiceRow;
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use crate::sandbox::{Ran, Sandbox, project};

const NO_RESULT: [&str; 2] = [
    "a formula with no saved result",
    "save the workbook in Excel",
];
const SHEET: &str = "xl/worksheets/sheet1.xml";

fn cost(sandbox: &Sandbox) -> Option<f64> {
    rows(&sandbox.results("out").baseline)[0].cost
}

/// Replaces some text in one part of a zipped workbook.
#[track_caller]
fn edit_part(sandbox: &Sandbox, file: &str, part_name: &str, from: &str, to: &str) {
    let mut original =
        zip::ZipArchive::new(Cursor::new(std::fs::read(sandbox.path(file)).unwrap())).unwrap();
    let mut edited = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..original.len() {
        let mut part = original.by_index(index).unwrap();
        let name = part.name().unwrap().into_owned();
        let mut bytes = Vec::new();
        part.read_to_end(&mut bytes).unwrap();
        if name == part_name {
            let text = String::from_utf8(bytes).unwrap();
            assert!(text.contains(from), "`{from}` is not in {text}");
            bytes = text.replacen(from, to, 1).into();
        }
        edited
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        edited.write_all(&bytes).unwrap();
    }
    sandbox.write(file, edited.finish().unwrap().into_inner());
}

/// Adds a sheet with a truck in row 2 and a train in row 3, whose capacity is in G3 and departure
/// in H3.
fn add_services<'a>(workbook: &'a mut Workbook, name: &str) -> &'a mut Worksheet {
    let sheet = workbook.add_worksheet().set_name(name).unwrap();
    let lines = [
        "id,mode,from,to,distance_km,travel_h,capacity_teu,departure_h",
        "truck,road,A,B,500,7",
        "train,rail,A,B,500,8,40,22",
    ];
    sheet
        .write_row_matrix(0, 0, lines.map(|line| line.split(',')))
        .unwrap();
    sheet
}

/// A case of one order from A to B, with these services.
fn with_services(workbook: &mut Workbook) -> Sandbox {
    let sandbox = Sandbox::of_fault("formula-placeholder");
    workbook.save(sandbox.path("services.xlsx")).unwrap();
    sandbox
}

/// A case whose services are a file of `tests/workbooks`.
fn with_fixture(file: &str) -> Sandbox {
    let sandbox = Sandbox::of_fault("formula-placeholder");
    std::fs::copy(
        project("crates/sweep/tests/workbooks").join(file),
        sandbox.path(file),
    )
    .unwrap();
    sandbox.edit("case.yaml", "services.xlsx", file);
    sandbox.edit("orders.csv", "A,B", "A & B,Köln");
    sandbox
}

#[track_caller]
fn services(sandbox: &Sandbox, arguments: &[&str]) -> (Vec<ServiceRow>, Ran) {
    let ran = sandbox.run("out", arguments).ends(0);
    (sandbox.results("out").services.unwrap(), ran)
}

#[test]
fn a_formula_without_a_result_is_refused() {
    let sandbox = Sandbox::of_fault("formula-without-result");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["row 3, column `capacity_teu`: cell G3"])
        .says(&NO_RESULT);
    edit_part(
        &sandbox,
        "services.xlsx",
        SHEET,
        "<f>20*2</f><v />",
        r#"<f t="shared" si="0"/>"#,
    );
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["cell G3"])
        .says(&NO_RESULT);
    edit_part(
        &sandbox,
        "services.xlsx",
        SHEET,
        r#"<f t="shared" si="0"/>"#,
        "<v>40</v>",
    );
    sandbox.run("out", &[]).ends(0);
    assert_eq!(cost(&sandbox), Some(300_000.0));

    let sandbox = with_fixture("xlwt.xls");
    sandbox
        .run("out", &["--set", "services=xlwt.xls#formula"])
        .ends(2)
        .says(&["cell G3"])
        .says(&NO_RESULT);

    let sandbox = with_fixture("libreoffice.ods");
    let result = r#" office:value-type="float" office:value="40" calcext:value-type="float"><text:p>40</text:p>"#;
    edit_part(&sandbox, "libreoffice.ods", "content.xml", result, ">");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["cell G5"])
        .says(&NO_RESULT);
}

#[test]
fn a_placeholder_is_refused_and_a_saved_result_is_read() {
    let sandbox = Sandbox::of_fault("formula-placeholder");
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["cell J2", "cell J3"])
        .says(&NO_RESULT);
    edit_part(
        &sandbox,
        "services.xlsx",
        SHEET,
        "<f>E2*6</f><v>0</v>",
        "<f>E2*6</f><v>3000</v>",
    );
    edit_part(
        &sandbox,
        "services.xlsx",
        SHEET,
        "<f>E3*2</f><v>0</v>",
        "<v>1000</v>",
    );
    sandbox.run("out", &[]).ends(0);
    assert_eq!(cost(&sandbox), Some(10_000.0));
}

#[test]
fn every_cell_of_an_uncalculated_array_or_header_is_refused() {
    let mut workbook = Workbook::new();
    add_services(&mut workbook, "Sheet")
        .write_array_formula(1, 4, 2, 4, "{=F2:F3*60}")
        .unwrap();
    with_services(&mut workbook)
        .run("out", &[])
        .ends(2)
        .says(&["cell E2", "cell E3"]);

    let mut workbook = Workbook::new();
    add_services(&mut workbook, "Sheet")
        .write_formula(0, 6, r#"="capacity_teu""#)
        .unwrap();
    with_services(&mut workbook)
        .run("out", &[])
        .ends(2)
        .says(&["cell G1"])
        .says(&NO_RESULT);
}

#[test]
fn formulas_and_errors_that_are_not_read_do_no_harm() {
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .write_formula(0, 0, "=1+1")
        .unwrap();
    let sheet = add_services(&mut workbook, "Timetable");
    sheet.write(0, 8, "check").unwrap();
    // Filled down past the end of the table.
    for row in 1..6 {
        sheet
            .write_formula(
                row,
                8,
                Formula::new("=1/0").set_result(if row < 3 { "#N/A" } else { "0" }),
            )
            .unwrap();
    }
    let sandbox = with_services(&mut workbook);
    for error in ["#SPILL!", "#CALC!"] {
        edit_part(
            &sandbox,
            "services.xlsx",
            "xl/worksheets/sheet2.xml",
            "#N/A",
            error,
        );
    }
    sandbox
        .run("out", &[])
        .ends(0)
        .says(&["the column `check` is ignored"]);
    assert_eq!(cost(&sandbox), Some(10_000.0));
    edit_part(
        &sandbox,
        "services.xlsx",
        "xl/sharedStrings.xml",
        "check",
        "period_h",
    );
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["row 3, column `period_h`: the cell holds an error"]);
}

#[test]
fn every_built_in_time_format_is_known() {
    let sandbox = Sandbox::of_fault("chinese-time-format");
    sandbox.run("out", &[]).ends(0);
    assert_eq!(cost(&sandbox), Some(10_000.0));

    let formats: Vec<u8> = [14..=22, 27..=36, 45..=47, 50..=58, 71..=81]
        .into_iter()
        .flatten()
        .collect();
    let mut workbook = Workbook::new();
    let sheet = add_services(&mut workbook, "Sheet");
    for (row, &format) in (3..).zip(&formats) {
        sheet
            .write_row(
                row,
                0,
                [&format!("format-{format}"), "rail", "A", "B", "500", "8"],
            )
            .unwrap();
        sheet
            .write_with_format(
                row,
                7,
                22.0 / 24.0,
                &Format::new().set_num_format(format!("0.0 \"{format}\"")),
            )
            .unwrap();
    }
    let sandbox = with_services(&mut workbook);
    // The library numbers formats of its own from 164, and cannot write every built-in one.
    for (own, format) in (164..).zip(&formats) {
        let style = |number: u32| format!("<xf numFmtId=\"{number}\"");
        edit_part(
            &sandbox,
            "services.xlsx",
            "xl/styles.xml",
            &style(own),
            &style((*format).into()),
        );
    }
    let (read, _) = services(&sandbox, &[]);
    assert_eq!(read.len(), 2 + formats.len());
    for row in &read[2..] {
        assert_eq!(row.departure_h, Some([22.0; 4]), "{}", row.service_id);
    }

    let sandbox = with_fixture("xlwt.xls");
    for format in [20, 32, 46, 55, 75, 79] {
        let (read, _) = services(
            &sandbox,
            &["--set", &format!("services=xlwt.xls#format {format}")],
        );
        assert_eq!(read[1].departure_h, Some([22.0; 4]), "format {format}");
    }
}

#[test]
fn the_three_formats_read_alike() {
    for file in ["libreoffice.xlsx", "libreoffice.xls", "libreoffice.ods"] {
        let sandbox = with_fixture(file);
        let (read, ran) = services(&sandbox, &[]);
        let [truck, train] = &read[..] else {
            panic!("{file}: {read:?}")
        };
        assert_eq!(
            (&truck.service_id[..], truck.capacity_teu),
            ("truck", None),
            "{file}"
        );
        assert_eq!(
            (&train.from_node[..], &train.to_node[..]),
            ("A & B", "Köln"),
            "{file}"
        );
        assert_eq!(
            (train.travel_h, train.departure_h, train.period_h),
            (Some([8.0; 4]), Some([22.0; 4]), Some(48.0)),
            "{file}"
        );
        assert_eq!(
            (train.capacity_teu, train.cost_per_teu),
            (Some([40.0; 4]), Some(0.0)),
            "{file}"
        );
        let ran = ran.says(&[
            &format!("{file}#Current: row 5 is hidden"),
            "the column `note` is ignored",
        ]);
        assert_eq!(ran.stderr.lines().count(), 2, "{}", ran.stderr);

        let (read, _) = services(&sandbox, &["--set", &format!("services={file}#services")]);
        assert_eq!(read[0].service_id, "old", "{file}");
    }
}

#[test]
fn a_hidden_sheet_does_not_stand_in_for_a_visible_one_with_a_fault() {
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .write_row(0, 0, ["Train", "Start", "End"])
        .unwrap();
    add_services(&mut workbook, "services").set_hidden(true);
    with_services(&mut workbook)
        .run("out", &[])
        .ends(2)
        .says(&["the hidden sheet `services`", "FILE#SHEET"]);
}

#[test]
fn repeats_in_an_ods_file_count_toward_the_limits() {
    let sandbox = with_fixture("libreoffice.ods");
    let row = |cell: &str| {
        format!(
            r#"<table:table-row table:number-rows-repeated="1000000">
            <table:table-cell table:number-columns-repeated="16000" {cell}/></table:table-row></table:table>"#
        )
    };
    edit_part(
        &sandbox,
        "libreoffice.ods",
        "content.xml",
        "</table:table>",
        &row(""),
    );
    let old_sheet = ["--set", "services=libreoffice.ods#services"];
    assert_eq!(services(&sandbox, &old_sheet).0.len(), 1);
    edit_part(
        &sandbox,
        "libreoffice.ods",
        "content.xml",
        "</table:table>",
        &row(r#"office:value-type="float" office:value="1""#),
    );
    sandbox
        .run("out", &old_sheet)
        .ends(2)
        .says(&["over 4000000 cells"]);
    assert_eq!(services(&sandbox, &[]).0.len(), 2);
}

#[test]
fn many_large_sheets_are_not_all_searched() {
    let sandbox = with_fixture("libreoffice.ods");
    let sheet = |number| {
        format!(
            r#"<table:table table:name="copy {number}"><table:table-row table:number-rows-repeated="5000">
            <table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>
            </table:table-row></table:table>"#
        )
    };
    let sheets: String = (0..100).map(sheet).collect();
    edit_part(
        &sandbox,
        "libreoffice.ods",
        "content.xml",
        "<office:spreadsheet>",
        &format!("<office:spreadsheet>{sheets}"),
    );
    sandbox
        .run("out", &["--set", "links=libreoffice.ods"])
        .ends(2)
        .says(&["too many to search", "as FILE#SHEET"]);
}
