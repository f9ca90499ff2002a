//! One look at a whole file, which spares a clean one a pass for each thing that could be wrong with it.

/// A block stays in the cache while it is searched for each byte.
const BLOCK: usize = 1 << 14;

/// Whether the text is ASCII and has none of the `unwanted` bytes.
pub fn is_ascii_without(text: &[u8], unwanted: &[u8]) -> bool {
    text.chunks(BLOCK)
        .all(|block| block.is_ascii() && unwanted.iter().all(|&byte| memchr::memchr(byte, block).is_none()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_byte_anywhere_is_noticed() {
        let clean = vec![b'a'; 2 * BLOCK + 5];
        assert!(is_ascii_without(&clean, b"\r#"));
        for at in [0, BLOCK - 1, BLOCK, clean.len() - 1] {
            for byte in [b'\r', b'#', 0xe9] {
                let mut text = clean.clone();
                text[at] = byte;
                assert!(!is_ascii_without(&text, b"\r#"));
            }
        }
    }
}
