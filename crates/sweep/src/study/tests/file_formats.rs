//! One table, written in each file format.

use std::io::{Cursor, Write};

use serde_json::{Value, json};

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    Number(f64),
}

/// A header and its rows.
pub type Sheet = Vec<Vec<Cell>>;

pub fn text(text: impl ToString) -> Cell {
    Cell::Text(text.to_string())
}

/// Writes a sheet as the bytes of a file.
type Writer = fn(&Sheet) -> Vec<u8>;

pub const WRITERS: [(&str, Writer); 6] = [
    ("csv", |sheet| delimited(sheet, ",", ".").into()),
    ("semicolons.csv", |sheet| delimited(sheet, ";", ",").into()),
    ("tsv", |sheet| {
        let text = format!("\u{feff}{}", delimited(sheet, "\t", "."));
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    ("xlsx", xlsx),
    ("ods", ods),
    ("xls", xls),
];

fn delimited(sheet: &Sheet, delimiter: &str, decimal_mark: &str) -> String {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => format!("\"{text}\""),
        Cell::Number(number) => number.to_string().replace('.', decimal_mark),
    };
    let line = |row: &Vec<Cell>| row.iter().map(cell).collect::<Vec<_>>().join(delimiter) + "\r\n";
    sheet.iter().map(line).collect()
}

fn xlsx(sheet: &Sheet) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let worksheet = workbook.add_worksheet();
    for (row, cells) in (0..).zip(sheet) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Text(text) => worksheet.write(row, column, text),
                Cell::Number(number) => worksheet.write(row, column, *number),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

fn ods(sheet: &Sheet) -> Vec<u8> {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => format!("<table-cell><p>{text}</p></table-cell>"),
        Cell::Number(number) => format!("<table-cell value-type='float' value='{number}'/>"),
    };
    let row = |row: &Vec<Cell>| {
        format!(
            "<table-row>{}</table-row>",
            row.iter().map(cell).collect::<String>()
        )
    };
    let content = format!(
        "<table name='one'>{}</table>",
        sheet.iter().map(row).collect::<String>()
    );
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in [
        ("META-INF/manifest.xml", "<manifest/>"),
        ("content.xml", &content),
    ] {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The fewest records of [MS-XLS] that make a workbook of one sheet.
fn xls(sheet: &Sheet) -> Vec<u8> {
    const BOF: u16 = 0x0809;
    const EOF: u16 = 0x000a;
    const BOUND_SHEET: u16 = 0x0085;
    const NUMBER: u16 = 0x0203;
    const LABEL: u16 = 0x0204;
    let words = |words: &[u16]| {
        words
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    let record = |kind: u16, body: Vec<u8>| [words(&[kind, body.len() as u16]), body].concat();
    let start = |kind: u16| record(BOF, words(&[0x0600, kind, 0, 0, 0, 0, 0, 0]));
    let globals = |sheet_at: u16| {
        let listed = record(
            BOUND_SHEET,
            [words(&[sheet_at, 0, 0]), vec![1, 0, b'S']].concat(),
        );
        [start(0x0005), listed, record(EOF, Vec::new())].concat()
    };
    let mut records = [globals(globals(0).len() as u16), start(0x0010)].concat();
    for (row, cells) in (0..).zip(sheet) {
        for (column, cell) in (0..).zip(cells) {
            let place = words(&[row, column, 0]);
            records.extend(match cell {
                Cell::Number(number) => {
                    record(NUMBER, [place, number.to_le_bytes().into()].concat())
                }
                Cell::Text(text) if text.is_empty() => continue,
                Cell::Text(text) => {
                    let letters: Vec<u16> = text.encode_utf16().collect();
                    record(
                        LABEL,
                        [
                            place,
                            words(&[letters.len() as u16]),
                            vec![1],
                            words(&letters),
                        ]
                        .concat(),
                    )
                }
            });
        }
    }
    records.extend(record(EOF, Vec::new()));
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook")
        .unwrap()
        .write_all(&records)
        .unwrap();
    file.into_inner().into_inner()
}

/// As the Python package sends a frame.
pub fn frame(sheet: &Sheet) -> Value {
    let cell = |cell: &Cell| match cell {
        Cell::Text(text) => json!(text),
        Cell::Number(number) => json!(number),
    };
    let rows: Vec<Vec<Value>> = sheet
        .iter()
        .map(|row| row.iter().map(cell).collect())
        .collect();
    let numbers: Vec<usize> = (1..rows.len()).collect();
    json!({"header": rows[0], "rows": rows[1..], "row_numbers": numbers, "cells": rows.concat().len()})
}
