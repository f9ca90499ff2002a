//! The probability that enough graphs hold a pattern: the paper's dynamic program, kept to the band that has mass.
//!
//! Each graph holds the pattern, is empty, or neither. With `a` holding and `m` empty of `n`, a share φ is reached if
//! `a > 0` and `a ≥ φ(n − m)`.

use crate::bits::Isa;
use crate::statistics::TOLERANCE;

/// The most mass that one evaluation drops at the edges of its band: a tenth of the tolerance of every comparison.
const NEGLIGIBLE: f64 = TOLERANCE / 10.0;

/// The band of a sum of independent terms is about this many standard deviations wide.
const BAND_DEVIATIONS: f64 = 16.0;

/// How many graphs must hold the pattern.
#[derive(Clone, Copy, Debug)]
pub enum Needed {
    Count(usize),
    /// Of the graphs that are not empty.
    Share(f64),
}

pub struct Frequency {
    /// The condition is `a + share * m ≥ target`. The share is 0 where empty graphs make no difference.
    share: f64,
    target: f64,
    /// `share` as a fraction with a small denominator. The left side then lies on a lattice, and one dimension will do.
    fraction: Option<(usize, usize)>,
    /// The graphs that can be empty, ascending, with that probability.
    emptiness: Vec<(u32, f64)>,
    all_empty: f64,
}

/// The probabilities that one graph holds the pattern, and that it is empty.
type Term = (f64, f64);

impl Frequency {
    /// `emptiness` has each graph's probability of having no vertex.
    pub fn new(needed: Needed, emptiness: Vec<f64>) -> Self {
        let graphs = emptiness.len() as f64;
        let least = NEGLIGIBLE / 4.0 / graphs;
        let listed: Vec<(u32, f64)> =
            (0..).zip(emptiness.iter().copied()).filter(|&(_, empty)| empty > least).collect();
        let plain = |count: f64| Self {
            share: 0.0,
            target: count.max(1.0),
            fraction: Some((0, 1)),
            emptiness: Vec::new(),
            all_empty: 0.0,
        };
        match needed {
            Needed::Count(count) => plain(count as f64),
            Needed::Share(share) if listed.is_empty() => plain(((share - TOLERANCE) * graphs).ceil()),
            Needed::Share(share) => {
                let rows =
                    1.0 + BAND_DEVIATIONS * listed.iter().map(|(_, empty)| empty * (1.0 - empty)).sum::<f64>().sqrt();
                let mut fractions = (1..=rows as usize).map(|below| ((share * below as f64).round() as usize, below));
                let fraction =
                    fractions.find(|&(above, below)| above > 0 && (above as f64 / below as f64 - share).abs() < 1e-15);
                let share = if fraction.is_some() { share } else { (share - TOLERANCE).max(share / 2.0) };
                Self {
                    share,
                    target: share * graphs,
                    fraction,
                    emptiness: listed,
                    all_empty: emptiness.iter().product(),
                }
            }
        }
    }

    /// `presences` ascend by graph. The result is within a tenth of the tolerance, apart from rounding.
    pub fn probability(&self, presences: impl Iterator<Item = (u32, f64)>) -> f64 {
        // Graphs that cannot hold the pattern go first, while the band is narrow.
        let (mut terms, mut holders): (Vec<Term>, Vec<Term>) = Default::default();
        let mut emptiness = self.emptiness.iter().peekable();
        for (graph, presence) in presences {
            terms.extend(
                std::iter::from_fn(|| emptiness.next_if(|(other, _)| *other < graph)).map(|&(_, empty)| (0.0, empty)),
            );
            holders.push((presence, emptiness.next_if(|(other, _)| *other == graph).map_or(0.0, |&(_, empty)| empty)));
        }
        terms.extend(emptiness.map(|&(_, empty)| (0.0, empty)).chain(holders));
        let (mean, variance) = terms.iter().fold((0.0, 0.0), |(mean, variance), &(holds, empty)| {
            let expected = holds + self.share * empty;
            (mean + expected, variance + holds + self.share * self.share * empty - expected * expected)
        });
        // Bernstein's inequality settles nearly every pattern of a large database.
        let gap = mean - self.target;
        let reached = if (-gap * gap / (2.0 * variance + 2.0 * gap.abs() / 3.0 + 1e-9)).exp() < NEGLIGIBLE {
            f64::from(gap > 0.0)
        } else {
            Isa::best().run(
                #[inline(always)]
                || match self.fraction {
                    Some(fraction) => self.on_lattice(&terms, fraction),
                    None => self.in_two_dimensions(&terms),
                },
            )
        };
        (reached - self.all_empty).clamp(0.0, 1.0)
    }

    #[inline(always)]
    fn on_lattice(&self, terms: &[Term], (above, below): (usize, usize)) -> f64 {
        let allowance = NEGLIGIBLE / 4.0 / terms.len() as f64;
        let (mut band, mut next) = (Band::unit(), Band::default());
        for &(holds, empty) in terms {
            next.reset(band.first, band.end() + below);
            next.add(&band, 0, 1.0 - holds - empty);
            next.add(&band, below, holds);
            next.add(&band, above, empty);
            next.trim(allowance);
            std::mem::swap(&mut band, &mut next);
        }
        band.tail((self.target * below as f64).round())
    }

