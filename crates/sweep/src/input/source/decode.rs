//! From bytes to text, for the experiment and its tables alike.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text, and the name of its encoding if that was a guess.
pub fn decode(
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
