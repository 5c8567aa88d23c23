//! Tables and experiments as people save them, which must all read as the clean files do.

use encoding_rs::{GBK, WINDOWS_1252};
use report::results::rows;
use report::tables::{OrderRow, ServiceRow};
use rust_xlsxwriter::{Format, Workbook};

use crate::sandbox::{ORDERS, Ran, SERVICES, Sandbox, native};

type Read = (Vec<ServiceRow>, Vec<OrderRow>, Option<f64>);

fn read(sandbox: &Sandbox, arguments: &[&str]) -> (Read, Ran) {
    let ran = sandbox.run("out", arguments).ends(0);
    let results = sandbox.results("out");
    let cost = rows(&results.baseline)[0].cost;
    (
        (results.services.unwrap(), results.orders.unwrap(), cost),
        ran,
    )
}

fn clean() -> Read {
    read(&Sandbox::new(""), &[]).0
}

fn saved(form: impl Fn(&str) -> Vec<u8>) -> Sandbox {
    let sandbox = Sandbox::new("");
    sandbox.write("services.csv", form(SERVICES));
    sandbox.write("orders.csv", form(ORDERS));
    sandbox
}

/// Rewrites each cell, given its row and its column's header.
fn cells(text: &str, change: impl Fn(usize, &str, &str) -> String) -> String {
    let header: Vec<_> = text.lines().next().unwrap().split(',').collect();
    let line = |(row, line): (usize, &str)| {
        line.split(',')
            .zip(&header)
            .map(|(cell, name)| change(row, name, cell))
            .collect::<Vec<_>>()
            .join(",")
            + "\n"
    };
    text.lines().enumerate().map(line).collect()
}

