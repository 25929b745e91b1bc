//! From the bytes that people save to clean text.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};

/// The bytes are not text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is a binary file, not text")]
#[non_exhaustive]
pub struct NotText;

/// How much of a file's start decides its encoding.
const SAMPLE_BYTES: usize = 4096;

/// Decodes UTF-8, UTF-16, UTF-32 or a Windows code page, with or without a byte-order mark.
/// Every line end becomes `\n`, and the padding and control bytes of tape and serial links go.
pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<String, NotText> {
    let bytes = bytes.into();
    let mut bytes = widened(&bytes).map_or(bytes, String::into_bytes);
    if looks_binary(&bytes) {
        return Err(NotText);
    }
    if bytes.iter().fold(false, |any, &byte| any | is_noise(byte) | (byte == b'\r')) {
        tidy(&mut bytes);
    }
    let text = String::from_utf8(bytes).unwrap_or_else(|error| legacy(error.as_bytes()));
    if text.is_ascii() {
        return Ok(text);
    }
    Ok(text.replace('\u{feff}', "").replace(['\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}

/// The text of a file whose characters are two or four bytes wide.
fn widened(bytes: &[u8]) -> Option<String> {
    let utf32 = |read: fn([u8; 4]) -> u32| {
        let (units, _) = bytes[4..].as_chunks();
        units.iter().map(|&unit| char::from_u32(read(unit)).unwrap_or('\u{fffd}')).collect()
    };
    let encoding = match bytes {
        [0xff, 0xfe, 0, 0, ..] => return Some(utf32(u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => return Some(utf32(u32::from_be_bytes)),
        [0xff, 0xfe, ..] => UTF_16LE,
        [0xfe, 0xff, ..] => UTF_16BE,
        _ => unmarked_utf16(bytes)?,
    };
    Some(encoding.decode_with_bom_removal(bytes).0.into_owned())
}

/// Mostly-ASCII UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs =
        || bytes.as_chunks::<2>().0.iter().filter(|pair| **pair != [0, 0]).take(SAMPLE_BYTES);
    let mostly_zero =
        |side: usize| pairs().filter(|pair| pair[side] == 0).count() * 3 > pairs().count() * 2;
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| mostly_zero(side))
        .map(|found| found.1)
}

fn looks_binary(bytes: &[u8]) -> bool {
    let sample = || bytes.iter().filter(|&&byte| byte != 0).take(SAMPLE_BYTES);
    // DC1 to DC4, Ctrl-Z and form feed are left by serial links, DOS and printers.
    let strange = sample()
        .filter(|&&byte| matches!(byte, 1..=8 | 0x0e..=0x10 | 0x15..=0x19 | 0x1b..=0x1f))
        .count();
    strange > 2 && strange * 50 > sample().count()
}

fn is_noise(byte: u8) -> bool {
    (byte < b' ' && byte != b'\n' && byte != b'\t' && byte != b'\r') || byte == 0x7f
}

/// Drops noise and settles line ends, in place. Returns next to a line feed belong to it: controls
/// punch LF CR CR, and a twice-converted file has CR CR LF.
fn tidy(bytes: &mut Vec<u8>) {
    let (mut read, mut write) = (0, 0);
    while let Some(&byte) = bytes.get(read) {
        if byte >= b' ' && byte != 0x7f || byte == b'\t' {
            bytes[write] = byte;
            (read, write) = (read + 1, write + 1);
            continue;
        }
        let length = bytes[read..]
            .iter()
            .take_while(|&&byte| is_noise(byte) || matches!(byte, b'\r' | b'\n'))
            .count();
        let count =
            |end: u8| bytes[read..read + length].iter().filter(|&&byte| byte == end).count();
        let lines = Some(count(b'\n')).filter(|&feeds| feeds > 0).unwrap_or_else(|| count(b'\r'));
        bytes[write..write + lines].fill(b'\n');
        (read, write) = (read + length, write + lines);
    }
    bytes.truncate(write);
}

/// Cyrillic comes as whole words of high bytes; Western accents and signs stand among ASCII.
fn legacy(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let high = bytes.iter().filter(|&&byte| byte >= 0xc0).count();
    let paired = bytes.windows(2).filter(|pair| pair[0] >= 0xc0 && pair[1] >= 0xc0).count();
    let encoding = if paired * 2 > high { WINDOWS_1251 } else { WINDOWS_1252 };
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_end_becomes_one_line_feed() {
        for end in ["\n", "\r\n", "\r", "\r\r\n", "\n\r\r", "\u{2028}"] {
            assert_eq!(decode(format!("G0{end}{end}X1.{end}")).unwrap(), "G0\n\nX1.\n", "{end:?}");
        }
    }

    #[test]
    fn wide_text_is_read_with_and_without_its_mark() {
        for text in ["(90°)\r\nG0", "\u{feff}(90°)\r\nG0"] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [little, big, text.into()] {
                assert_eq!(decode(bytes).unwrap(), "(90°)\nG0");
            }
        }
        let wide: Vec<u8> = "\u{feff}G0".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        assert_eq!(decode(wide).unwrap(), "G0");
    }

    #[test]
    fn code_pages_are_told_apart() {
        assert_eq!(decode(&b"(118\xb0 FR\xc4SER)"[..]).unwrap(), "(118° FRÄSER)");
        assert_eq!(decode(&b"(\xd4\xd0\xc5\xc7\xc0)"[..]).unwrap(), "(ФРЕЗА)");
    }

    #[test]
    fn tape_padding_goes() {
        assert_eq!(decode(&b"\0\0\0\x12%\r\nG0 X1.\r\n%\x14\x1a\0\0"[..]).unwrap(), "%\nG0 X1.\n%");
    }

    #[test]
    fn binary_is_refused() {
        assert_eq!(decode((0..=255).collect::<Vec<u8>>()), Err(NotText));
    }
}
