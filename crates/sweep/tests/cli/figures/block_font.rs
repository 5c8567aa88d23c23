//! A tiny TrueType font made on the spot, so that tests need none on the machine.

/// Font units to an em.
pub const EM: i32 = 1000;

/// Big-endian 16-bit words, of which the tables are made.
fn words(values: &[i32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&value| (value as u16).to_be_bytes())
        .collect()
}

/// A font that draws each of the letters as one filled block, `height` units tall and `advance`
/// from the next.
pub fn with(letters: &str, advance: i32, height: i32) -> Vec<u8> {
    let mut letters: Vec<char> = letters.chars().collect();
    letters.sort_unstable();
    let count = letters.len() as i32;
    // One Unicode subtable of format 12, with a range for each letter that leads to glyph 1.
    let mut cmap = words(&[
        0,
        1,
        3,
        10,
        0,
        12,
        12,
        0,
        0,
        16 + 12 * count,
        0,
        0,
        0,
        count,
    ]);
    for letter in letters {
        cmap.extend(
            [letter as u32, letter as u32, 1]
                .map(u32::to_be_bytes)
                .concat(),
        );
    }
    // One contour and its bounds, its four corners' flags, and their steps in x and then y.
    let width = advance - 100;
    let glyf = words(&[
        1, 0, 0, width, height, 3, 0, 0x0101, 0x0101, 0, 0, width, 0, 0, height, 0, -height,
    ]);
    let head = words(&[&[1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 0, EM][..], &[0; 17]].concat());
    let hhea = words(&[&[1, 0, 800, -200][..], &[0; 13], &[2]].concat());
    // The family and the PostScript name are both `B`.
    let name = words(&[
        0, 2, 30, 3, 1, 0x409, 1, 2, 0, 3, 1, 0x409, 6, 2, 0, 'B' as i32,
    ]);
    let loca = words(&[0, 0, glyf.len() as i32 / 2]);
    let tables = [
        (b"cmap", cmap),
        (b"glyf", glyf),
        (b"head", head),
        (b"hhea", hhea),
        (b"hmtx", words(&[advance, 0, advance, 0])),
        (b"loca", loca),
        (b"maxp", words(&[0, 0x5000, 2])),
        (b"name", name),
    ];

    let (mut directory, mut body) = (words(&[1, 0, tables.len() as i32, 0, 0, 0]), Vec::new());
    let start = directory.len() + 16 * tables.len();
    for (tag, table) in tables {
        directory.extend(tag);
        directory.extend(
            [0, (start + body.len()) as u32, table.len() as u32]
                .map(u32::to_be_bytes)
                .concat(),
        );
        body.extend(table);
    }
    [directory, body].concat()
}
