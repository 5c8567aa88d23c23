//! The folder `export`: tables for spreadsheets, LaTeX and GIS.

mod csv;
mod geojson;
mod latex;
mod paper_tables;
mod table;
mod workbook;

use anyhow::Result;

use crate::results::Results;

/// A kind of export.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    /// results.xlsx, with the findings and every table
    Xlsx,
    /// Every table, as NAME.csv
    Csv,
    /// The tables that papers print, as NAME.tex for booktabs
    Tex,
    /// network.geojson, with nodes, services and the baseline plan's routes
    Geojson,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Xlsx => "xlsx",
            Self::Csv => "csv",
            Self::Tex => "tex",
            Self::Geojson => "geojson",
        }
    }
}

/// Each file's name and content. `warnings` gets whatever a format cannot hold.
pub(crate) fn files(
    results: &Results,
    format: Format,
    warnings: &mut Vec<String>,
) -> Result<Vec<(String, Vec<u8>)>> {
    Ok(match format {
        Format::Xlsx => vec![("results.xlsx".into(), workbook::file(results, warnings)?)],
        Format::Csv => csv::files(results)?,
        Format::Tex => latex::files(results, warnings),
        Format::Geojson => vec![("network.geojson".into(), geojson::file(results, warnings)?)],
    })
}
