//! The tables that papers print, each as a file to `\input`. They need only the package booktabs.

mod escape;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use self::escape::{LETTER_MACRO, escaped};
use super::paper_tables;
use super::table::PaperTable;
use crate::format::{counted, listed_up_to};
use crate::results::Results;
use crate::settings::{FORMAT_VERSION, MARK, Settings};
use crate::tables::frame::Data;

/// No paper prints more.
const MOST_ROWS: usize = 2_000;
/// Sizes of text, each with the letters across and the lines down that fit the `article` class's page.
const SIZES: [(&str, usize, usize); 3] = [
    ("small", 76, 38),
    ("footnotesize", 82, 44),
    ("scriptsize", 90, 52),
];
/// The space between two columns, in letters.
const BETWEEN: usize = 2;
/// Text is not wrapped to fewer letters than this.
const NARROWEST_TEXT: usize = 24;
/// LaTeX holds back only so many tables before it needs a new page.
const TABLES_IN_A_ROW: usize = 12;

struct Column {
    heading: Vec<String>,
    cells: Vec<String>,
    is_text: bool,
    /// In letters.
    width: usize,
    wraps: bool,
}

pub(super) fn files(results: &Results, warnings: &mut Vec<String>) -> Vec<(String, Vec<u8>)> {
    let (mut files, mut rare_letters) = (Vec::new(), BTreeSet::new());
    for mut table in paper_tables::of(results) {
        let name = format!("{}.tex", table.name);
        if table.frame.height > MOST_ROWS {
            let part = format!(
                "first {} of {}",
                counted(MOST_ROWS, "row"),
                counted(table.frame.height, "row")
            );
            warnings.push(format!(
                "{name} has only the {part}; export the table as CSV"
            ));
            table.caption += &format!(" These are the {part}.");
        }
        files.push((
            name,
            text(&table, &results.settings, &mut rare_letters).into_bytes(),
        ));
    }
    if !rare_letters.is_empty() {
        let letters = listed_up_to(8, rare_letters.into_iter().map(String::from));
        warnings.push(format!("pdflatex may print {letters} as code numbers; use xelatex or lualatex, with a font that has them"));
    }
    files
}

/// Words in lines of about this many letters.
fn in_lines(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.width() + 1 + word.width() <= width)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.into()),
        }
    }
    lines
}

fn columns(table: &PaperTable, settings: &Settings) -> Vec<Column> {
    let mut columns = Vec::new();
    for column in &table.frame.columns {
        let decimals = column.data.decimals();
        let cells = (0..table.frame.height.min(MOST_ROWS))
            .map(|row| column.data.text(row, decimals).unwrap_or_default());
        let cells: Vec<String> = cells.collect();
        let widest = cells.iter().map(|cell| cell.width()).max().unwrap_or(0);
        let heading = in_lines(&column.heading(settings), widest.max(8));
        let width = heading
            .iter()
            .map(|line| line.width())
            .fold(widest, usize::max);
        columns.push(Column {
            heading,
            cells,
            is_text: matches!(column.data, Data::Text(_)),
            width,
            wraps: false,
        });
    }
    columns
}

/// Picks the largest size at which the table fits, with its longest texts wrapped if need be.
fn fit(columns: &mut [Column]) -> (&'static str, usize, usize) {
    let total = |columns: &[Column], cap: usize| -> usize {
        columns
            .iter()
            .map(|column| {
                BETWEEN
                    + if column.is_text {
                        column.width.min(cap)
                    } else {
                        column.width
                    }
            })
            .sum()
    };
    let size = SIZES
        .into_iter()
        .find(|size| total(columns, 30) <= size.1)
        .unwrap_or(SIZES[2]);
    let cap = (NARROWEST_TEXT..=size.1)
        .rev()
        .find(|&cap| total(columns, cap) <= size.1)
        .unwrap_or(NARROWEST_TEXT);
    for column in columns
        .iter_mut()
        .filter(|column| column.is_text && column.width > cap)
    {
        (column.width, column.wraps) = (cap, true);
    }
    size
}

/// The rows of each page.
fn pages(columns: &[Column], most_lines: usize) -> Vec<Range<usize>> {
    let (mut pages, mut start, mut lines) = (Vec::new(), 0, 0);
    let rows = columns[0].cells.len();
    for row in 0..rows {
        let wrapped = columns.iter().filter(|column| column.wraps);
        let own = wrapped
            .map(|column| in_lines(&column.cells[row], column.width).len())
            .fold(1, usize::max);
        if lines + own > most_lines && row > start {
            pages.push(start..row);
            (start, lines) = (row, 0);
        }
        lines += own;
    }
    pages.push(start..rows);
    pages
}

fn text(table: &PaperTable, settings: &Settings, all_rare: &mut BTreeSet<char>) -> String {
    let (mut columns, mut rare, mut body) =
        (columns(table, settings), BTreeSet::new(), String::new());
    let (size, letters_across, most_lines) = fit(&mut columns);
    let (mut kinds, mut headings) = (String::new(), Vec::new());
    for column in &columns {
        let side = if column.is_text { "l" } else { "r" };
        kinds += &match column.wraps {
            true => format!(
                r"p{{{:.2}\linewidth}}",
                column.width as f64 / letters_across as f64
            ),
            false => side.into(),
        };
        let lines: Vec<String> = column
            .heading
            .iter()
            .map(|line| escaped(line, &mut rare))
            .collect();
        headings.push(format!(
            r"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{}\end{{tabular}}",
            lines.join(r"\\")
        ));
    }
    for (page, rows) in pages(&columns, most_lines).into_iter().enumerate() {
        if page > 0 && page % TABLES_IN_A_ROW == 0 {
            body += "\\clearpage\n";
        }
        let caption = match page {
            0 => format!(
                r"\caption{{{}}}\label{{tab:{}}}",
                escaped(&table.caption, &mut rare),
                table.name
            ),
            _ => r"\addtocounter{table}{-1}\caption[]{Continued.}".into(),
        };
        let _ = writeln!(
            body,
            "\\begin{{table}}[htbp]\n\\centering\n{caption}\n\\smallskip\\{size}\\setlength{{\\tabcolsep}}{{3.5pt}}"
        );
        // A table that is wider than the text reaches into both margins alike.
        let _ = writeln!(
            body,
            "\\centerline{{\\begin{{tabular}}{{@{{}}{kinds}@{{}}}}\n\\toprule\n{} \\\\\n\\midrule",
            headings.join(" & ")
        );
        for row in rows {
            let cells = columns.iter().map(|column| {
                let ragged = if column.wraps { r"\raggedright " } else { "" };
                format!("{ragged}{}", escaped(&column.cells[row], &mut rare))
            });
            let _ = writeln!(
                body,
                r"{} \tabularnewline",
                cells.collect::<Vec<_>>().join(" & ")
            );
        }
        body += "\\bottomrule\n\\end{tabular}}\n\\end{table}\n";
    }
    let letter_macro = if rare.is_empty() { "" } else { LETTER_MACRO };
    all_rare.extend(rare);
    format!("% {MARK}-v{FORMAT_VERSION}. Needs \\usepackage{{booktabs}}.\n{letter_macro}{body}")
}