    /// One band of `a` for each number `m` of empty graphs.
    #[inline(always)]
    fn in_two_dimensions(&self, terms: &[Term]) -> f64 {
        let (mut least_empty, mut rows, mut next) = (0, vec![Band::unit()], Band::default());
        for &(holds, empty) in terms {
            if empty > 0.0 {
                rows.push(Band::default());
            }
            let allowance = NEGLIGIBLE / 4.0 / (terms.len() * rows.len()) as f64;
            for row in (0..rows.len()).rev() {
                let (same, fewer) = (&rows[row], row.checked_sub(1).map(|fewer| &rows[fewer]).filter(|_| empty > 0.0));
                let sources = std::iter::once(same).chain(fewer).filter(|band| !band.mass.is_empty());
                next.reset(
                    sources.clone().map(|band| band.first).min().unwrap_or(0),
                    sources.map(|band| band.end() + 1).max().unwrap_or(0),
                );
                next.add(same, 0, 1.0 - holds - empty);
                next.add(same, 1, holds);
                if let Some(fewer) = fewer {
                    next.add(fewer, 0, empty);
                }
                next.trim(allowance);
                std::mem::swap(&mut rows[row], &mut next);
            }
            while rows.pop_if(|band| band.mass.is_empty()).is_some() {}
            let vanished = rows.iter().take_while(|band| band.mass.is_empty()).count();
            least_empty += rows.drain(..vanished).len();
        }
        rows.iter()
            .zip(least_empty..)
            .map(|(band, empty)| band.tail((self.target - self.share * empty as f64).ceil()))
            .sum()
    }

    /// A sum of presences below which the probability is less than `threshold`, by Chernoff's bound.
    pub fn least_sum(&self, threshold: f64) -> f64 {
        let beyond = |mean: f64, count: f64| {
            if count <= mean { 1.0 } else { (count - mean + count * (mean / count).ln()).exp() }
        };
        let mean_empty: f64 = self.emptiness.iter().map(|(_, empty)| empty).sum();
        let plausible = |&empty: &usize| beyond(mean_empty, empty as f64) > threshold / 2.0;
        let most_empty = (1..=self.emptiness.len()).take_while(plausible).count();
        let count = (self.target - self.share * most_empty as f64 - 1e-6).ceil().max(1.0);
        let sums = (0..1024).map(|step| count * f64::from(step) / 1024.0);
        sums.take_while(|&sum| beyond(sum, count) < threshold / 2.0).last().unwrap_or(0.0)
    }
}

/// The mass of the whole numbers from `first` on.
#[derive(Default)]
struct Band {
    first: usize,
    mass: Vec<f64>,
}

impl Band {
    fn unit() -> Self {
        Self { first: 0, mass: vec![1.0] }
    }

    fn end(&self) -> usize {
        self.first + self.mass.len()
    }

    #[inline(always)]
    fn reset(&mut self, first: usize, end: usize) {
        self.first = first;
        self.mass.clear();
        self.mass.resize(end - first, 0.0);
    }

    #[inline(always)]
    fn add(&mut self, other: &Self, shift: usize, factor: f64) {
        if factor > 0.0 && !other.mass.is_empty() {
            let target = &mut self.mass[other.first + shift - self.first..];
            target.iter_mut().zip(&other.mass).for_each(|(ours, theirs)| *ours += factor * theirs);
        }
    }

    /// Drops up to `allowance` of mass at each end.
    #[inline(always)]
    fn trim(&mut self, allowance: f64) {
        let droppable = |masses: &mut dyn Iterator<Item = &f64>| {
            let mut dropped = 0.0;
            let within = |mass: &&f64| {
                dropped += **mass;
                dropped <= allowance
            };
            masses.take_while(within).count()
        };
        self.mass.truncate(self.mass.len() - droppable(&mut self.mass.iter().rev()));
        let low = droppable(&mut self.mass.iter());
        self.first += self.mass.drain(..low).len();
    }

    fn tail(&self, least: f64) -> f64 {
        self.mass.iter().skip((least as usize).saturating_sub(self.first)).sum()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    /// The paper's full table.
    fn by_table(terms: &[Term], share: f64) -> f64 {
        let size = terms.len() + 2;
        let mut table = vec![vec![0.0; size]; size];
        table[1][1] = 1.0;
        for &(holds, empty) in terms {
            for (a, b) in (1..size).rev().flat_map(|a| (1..size).rev().map(move |b| (a, b))) {
                table[a][b] = empty * table[a][b] + holds * table[a - 1][b] + (1.0 - holds - empty) * table[a][b - 1];
            }
        }
        let cells = (1..=terms.len()).flat_map(|a| (0..=terms.len()).map(move |b| (a, b)));
        cells.filter(|&(a, b)| a as f64 >= share * (a + b) as f64 - 1e-9).map(|(a, b)| table[a + 1][b + 1]).sum()
    }

    proptest! {
        #[test]
        fn band_agrees_with_the_full_table(
            draws in prop::collection::vec((0.0..1.0, 0.0..1.0, any::<bool>()), 1..70),
            most_empty in prop::sample::select(vec![0.0, 1e-4, 0.9]),
            share in prop::sample::select(vec![0.01, 0.1, 0.25, 1.0 / 3.0, 0.2718, 0.5, 1.0]),
        ) {
            let term = |&(p, q, on): &(f64, f64, bool)| (f64::from(on) * p * (1.0 - q * most_empty), q * most_empty);
            let terms: Vec<Term> = draws.iter().map(term).collect();
            let frequency = Frequency::new(Needed::Share(share), terms.iter().map(|term| term.1).collect());
            let presences = (0..).zip(terms.iter().map(|term| term.0)).filter(|&(_, presence)| presence > 0.0);
            let truth = by_table(&terms, share);
            prop_assert!((frequency.probability(presences) - truth).abs() < 1e-12);
            prop_assert!(terms.iter().map(|term| term.0).sum::<f64>() >= frequency.least_sum(truth));
        }
    }
}
