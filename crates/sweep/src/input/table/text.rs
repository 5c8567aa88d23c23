//! CSV and TSV in any encoding, with any usual delimiter.

use encoding_rs::Encoding;

use super::{Cell, HEADER_WITHIN, Header, Layout, Line};
use crate::input::Problems;
use crate::input::limits::TABLE_CELLS;
use crate::input::source::decode::decode;

/// How much of a file is tried with each delimiter.
const SAMPLE_BYTES: usize = 1 << 18;

/// The rows that are not empty, and the delimiter.
pub(super) fn read(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
    layout: Layout,
    name: &str,
    problems: &mut Problems,
) -> Result<(Vec<Line>, u8), String> {
    let (mut text, guessed) = decode(bytes, declared)?;
    if let Some(encoding) = guessed {
        problems.warning(
            name,
            format!(
                "not UTF-8; read as {encoding}, which is a guess; the `encoding` key overrides it"
            ),
        );
    }
    let first_line = text
        .lines()
        .next()
        .unwrap_or_default()
        .replace('"', "")
        .to_lowercase();
    let stated = first_line
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    if stated.is_some() {
        text.replace_range(..text.find('\n').unwrap_or(text.len()), "");
    }
    text.push_str(END);
    let score = |text: &str, delimiter: u8| {
        let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        let lines = split(start, delimiter, HEADER_WITHIN).ok()?;
        layout.header(&lines).map(Header::score)
    };
    // Of equals the last wins. A table of one column splits best at a delimiter that it does not
    // hold.
    let mut likeliest = [b'|', b'\t', b';', b',']
        .into_iter()
        .max_by_key(|&delimiter| score(&text, delimiter))
        .unwrap_or(b',');
    // A table typed on a Chinese keyboard may be parted by full-width commas.
    if stated.is_none() && text.contains('，') {
        let narrow = text.replace('，', ",");
        if score(&narrow, b',') > score(&text, likeliest) {
            (text, likeliest) = (narrow, b',');
        }
    }
    let delimiter = stated.unwrap_or(likeliest);
    let mut lines = split(&text, delimiter, usize::MAX)?;
    match lines.pop() {
        Some(last) if last.cells != [Cell::text(END)] => Err(format!(
            "row {}: a quote is opened and never closed",
            last.number
        )),
        _ => Ok((lines, delimiter)),
    }
}

/// Appended to the text. If it does not come out as a row of its own, an open quote has swallowed
/// rows.
const END: &str = "\n\0";

fn split(text: &str, delimiter: u8, most_lines: usize) -> Result<Vec<Line>, String> {
    if text
        .bytes()
        .filter(|&byte| byte == delimiter || byte == b'\n')
        .count()
        > TABLE_CELLS
    {
        return Err(format!("the table has over {TABLE_CELLS} cells, the limit"));
    }
    let text = without_padding(text, delimiter);
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut lines, mut record) = (Vec::new(), csv::StringRecord::new());
    while lines.len() < most_lines
        && reader
            .read_record(&mut record)
            .map_err(|error| error.to_string())?
    {
        let cells: Vec<_> = record.iter().map(Cell::text).collect();
        // The reader's position is before the blank lines that it skipped.
        let (line, byte) = record.position().map_or((0, 0), |position| {
            (position.line() as usize, position.byte() as usize)
        });
        let number = line
            + text.as_bytes()[byte..]
                .iter()
                .take_while(|&&byte| byte == b'\n')
                .count();
        if !cells.iter().all(Cell::is_empty) {
            lines.push(Line {
                number,
                cells,
                hidden: false,
            });
        }
    }
    Ok(lines)
}

/// Drops the spaces before an opening quote, as in `a, "b, c"`, which would otherwise be read as
/// part of the cell.
fn without_padding(text: &str, delimiter: u8) -> String {
    let (mut plain, mut quoted) = (String::with_capacity(text.len()), false);
    for piece in text.split_inclusive('"') {
        let before = piece
            .strip_suffix('"')
            .map(|before| before.trim_end_matches(' '));
        let at_start = |before: &str| {
            before.ends_with([char::from(delimiter), '\n']) || plain.is_empty() && before.is_empty()
        };
        match before {
            Some(before) if !quoted && at_start(before) => {
                plain.extend([before, "\""]);
                quoted = true;
            }
            _ => {
                // Inside quotes, a quote closes them and one straight after it opens them again.
                quoted = !quoted && piece == "\"";
                plain.push_str(piece);
            }
        }
    }
    plain
}
