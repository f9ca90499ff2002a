//! The probability of a formula of very few clauses.

use crate::bits;

/// Up to this many clauses, inclusion–exclusion is quickest.
pub(super) const FEW: usize = 3;

/// The probability of up to three clauses of `words` words each, given the probabilities of the bits of each word.
/// Each variable is multiplied in once, into the cell of the Venn diagram that it lies in.
#[inline(always)]
pub(super) fn inclusion_exclusion<'a>(clauses: &[u64], words: usize, of_word: impl Fn(usize) -> &'a [f64]) -> f64 {
    let cell = |pick: fn(u64, u64, u64) -> u64| {
        let mut weight = 1.0;
        for word in 0..words {
            let [a, b, c] = [0, 1, 2].map(|clause| clauses.get(clause * words + word).copied().unwrap_or(0));
            let probabilities = of_word(word);
            bits::ones(pick(a, b, c)).for_each(|bit| weight *= probabilities[bit]);
        }
        weight
    };
    match clauses.len() / words {
        0 => 0.0,
        1 => cell(|a, _, _| a),
        2 => {
            let (a, b) = (cell(|a, b, _| a & !b), cell(|a, b, _| b & !a));
            cell(|a, b, _| a & b) * (a + b - a * b)
        }
        _ => {
            let (a, b, c) = (cell(|a, b, c| a & !b & !c), cell(|a, b, c| b & !a & !c), cell(|a, b, c| c & !a & !b));
            let (ab, ac, bc) = (cell(|a, b, c| a & b & !c), cell(|a, b, c| a & c & !b), cell(|a, b, c| b & c & !a));
            let singles = a * ab * ac + b * ab * bc + c * ac * bc;
            cell(|a, b, c| a & b & c) * (singles - ab * ac * bc * (a * b + a * c + b * c - a * b * c))
        }
    }
}
