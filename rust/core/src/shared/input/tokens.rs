//! Splitting text into lines and fields.

use std::borrow::Cow;

use super::ParseError;

/// The lines that are not blank, trimmed, with their numbers.
pub fn lines(text: &[u8]) -> impl Iterator<Item = (&[u8], u32)> {
    let mut start = 0;
    let lines = memchr::memchr_iter(b'\n', text)
        .chain([text.len()])
        .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end]);
    lines.map(<[u8]>::trim_ascii).zip(1..).filter(|(line, _)| !line.is_empty())
}

/// Calls `take` with each field of a line that is not empty. Fields are divided by `separator` or, without one, by runs
/// of spaces and tabs. A field in double quotes may hold anything, with `""` for a quote.
#[inline(always)]
pub fn fields<'a>(
    mut rest: &'a [u8],
    separator: Option<u8>,
    line: u32,
    mut take: impl FnMut(Cow<'a, [u8]>),
) -> Result<(), ParseError> {
    let divides = |byte: u8| separator.map_or(byte <= b' ', |separator| byte == separator);
    while let Some((&first, after)) = rest.split_first() {
        if first <= b' ' || divides(first) {
            rest = after;
        } else if first == b'"' {
            let (field, after) = quoted(after)
                .ok_or_else(|| ParseError { line, problem: "a quote is never closed; close it or remove it".into() })?;
            take(Cow::Owned(field));
            rest = after;
        } else {
            let (field, after) = rest.split_at(1 + after.iter().position(|&byte| divides(byte)).unwrap_or(after.len()));
            take(Cow::Borrowed(if separator.is_some() { field.trim_ascii_end() } else { field }));
            rest = after.get(1..).unwrap_or_default();
        }
    }
    Ok(())
}

/// The text up to the closing quote, and what follows that.
#[cold]
fn quoted(mut rest: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let mut field = Vec::new();
    loop {
        let end = memchr::memchr(b'"', rest)?;
        let doubled = rest.get(end + 1) == Some(&b'"');
        field.extend_from_slice(&rest[..end + usize::from(doubled)]);
        rest = &rest[end + 1 + usize::from(doubled)..];
        if !doubled {
            return Some((field, rest));
        }
    }
}

/// A field for an error message.
pub fn shown(field: &[u8]) -> String {
    format!("{:?}", String::from_utf8_lossy(&field[..field.len().min(60)]))
}
