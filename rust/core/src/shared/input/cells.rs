//! Numbering the names in the cells of a table, on several threads.

use rayon::prelude::*;

use super::Interner;
use crate::Ragged;

/// Some cells, and where their numbers go.
pub type Stretch<'a, Cells> = (Cells, &'a mut [u32]);

/// Returns the distinct names in ascending order, and writes each cell's place among them.
///
/// Each share is numbered on its own, and the results are merged. That is quickest if shares have few names in common.
pub fn number_cells<'a, Cells: Iterator<Item = &'a [u8]> + Send>(mut shares: Vec<Vec<Stretch<Cells>>>) -> Ragged<u8> {
    let number_share = |share: &mut Vec<Stretch<Cells>>| {
        let mut interner = Interner::default();
        share.iter_mut().for_each(|(cells, numbers)| interner.number_all(cells, numbers));
        interner
    };
    let mut interners = shares.par_iter_mut().map(number_share).collect::<Vec<_>>().into_iter();
    let mut merged = interners.next().unwrap_or_default();
    let mut in_merged: Vec<Vec<u32>> = vec![(0..merged.len() as u32).collect()];
    for interner in interners {
        let mut numbers = vec![0; interner.len()];
        merged.number_all(interner.names().iter(), &mut numbers);
        in_merged.push(numbers);
    }
    let (names, places) = merged.into_sorted();
    shares.into_par_iter().zip(in_merged).for_each(|(share, in_merged)| {
        let renumbered: Vec<u32> = in_merged.iter().map(|&number| places[number as usize]).collect();
        share.into_iter().flat_map(|(_, numbers)| numbers).for_each(|number| *number = renumbered[*number as usize]);
    });
    names
}
