//! The names of encodings, as the web and Python spell them.

use encoding_rs::Encoding;

/// Python's names that no rule below turns into a known label, without their dashes and
/// underscores.
const PYTHON_NAMES: [(&str, &str); 24] = [
    ("utf8sig", "utf-8"),
    ("u8", "utf-8"),
    ("utf16", "utf-16le"),
    ("utf16le", "utf-16le"),
    ("utf16be", "utf-16be"),
    ("macroman", "macintosh"),
    ("maccyrillic", "x-mac-cyrillic"),
    ("latin", "iso-8859-1"),
    ("latin7", "iso-8859-13"),
    ("latin8", "iso-8859-14"),
    ("latin9", "iso-8859-15"),
    ("latin10", "iso-8859-16"),
    ("iso885916", "iso-8859-16"),
    ("shiftjis", "shift_jis"),
    ("mskanji", "shift_jis"),
    ("eucjp", "euc-jp"),
    ("ujis", "euc-jp"),
    ("iso2022jp", "iso-2022-jp"),
    ("euckr", "euc-kr"),
    ("uhc", "euc-kr"),
    ("euccn", "gbk"),
    ("big5hkscs", "big5"),
    ("koi8u", "koi8-u"),
    ("tis620", "windows-874"),
];

/// What may stand before the number of a Windows code page.
const CODE_PAGE_PREFIXES: [&str; 4] = ["cp", "ms", "windows", ""];

pub(super) fn named(name: &str) -> Option<&'static Encoding> {
    let name = name.trim().to_lowercase();
    let bare = name.replace(['-', '_', ' '], "");
    let mut labels = vec![name.clone(), name.replace('_', "-"), bare.clone()];
    if let Some((_, label)) = PYTHON_NAMES.iter().find(|(python, _)| *python == bare) {
        labels.push(label.to_string());
    }
    for label in labels {
        if let Some(encoding) = Encoding::for_label_no_replacement(label.as_bytes()) {
            return Some(encoding);
        }
    }
    let code_page = CODE_PAGE_PREFIXES
        .iter()
        .find_map(|prefix| bare.strip_prefix(prefix)?.parse().ok())?;
    codepage::to_encoding_no_replacement(code_page)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pythons_names_are_known() {
        for (names, encoding) in [
            ("cp932 ms932 shift_jis shiftjis sjis", "Shift_JIS"),
            ("cp949 euc_kr euckr uhc", "EUC-KR"),
            ("cp950 big5 big5hkscs", "Big5"),
            ("cp936 ms936 gb2312 GBK", "GBK"),
            ("mac_roman MacRoman", "macintosh"),
            (
                "latin_1 latin-1 iso8859_1 cp1252 windows_1252",
                "windows-1252",
            ),
            ("iso8859_15 latin9", "ISO-8859-15"),
            ("utf_8 utf_8_sig utf-8-sig utf8 cp65001", "UTF-8"),
            ("utf_16 utf16 utf_16_le", "UTF-16LE"),
            ("utf_16_be utf-16-be", "UTF-16BE"),
            ("cp874 tis_620", "windows-874"),
            ("koi8_r", "KOI8-R"),
        ] {
            for name in names.split(' ') {
                assert_eq!(named(name).map(Encoding::name), Some(encoding), "{name}");
            }
        }
        for (name, _) in PYTHON_NAMES {
            assert!(named(name).is_some(), "{name}");
        }
        assert_eq!([named("cp99999"), named("utf_32"), named("")], [None; 3]);
    }
}
