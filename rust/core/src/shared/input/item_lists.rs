//! Transactions as text: one a line.

use super::{Interner, ParseError, tokens};
use crate::Ragged;

pub struct ItemLists {
    /// Ascending.
    pub names: Ragged<u8>,
    /// No transaction repeats an item.
    pub transactions: Ragged<u32>,
}

impl ItemLists {
    /// Items are divided by `separator` or, without one, by spaces and tabs. Lines without items are no transactions.
    pub fn parse(text: &[u8], separator: Option<u8>) -> Result<Self, ParseError> {
        let (mut interner, mut offsets, mut items) = (Interner::default(), vec![0], Vec::new());
        for (line, number) in tokens::lines(text) {
            let before = items.len();
            match separator {
                None => tokens::fields(line, None, number, |item| items.push(interner.number(&item)))?,
                _ => tokens::fields(line, separator, number, |item| {
                    items.extend((!item.is_empty()).then(|| interner.number(&item)))
                })?,
            }
            offsets.extend((items.len() > before).then_some(items.len()));
        }
        let names = interner.finish(&mut items);
        Ok(Self { transactions: distinct_items(offsets, items, names.len()), names })
    }
}

/// Drops the repeats within each transaction. The offsets must cut `items`, which are below `count`, into lists.
pub fn distinct_items(mut offsets: Vec<usize>, mut items: Vec<u32>, count: usize) -> Ragged<u32> {
    let (mut last_seen, mut start, mut kept) = (vec![0; count], 0, 0);
    for (transaction, end) in offsets.iter_mut().enumerate() {
        for index in std::mem::replace(&mut start, *end)..*end {
            let item = items[index];
            items[kept] = item;
            kept += usize::from(std::mem::replace(&mut last_seen[item as usize], transaction) != transaction);
        }
        *end = kept;
    }
    items.truncate(kept);
    Ragged::from_parts(offsets, items).expect("the offsets were valid, and shrank with the items")
}
