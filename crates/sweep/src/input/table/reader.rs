//! Finding a table's file, and telling what kind of file it is.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;

use super::{
    Columns, Content, Conventions, Layout, Line, Matrix, Table, encoding, parquet, text, workbook,
};
use crate::input::document::Document;
use crate::input::source::read_file;
use crate::input::source::supplied::DataFrame;
use crate::input::{Problems, limits, quoted};

/// A file that was read.
#[derive(Clone)]
pub struct InputFile {
    /// The path as the experiment gives it.
    pub file: String,
    /// The SHA-256 of its bytes.
    pub sha256: String,
}

/// Reads the tables of one experiment.
pub(in crate::input) struct Reader<'a> {
    dir: PathBuf,
    frames: &'a HashMap<String, DataFrame>,
    encoding: Option<&'static Encoding>,
    conventions: Conventions,
    pub files: BTreeMap<String, InputFile>,
    /// The tables read so far.
    pub tables: Vec<Arc<Table>>,
}

impl<'a> Reader<'a> {
    pub fn new(
        experiment: &Path,
        frames: &'a HashMap<String, DataFrame>,
        label: Option<&str>,
        conventions: Conventions,
        document: &Document,
        problems: &mut Problems,
    ) -> Self {
        let encoding = label.and_then(encoding::named);
        if let (Some(label), None) = (label, encoding) {
            problems.error(
                document.place("encoding"),
                format!(
                    "unknown encoding {}; try utf-8, windows-1252 or gbk",
                    quoted(label)
                ),
            );
        }
        Self {
            dir: experiment.parent().unwrap_or(Path::new("")).into(),
            frames,
            encoding,
            conventions,
            files: BTreeMap::new(),
            tables: Vec::new(),
        }
    }

    /// Reads the table that `key` names as `file`.
    pub fn read(
        &mut self,
        key: &str,
        file: &str,
        columns: &Columns,
        document: &Document,
        problems: &mut Problems,
    ) -> Option<Arc<Table>> {
        let sheet = key.rsplit('.').next().unwrap_or(key);
        let layout = Layout::Columns(columns);
        let content = self.content(key, file, sheet, layout, document, problems)?;
        let table = Arc::new(Table::new(content, columns, &self.conventions, problems)?);
        self.tables.push(table.clone());
        Some(table)
    }

    /// Reads the matrix that a mode names as its `distances`.
    pub fn read_matrix(
        &mut self,
        mode: &str,
        file: &str,
        unread: &[String],
        document: &Document,
        problems: &mut Problems,
    ) -> Option<Matrix> {
        let key = format!("modes.{mode}.distances");
        let content = self.content(&key, file, mode, Layout::Matrix, document, problems)?;
        let matrix = Matrix::new(content, unread, &self.conventions, problems)?;
        self.tables.push(matrix.table.clone());
        Some(matrix)
    }

    /// Where `file` picks no sheet of a workbook, one named `usual_sheet` is preferred.
    fn content(
        &mut self,
        key: &str,
        file: &str,
        usual_sheet: &str,
        layout: Layout,
        document: &Document,
        problems: &mut Problems,
    ) -> Option<Content> {
        if let Some(frame) = self.frames.get(file) {
            let (name, sha256) = (file.into(), frame.sha256());
            self.files
                .insert(key.into(), InputFile { file: name, sha256 });
            return content_of_frame(key, file, frame.lines(), problems);
        }
        let (path, sheet) = match file
            .match_indices('#')
            .find(|&(at, _)| self.dir.join(&file[..at]).is_file())
        {
            Some((at, _)) if !self.dir.join(file).is_file() => {
                (self.dir.join(&file[..at]), Some(&file[at + 1..]))
            }
            _ => (self.dir.join(file), None),
        };
        let mut name = path.display().to_string();
        let bytes = read_file(&path, limits::TABLE_BYTES)
            .map_err(|cause| problems.error(document.place(key), format!("{name}: {cause}")))
            .ok()?;
        self.files.insert(
            key.into(),
            InputFile {
                file: file.into(),
                sha256: report::format::sha256(&bytes),
            },
        );
        let read = if workbook::is_workbook(&bytes) {
            workbook::read(&bytes, sheet, usual_sheet, layout).map(|(chosen, lines)| {
                name = format!("{name}#{}", chosen.name);
                if chosen.hidden && sheet != Some(chosen.name.as_str()) {
                    problems.warning(&name, "the sheet is hidden, and is read all the same");
                }
                (lines, None)
            })
        } else if sheet.is_some() {
            Err("this is not a workbook, so it has no sheets".into())
        } else if parquet::is_parquet(&bytes) {
            return content_of_frame(key, &name, parquet::read(bytes, layout), problems);
        } else {
            text::read(&bytes, self.encoding, layout, &name, problems)
                .map(|(lines, delimiter)| (lines, Some(delimiter)))
        };
        let (lines, delimiter) = read
            .map_err(|cause| problems.error(&name, format!("{cause} (key `{key}`)")))
            .ok()?;
        Some(Content {
            key: key.into(),
            name,
            lines,
            delimiter,
        })
    }
}

/// A table that has a header and typed cells: a data frame, or a Parquet file.
fn content_of_frame(
    key: &str,
    name: &str,
    lines: Result<Vec<Line>, String>,
    problems: &mut Problems,
) -> Option<Content> {
    let mut lines = lines.map_err(|cause| problems.error(name, cause)).ok()?;
    // Results are matched to a design's rows by position, so none of those may be skipped.
    if key.ends_with(".design")
        && let Some(line) = lines[1..].iter().find(|line| line.is_empty())
    {
        problems.error(line.place(name), "the row has no values");
        return None;
    }
    lines.retain(|line| !line.is_empty());
    Some(Content {
        key: key.into(),
        name: name.into(),
        lines,
        delimiter: None,
    })
}
