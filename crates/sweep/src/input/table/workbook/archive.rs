//! The zip archive of XML parts that an .xlsx or .ods file is.

use std::io::{BufReader, Cursor, Read};

use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use crate::input::limits::WORKBOOK_UNPACKED_BYTES;

pub(super) struct Archive<'a>(zip::ZipArchive<Cursor<&'a [u8]>>);

/// A piece of an XML part. Names are without their namespace prefix.
pub(super) enum Xml<'a> {
    Start(&'a str, Attributes<'a>),
    End(&'a str),
    Text(&'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    /// The values of the attributes with this name, in any namespace.
    pub fn all(&self, name: &str) -> Vec<String> {
        let mut values = Vec::new();
        for attribute in self.0.attributes().with_checks(false).flatten() {
            if attribute.key.local_name().as_ref() == name {
                let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                values.push(value.as_deref().unwrap_or(&attribute.value).to_string());
            }
        }
        values
    }

    pub fn get(&self, name: &str) -> Option<String> {
        self.all(name).into_iter().next()
    }

    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Option<T> {
        self.get(name)?.trim().parse().ok()
    }

    pub fn is_true(&self, name: &str) -> bool {
        matches!(self.get(name).as_deref(), Some("1" | "true"))
    }
}

impl<'a> Archive<'a> {
    /// Refuses an archive that unpacks to more than the limit.
    pub fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let mut total = 0;
        for index in 0..archive.len() {
            let part = archive.by_index(index).map_err(damaged)?;
            // The stated size refuses most at once, but it may lie.
            total += match part.size() {
                size if size > WORKBOOK_UNPACKED_BYTES => WORKBOOK_UNPACKED_BYTES + 1,
                _ => std::io::copy(
                    &mut part.take(WORKBOOK_UNPACKED_BYTES + 1 - total),
                    &mut std::io::sink(),
                )
                .map_err(damaged)?,
            };
            if total > WORKBOOK_UNPACKED_BYTES {
                return Err(format!(
                    "the workbook unpacks to over {} MB, the limit; save the sheet alone, as CSV",
                    WORKBOOK_UNPACKED_BYTES >> 20
                ));
            }
        }
        Ok(Self(archive))
    }

    /// Some programs write a part's name in another case, or with backslashes.
    fn position(&self, path: &str) -> Option<usize> {
        let is_path = |name: &str| name.replace('\\', "/").eq_ignore_ascii_case(path);
        self.0.index_for_name(path).or_else(|| {
            self.0
                .file_names()
                .position(|name| name.is_ok_and(|name| is_path(&name)))
        })
    }

    pub fn has(&self, path: &str) -> bool {
        self.position(path).is_some()
    }

    /// Calls `visit` with each piece of a part, in order.
    pub fn walk(
        &mut self,
        path: &str,
        mut visit: impl FnMut(Xml) -> Result<(), String>,
    ) -> Result<(), String> {
        let position = self
            .position(path)
            .ok_or_else(|| damaged(format!("its part {path} is missing")))?;
        let mut reader = quick_xml::Reader::from_reader(BufReader::new(
            self.0.by_index(position).map_err(damaged)?,
        ));
        reader.config_mut().expand_empty_elements = true;
        let mut buffer = Vec::new();
        let mut open_elements = 0_usize;
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer).map_err(damaged)? {
                Event::Start(element) => {
                    open_elements += 1;
                    visit(Xml::Start(
                        element.local_name().as_ref(),
                        Attributes(&element),
                    ))?;
                }
                Event::End(element) => {
                    open_elements -= 1;
                    visit(Xml::End(element.local_name().as_ref()))?;
                }
                Event::Text(text) => visit(Xml::Text(&text.xml10_content()))?,
                Event::CData(text) => visit(Xml::Text(&text.xml10_content()))?,
                Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged)? {
                    Some(character) => visit(Xml::Text(&character.to_string()))?,
                    None => {
                        let text = resolve_xml_entity(entity.as_ref());
                        visit(Xml::Text(
                            text.ok_or_else(|| damaged("it has an unknown XML entity"))?,
                        ))?;
                    }
                },
                Event::Eof if open_elements > 0 => {
                    return Err(damaged(format!("its part {path} is cut short")));
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }
}
