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
        interner.into_sorted()
    };
    let sorted: Vec<(Ragged<u8>, Vec<u32>)> = shares.par_iter_mut().map(number_share).collect();
    let (mut names, mut places) = (Ragged::default(), vec![Vec::new(); sorted.len()]);
    let mut heads: Vec<_> = sorted.iter().map(|(names, _)| names.iter().peekable()).collect();
    while let Some(least) = heads.iter_mut().filter_map(|head| head.peek().copied()).min() {
        for (head, places) in heads.iter_mut().zip(&mut places) {
            places.extend(head.next_if_eq(&least).map(|_| names.len() as u32));
        }
        names.push(least.iter().copied());
    }
    shares.into_par_iter().zip(&sorted).zip(places).for_each(|((share, (_, ranks)), places)| {
        let renumbered: Vec<u32> = ranks.iter().map(|&rank| places[rank as usize]).collect();
        share.into_iter().flat_map(|(_, numbers)| numbers).for_each(|number| *number = renumbered[*number as usize]);
    });
    names
}