fn lines(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

fn is_time(header: &str) -> bool {
    header.ends_with("_h") || header.contains("_h_m")
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn text_forms_give_the_clean_result() {
    type Form = fn(&str) -> Vec<u8>;
    let forms: [(&str, Form); 19] = [
        ("BOM", |text| format!("\u{feff}{text}").into()),
        ("UTF-16 with tabs", |text| {
            utf16(
                &format!("\u{feff}{}", text.replace(',', "\t")),
                u16::to_le_bytes,
            )
        }),
        ("UTF-16BE", |text| {
            utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)
        }),
        ("UTF-16 with no BOM", |text| utf16(text, u16::to_le_bytes)),
        ("TSV", |text| text.replace(',', "\t").into()),
        ("semicolons and decimal commas", |text| {
            text.replace(',', ";").replace('.', ",").into()
        }),
        ("quoted decimal commas", |text| {
            cells(text, |_, _, cell| format!("\"{}\"", cell.replace('.', ","))).into()
        }),
        ("a sep= line", |text| {
            format!("sep=|\r\n{}", text.replace(',', "|")).into()
        }),
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("a title", |text| {
            format!("Timetable; spring, draft\n\nid\n{text}").into()
        }),
        ("empty rows", |text| {
            format!("\n{}", lines(text, |line| format!("{line}\n\n,,,, ,"))).into()
        }),
        ("reordered columns", |text| {
            lines(text, |line| line.rsplit(',').collect::<Vec<_>>().join(",")).into()
        }),
        ("extra columns", |text| {
            lines(text, |line| format!("note,{line},\"a, \"\"b\"\"\nc\",")).into()
        }),
        ("headers in words", |text| {
            cells(text, |row, _, cell| {
                if row == 0 {
                    cell.to_uppercase().replace('_', " ")
                } else {
                    cell.into()
                }
            })
            .into()
        }),
        ("stray spaces", |text| {
            cells(text, |_, _, cell| format!(" {cell}\u{a0} ")).into()
        }),
        ("spaces before quotes", |text| {
            cells(text, |_, _, cell| format!(" \"{cell}\"")).into()
        }),
        ("no final newline", |text| text.trim_end().into()),
        ("clock times", |text| {
            let minutes = |cell: &str| {
                cell.parse::<f64>()
                    .ok()
                    .map(|hours| (hours * 60.0).round() as u32)
            };
            let clock = |header: &str, cell: &str| {
                minutes(cell)
                    .filter(|_| is_time(header))
                    .map(|minutes| format!("{}:{:02}", minutes / 60, minutes % 60))
            };
            cells(text, |_, header, cell| {
                clock(header, cell).unwrap_or(cell.into())
            })
            .into()
        }),
    ];
    let clean = clean();
    for (name, form) in forms {
        let (result, ran) = read(&saved(form), &[]);
        let warnings = if name == "extra columns" { 2 } else { 0 };
        assert!(
            result == clean && ran.stderr.lines().count() == warnings,
            "{name}: {}",
            ran.stderr
        );
    }
}

/// Renames node 1, in both tables.
fn renamed(text: &str, name: &str) -> String {
    cells(text, |_, header, cell| {
        if cell == "1" && ["from", "origin"].contains(&header) {
            name.into()
        } else {
            cell.into()
        }
    })
}

#[test]
fn legacy_encodings_are_guessed_with_a_warning() {
    for (encoding, name) in [
        (WINDOWS_1252, "Köln"),
        (WINDOWS_1252, "Größe"),
        (WINDOWS_1252, "Liège"),
        (encoding_rs::WINDOWS_1251, "Новосибирск"),
        (GBK, "郑州"),
        (GBK, "成都"),
        (GBK, "深圳"),
        (GBK, "连云港"),
        (GBK, "西安"),
    ] {
        let (result, ran) = read(
            &saved(|text| encoding.encode(&renamed(text, name)).0.into()),
            &[],
        );
        assert_eq!(
            (
                &result.0[0].from_node[..],
                &result.1[0].origin[..],
                result.2
            ),
            (name, name, clean().2)
        );
        ran.says(&["warning: services.csv", encoding.name(), "`encoding`"]);
    }
}

#[test]
fn the_encoding_key_overrides_the_guess() {
    let sandbox = saved(|text| {
        encoding_rs::WINDOWS_1250
            .encode(&renamed(text, "Děčín"))
            .0
            .into()
    });
    let (result, ran) = read(&sandbox, &["--set", "encoding=windows-1250"]);
    assert_eq!((&result.1[0].origin[..], &ran.stderr[..]), ("Děčín", ""));
    sandbox
        .run("out", &["--set", "encoding=utf-8"])
        .ends(2)
        .says(&["services.csv", "line 2 is not UTF-8"]);
}

#[test]
fn the_encoding_key_takes_pythons_names() {
    for (label, encoding, name) in [
        ("cp932", encoding_rs::SHIFT_JIS, "東京"),
        ("cp949", encoding_rs::EUC_KR, "부산"),
        ("cp950", encoding_rs::BIG5, "臺北"),
        ("mac_roman", encoding_rs::MACINTOSH, "Köln"),
    ] {
        let sandbox = saved(|text| encoding.encode(&renamed(text, name)).0.into());
        let (result, ran) = read(&sandbox, &["--set", &format!("encoding={label}")]);
        assert_eq!((&result.1[0].origin[..], &ran.stderr[..]), (name, ""));
    }
}

#[test]
fn both_spellings_of_an_accent_are_one_name_and_a_stray_byte_is_refused() {
    let sandbox = saved(|text| {
        renamed(text, "Köln")
            .replacen("Köln", "Ko\u{308}ln", 2)
            .into()
    });
    assert_eq!(read(&sandbox, &[]).0.2, clean().2);
    sandbox.write(
        "orders.csv",
        [renamed(ORDERS, "Köln").as_bytes(), b"9\xff,2,8,1,30,1"].concat(),
    );
    sandbox
        .run("out", &[])
        .ends(2)
        .says(&["orders.csv: line 10 is not UTF-8"]);
}

#[test]
fn names_stay_as_typed() {
    for name in ["NO", "007", "1e3", "null", "1.50", "true", "Köln", "郑州"] {
        let sandbox = saved(|text| {
            renamed(text, name)
                .replace(",rail,", &format!(",{name},"))
                .replace("\n2,", &format!("\n{name},"))
                .into()
        });
        sandbox.edit("case.yaml", "  rail:", &format!("  {name}:"));
        let set = format!("modes.{name}.handling_cost_per_teu=195");
        let ((services, orders, cost), _) = read(&sandbox, &["--set", &set]);
        assert_eq!(
            [
                &services[0].from_node,
                &services[19].mode,
                &orders[1].order_id
            ],
            [name; 3]
        );
        assert_eq!(cost, clean().2);
    }
    let sandbox = Sandbox::new("");
    sandbox.edit("case.yaml", "name: paper", "name: 1e3");
    sandbox
        .sweep(&["case.yaml", "--no-figures"])
        .ends(0)
        .says(&[&native("results/1e3")]);
}

/// A workbook with a cover sheet and both tables. In `Orders` every cell is text; in `Services`
/// numbers are numbers and hours are time cells.
fn workbook() -> Workbook {
    let mut workbook = Workbook::new();
    workbook
        .add_worksheet()
        .set_name("Read me")
        .unwrap()
        .write(0, 0, "Our network")
        .unwrap();
    for (name, text) in [("Timetable", SERVICES), ("Orders", ORDERS)] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write(0, 1, "A title").unwrap();
        let header: Vec<_> = text.lines().next().unwrap().split(',').collect();
        for (row, line) in (2..).zip(text.lines()) {
            for ((column, cell), header) in (1..).zip(line.split(',')).zip(&header) {
                let clock =
                    Format::new().set_num_format(if row % 2 == 0 { "h:mm" } else { "[h]:mm" });
                match cell.parse::<f64>().ok().filter(|_| name == "Timetable") {
                    Some(hours) if is_time(header) => {
                        sheet.write_with_format(row, column, hours / 24.0, &clock)
                    }
                    Some(number) => sheet.write(row, column, number),
                    None => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    workbook
}

#[test]
fn workbooks_give_the_clean_result() {
    let (sandbox, mut workbook) = (Sandbox::new(""), workbook());
    workbook
        .worksheet_from_index(1)
        .unwrap()
        .merge_range(17, 2, 22, 2, "rail", &Format::new())
        .unwrap();
    workbook.save(sandbox.path("book.xlsx")).unwrap();
    assert!(
        read(
            &sandbox,
            &[
                "--set",
                "services=book.xlsx#Timetable",
                "--set",
                "orders=book.xlsx#orders"
            ]
        )
        .0 == clean()
    );
    assert!(
        read(
            &sandbox,
            &["--set", "services=book.xlsx", "--set", "orders=book.xlsx"]
        )
        .0 == clean()
    );
    sandbox
        .run("out", &["--set", "orders=book.xlsx#Ordres"])
        .ends(2)
        .says(&["no sheet `Ordres`", "did you mean `Orders`?"]);
}

#[test]
fn a_date_cell_is_refused() {
    let (sandbox, mut workbook) = (Sandbox::new(""), workbook());
    workbook
        .worksheet_from_index(2)
        .unwrap()
        .write_with_format(
            3,
            5,
            45_352.25,
            &Format::new().set_num_format("yyyy-mm-dd h:mm"),
        )
        .unwrap();
    workbook.save(sandbox.path("book.xlsx")).unwrap();
    sandbox
        .run("out", &["--set", "orders=book.xlsx"])
        .ends(2)
        .says(&["book.xlsx#Orders, row 4, column `due_h`", "calendar date"]);
}

#[test]
fn the_experiment_takes_a_bom_crlf_exponents_and_merges() {
    let sandbox = Sandbox::new("");
    sandbox.edit("case.yaml", "late_per_teu_h: 1000", "late_per_teu_h: 1e3");
    sandbox.edit("case.yaml", "  road:", "  road: &road");
    sandbox.edit("case.yaml", "  rail:", "  rail:\n    <<: *road");
    sandbox.write(
        "case.yaml",
        format!("\u{feff}{}max_legs: 5e0\n", sandbox.read("case.yaml")).replace('\n', "\r\n"),
    );
    assert!(read(&sandbox, &[]).0 == clean());
}
