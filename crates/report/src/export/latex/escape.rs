//! Any text as LaTeX that prints it, and does nothing else.

use std::collections::BTreeSet;

/// Prints a letter if the engine knows it, and else its code number, where pdflatex would stop.
pub(super) const LETTER_MACRO: &str = r"\providecommand{\RareLetter}[2]{\ifdefined\Umathcode#1\else\ifcsname u8:\detokenize{#1}\endcsname{\fontencoding{T1}\selectfont#1}\else[U+#2]\fi\fi}
";

/// The accented letters that LaTeX has in any font encoding.
const COMMON: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĂăĆćČčĎďĚěĞğİıĹĺĽľŁłŃńŇňŐőŒœŔŕŘřŚśŞşŠšŢţŤťŮůŰűŹźŻżŽžȘșȚț‘’“”";

/// `rare` gets the letters that need [`LETTER_MACRO`].
pub(super) fn escaped(text: &str, rare: &mut BTreeSet<char>) -> String {
    let mut latex = String::new();
    for letter in text.chars() {
        let command = match letter {
            '\\' => r"\textbackslash{}",
            '~' => r"\textasciitilde{}",
            '^' => r"\textasciicircum{}",
            '<' => r"\textless{}",
            '>' => r"\textgreater{}",
            '|' => r"\textbar{}",
            '"' => r"\texttt{\char34}",
            '`' => r"\textasciigrave{}",
            '–' => "{--}",
            '—' => "{---}",
            '−' => "$-$",
            '→' => r"$\rightarrow$",
            '·' => r"$\cdot$",
            '∞' => r"$\infty$",
            'λ' => r"$\lambda$",
            'ω' => r"$\omega$",
            '₂' => r"\textsubscript{2}",
            '€' => r"\texteuro{}",
            '£' => r"\pounds{}",
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => &format!(r"\{letter}"),
            // These could be taken for an option of the row before, or join the letter before.
            '[' | '*' => &format!("{{{letter}}}"),
            '-' | ',' | '\'' if latex.ends_with(letter) => &format!("{{}}{letter}"),
            _ if letter.is_control() || letter.is_whitespace() => " ",
            _ if letter.is_ascii() || COMMON.contains(letter) => &letter.to_string(),
            _ => {
                rare.insert(letter);
                &format!(r"\RareLetter{{{letter}}}{{{:04X}}}", u32::from(letter))
            }
        };
        latex += command;
    }
    latex
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        let mut rare = BTreeSet::new();
        assert_eq!(
            escaped("50%_& \\input{x}\n[a--b]", &mut rare),
            r"50\%\_\& \textbackslash{}input\{x\} {[}a-{}-b]"
        );
        assert_eq!(
            escaped("Köln–郑", &mut rare),
            r"Köln{--}\RareLetter{郑}{90D1}"
        );
        assert_eq!(rare, ['郑'].into());
    }
}
