//! A quick guess at whether the maximal sets of a component can be listed.
//!
//! Take a core with little hazard. Any outsiders whose prices fit in the rest of the allowance can join it together,
//! and where far from all of them fit, the choices lead to different maximal sets. So these are about as many as the
//! solutions of a knapsack, whose logarithm is the entropy of a random choice that fills it on average.

use super::guide::Guide;
use super::part::Part;
use crate::run::Control;

/// Cores are tried at these shares of the allowance.
const CORE_SHARES: [f64; 5] = [0.7, 0.5, 0.3, 0.15, 0.05];

/// About 2 to this power of sets are out of reach.
const LEAST_BITS: f64 = 26.0;

/// A listing is doubtful only if reliable sets have this size, and the component this many more vertices and this many
/// allowances of hazard.
const LEAST_SIZE: usize = 12;
const LEAST_EXCESS: usize = 40;
const LEAST_OVERLOAD: f64 = 3.0;

/// The prospects of a search for all maximal sets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outlook {
    /// Nothing speaks against it.
    Open,
    /// There are large reliable sets in a much larger component.
    Doubtful,
    /// The sets are too many.
    Hopeless,
}

pub fn outlook(part: &Part, control: &Control) -> Outlook {
    let (random, allowance) = (&mut part.random(), part.network.allowance);
    let mut guide = Guide::new(part, &part.vertices().collect::<Vec<_>>());
    if guide.hazard < LEAST_OVERLOAD * allowance {
        return Outlook::Open;
    }
    guide.settle(allowance, random, control);
    if control.stopped() {
        return Outlook::Doubtful;
    }
    if guide.size < LEAST_SIZE || guide.size + LEAST_EXCESS > part.len() {
        return Outlook::Open;
    }
    // A smaller core leaves more choice, until it falls apart.
    let is_hopeless = CORE_SHARES.iter().any(|share| {
        guide.settle(share * allowance, random, control);
        let slack = allowance - guide.hazard;
        let prices = part.vertices().filter(|&vertex| !guide.holds(vertex)).map(|vertex| guide.price(vertex));
        let (bits, chosen) = choices(&prices.filter(|&price| price <= slack).collect::<Vec<_>>(), slack);
        bits >= LEAST_BITS && guide.size as f64 + chosen <= part.most() as f64
    });
    if is_hopeless && !control.stopped() { Outlook::Hopeless } else { Outlook::Doubtful }
}

/// About log₂ of the number of subsets whose prices sum to `slack`, and their size. Both are 0 if half of all would
/// fit.
fn choices(prices: &[f64], slack: f64) -> (f64, f64) {
    if slack <= 0.0 {
        return (0.0, 0.0);
    }
    let chance = |price: f64, steepness: f64| 1.0 / (1.0 + (steepness * price / slack).exp());
    let overfills = |&steepness: &f64| prices.iter().map(|&p| p * chance(p, steepness)).sum::<f64>() > slack;
    let steepnesses = std::iter::successors(Some(1.0), |steepness| Some(1.1 * steepness));
    let Some(steepness) = steepnesses.take_while(overfills).last() else { return (0.0, 0.0) };
    let surprise = |share: f64| if share > 0.0 { -share * share.log2() } else { 0.0 };
    let chances = prices.iter().map(|&price| chance(price, 1.1 * steepness));
    (chances.clone().map(|chance| surprise(chance) + surprise(1.0 - chance)).sum(), chances.sum())
}

#[cfg(test)]
mod tests {
    use super::choices;

    #[test]
    fn equal_prices_give_about_a_binomial_coefficient() {
        let exact: f64 = (0..20).map(|taken| (f64::from(200 - taken) / f64::from(taken + 1)).log2()).sum();
        let (bits, chosen) = choices(&[0.05; 200], 1.0);
        assert!((bits - exact).abs() < 0.12 * exact && (16.0..=20.0).contains(&chosen), "{bits} {chosen}");
        assert_eq!(choices(&[0.05; 30], 1.0), (0.0, 0.0));
        assert_eq!(choices(&[], -0.1), (0.0, 0.0));
    }
}
