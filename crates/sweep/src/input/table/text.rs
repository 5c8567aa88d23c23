//! CSV and TSV in any encoding, with any usual delimiter.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Cell, Columns, HEADER_WITHIN, Line};
use crate::input::Problems;
use crate::input::limits::TABLE_CELLS;

/// The text, and the name of its encoding if that was a guess.
pub(in crate::input) fn decode(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
) -> Result<(String, Option<&'static str>), String> {
    let marked = Encoding::for_bom(bytes);
    let bytes = &bytes[marked.map_or(0, |(_, length)| length)..];
    let zeros = |parity: usize| {
        bytes
            .iter()
            .skip(parity)
            .step_by(2)
            .take(200)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let wide = [UTF_16BE, UTF_16LE]
        .into_iter()
        .enumerate()
        .find(|&(parity, _)| zeros(parity) > 4 + 4 * zeros(1 - parity));
    let known = marked
        .map(|(encoding, _)| encoding)
        .or(declared)
        .or(wide.map(|(_, encoding)| encoding));
    let known = known.or(is_meant_as_utf8(bytes).then_some(UTF_8));
    let encoding = known.unwrap_or_else(|| guess(bytes));
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if let Some(at) = text.find(|c| c == '\0' || damaged && c == char::REPLACEMENT_CHARACTER) {
        let line = 1 + text[..at].matches('\n').count();
        return Err(format!(
            "line {line} is not {} text; save the file as UTF-8, or name its `encoding`",
            encoding.name()
        ));
    }
    Ok((
        text.replace("\r\n", "\n").replace('\r', "\n"),
        known.is_none().then(|| encoding.name()),
    ))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = bytes
        .split(|&byte| byte == b'\n')
        .filter(|line| !line.is_ascii())
        .take(2000);
    let sample = sample
        .map(|line| &line[..line.len().min(2000)])
        .collect::<Vec<_>>()
        .join(&b'\n');
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(&sample, true);
    // A few place names are little to go on, so lean toward Chinese if most are pairs of bytes for
    // common hanzi, and toward Western if such bytes stand alone among plain letters.
    let words: Vec<_> = sample
        .split(u8::is_ascii)
        .filter(|word| !word.is_empty())
        .collect();
    let pairs = words
        .iter()
        .filter(|word| word.len().is_multiple_of(2))
        .flat_map(|word| word.chunks(2));
    let hanzi = pairs
        .filter(|pair| (0xb0..=0xd7).contains(&pair[0]) && pair[1] > 0xa0)
        .count();
    let western = words.iter().all(|word| word.len() <= 2);
    let chinese = 4 * hanzi >= words.iter().map(|word| word.len()).sum();
    detector.guess(
        if chinese {
            Some(b"cn")
        } else {
            western.then_some(b"de")
        },
        false,
    )
}

/// Whether the bytes are UTF-8, or UTF-8 with a little damage, which a guess would turn into
/// nonsense.
fn is_meant_as_utf8(bytes: &[u8]) -> bool {
    let counts = bytes.utf8_chunks().map(|chunk| {
        (
            chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count(),
            chunk.invalid().len(),
        )
    });
    let (letters, damage) = counts.fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
    letters >= 3 * damage
}

/// The rows that are not empty, and the delimiter.
pub(super) fn read(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
    columns: &Columns,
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
    let start = &text[..text.floor_char_boundary(1 << 18)];
    let named = |&delimiter: &u8| {
        split(start, delimiter, HEADER_WITHIN)
            .ok()
            .and_then(|lines| columns.header(&lines))
            .map(|(_, count)| count)
    };
    // Of equals the last wins. A table of one column splits best at a delimiter that it does not
    // hold.
    let likeliest = [b'|', b'\t', b';', b',']
        .into_iter()
        .max_by_key(named)
        .unwrap_or(b',');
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
