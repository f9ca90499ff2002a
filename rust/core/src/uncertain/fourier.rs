//! The joint distribution of the number of graphs that hold a pattern, `a`, and the number that are empty, `m`.
//!
//! The graphs are independent, so the Fourier transform of that distribution is a product with a factor for each:
//!
//! ```text
//! F(α, β) = ∏ (neither + holds · exp(iα) + empty · exp(iβ))
//! ```
//!
//! All but a negligible mass lies in a [`Window`] around the means, so the transform is needed only on a grid with as
//! many points. A wide distribution has a narrow transform: a bound that takes no pass over the graphs shows all but
//! about a thousand points to be negligible, or 25 if no graph can be empty. So the time is linear in the graphs, where
//! the paper's table takes cubic time.

use std::ops::Add;

use super::complex::Complex;
use crate::bits::Isa;
use crate::meter;
use crate::run::Control;
use crate::sum::Sum;

/// A tail, or a point of the transform, is negligible below `exp(-SURPRISE)`.
const SURPRISE: f64 = 36.0;

/// Factors are multiplied together in blocks of this many, so that rounding cannot swallow a million tiny ones.
const BLOCK: usize = 1 << 9;

/// The probabilities that one graph holds the pattern, and that it is empty.
pub(super) type Term = (f64, f64);

/// A bound on the probability that independent events, of which `mean` are expected, number `count` or more.
pub(super) fn chernoff(mean: f64, count: f64) -> f64 {
    if count <= mean { 1.0 } else { (count - mean + count * (mean / count).ln()).exp() }
}

/// The probability that `a ≥ needed(m)`. The `others` cannot hold the pattern. Returns `None` if the run is stopped.
pub(super) fn probability(
    holders: &[Term],
    others: &[Term],
    needed: impl Fn(usize) -> usize,
    control: &Control,
) -> Option<f64> {
    let terms = holders.iter().chain(others);
    let holding = Window::around(holders.iter().map(|term| term.0));
    let empty = Window::around(terms.clone().map(|term| term.1));
    let points = notable_points(terms, &holding, &empty, control)?;
    // The factors of the others do not depend on α.
    let mut columns: Vec<Point> = points.iter().map(|&(_, k)| (0, k)).collect();
    columns.sort_unstable();
    columns.dedup();
    let of_others = transform(others, &columns, &holding, &empty, control)?;
    let of_holders = transform(holders, &points, &holding, &empty, control)?;
    let (mut total, end) = (Sum::default(), holding.first + holding.len());
    let mut tails = Vec::new();
    for (index, (&(j, k), &value)) in points.iter().zip(&of_holders).enumerate() {
        if index == 0 || points[index - 1].0 != j {
            // For each m, the sum of exp(-iαa) over the a that are enough.
            let least = empty.values().map(|m| needed(m).clamp(holding.first, end));
            tails.clear();
            tails.extend(least.map(|least| holding.series(j, least, end)));
        }
        meter::count(tails.len());
        (!control.stopped()).then_some(())?;
        let waves = empty.values().zip(&tails).map(|(m, &tail)| tail * empty.root(k * m).conjugate());
        let column = of_others[columns.partition_point(|&column| column < (0, k))];
        // The points with a negative α are the conjugates of these.
        total.add((value * column * waves.fold(Complex::ZERO, Add::add)).re * if j == 0 { 1.0 } else { 2.0 });
    }
    Some((total.value() / (holding.len() * empty.len()) as f64).clamp(0.0, 1.0))
}

/// The angles α and β, in steps of their windows' grids.
type Point = (usize, usize);

/// The values that a number of independent events can plausibly take. There is an odd number of them.
struct Window {
    first: usize,
    /// `exp(2πik / len) - 1` for each k, which is accurate however small it is.
    chords: Vec<Complex>,
}

impl Window {
    fn around(probabilities: impl Iterator<Item = f64> + Clone) -> Self {
        let mean = Sum::of(probabilities.clone()).value();
        let variance: f64 = probabilities.clone().map(|p| p * (1.0 - p)).sum();
        // Bernstein's inequality. Chernoff's is the better one for rare events.
        let radius = SURPRISE / 3.0 + (SURPRISE * SURPRISE / 9.0 + 2.0 * SURPRISE * variance).sqrt();
        let (first, most) = ((mean - radius) as usize, probabilities.filter(|&p| p > 0.0).count());
        let last = (mean as usize..most.min((mean + radius) as usize + 1))
            .take_while(|&count| chernoff(mean, count as f64 + 1.0) > (-SURPRISE).exp())
            .last()
            .map_or(mean as usize, |count| count + 1);
        let len = (last + 1 - first) | 1;
        let chord =
            |k: usize| Complex::chord((if 2 * k < len { k as f64 } else { k as f64 - len as f64 }) / len as f64);
        Self { first, chords: (0..len).map(chord).collect() }
    }

    fn len(&self) -> usize {
        self.chords.len()
    }

    /// For the count of empty graphs the last may be one too many, and has no mass.
    fn values(&self) -> std::ops::Range<usize> {
        self.first..self.first + self.len()
    }

    /// `exp(2πik / len)`.
    fn root(&self, k: usize) -> Complex {
        Complex::ONE + self.chords[k % self.len()]
    }

    /// The sum of `exp(-2πijx / len)` for x from `start` up to but not including `end`.
    fn series(&self, j: usize, start: usize, end: usize) -> Complex {
        let ratio = self.chords[j];
        match j {
            0 => Complex::real((end - start) as f64),
            _ => (self.root(j * end) - self.root(j * start)).conjugate() * ratio * Complex::real(1.0 / ratio.norm()),
        }
    }
}

/// The points with α ≥ 0 at which the transform may not be negligible, ascending.
///
/// A factor's squared modulus is `1 - 2x`, where x sums `p * q * (1 - cos θ)` over the three pairs of outcomes, with θ
/// the angle between them. So the modulus of the product is at most `exp(-Σx)`.
fn notable_points<'a>(
    terms: impl Iterator<Item = &'a Term>,
    holding: &Window,
    empty: &Window,
    control: &Control,
) -> Option<Vec<Point>> {
    let add = |sums: [f64; 3], &(holds, empty): &Term| {
        let neither = (1.0 - holds - empty).max(0.0);
        [sums[0] + holds * neither, sums[1] + empty * neither, sums[2] + holds * empty]
    };
    let [by_alpha, by_beta, by_difference] = terms.fold([0.0; 3], add);
    let mut points = Vec::new();
    for (j, &alpha) in holding.chords[..=holding.len() / 2].iter().enumerate() {
        if -by_alpha * alpha.re > SURPRISE {
            break;
        }
        meter::count(empty.len());
        (!control.stopped()).then_some(())?;
        let decay = |beta: Complex| {
            -(by_alpha * alpha.re + by_beta * beta.re + by_difference * alpha.conjugate().compound(beta).re)
        };
        points.extend((0..empty.len()).filter(|&k| decay(empty.chords[k]) <= SURPRISE).map(|k| (j, k)));
    }
    Some(points)
}

/// The product of the factors of `terms`, at each point.
///
/// The phase of a graph's likeliest outcome is taken out of its factor, and all those are put back exactly at the end.
/// What is left is `1 + p * x + q * y`, with the probabilities and chords of the other two outcomes.
fn transform(
    terms: &[Term],
    points: &[Point],
    holding: &Window,
    empty: &Window,
    control: &Control,
) -> Option<Vec<Complex>> {
    let mut groups: [Vec<(f64, f64)>; 3] = Default::default();
    for &(holds, empty) in terms {
        match 1.0 - holds - empty {
            neither if holds > 0.5 => groups[1].push((neither, empty)),
            neither if empty > 0.5 => groups[2].push((neither, holds)),
            _ => groups[0].push((holds, empty)),
        }
    }
    let phase = |&(j, k): &Point| holding.root(j * groups[1].len()) * empty.root(k * groups[2].len());
    let mut products: Vec<Complex> = points.iter().map(phase).collect();
    for (likeliest, group) in groups.iter().enumerate().filter(|(_, group)| !group.is_empty()) {
        let chords = |&(j, k): &Point| {
            let (alpha, beta) = (holding.chords[j], empty.chords[k]);
            let [from_holds, from_empty] = [alpha, beta].map(Complex::conjugate);
            [(alpha, beta), (from_holds, from_holds.compound(beta)), (from_empty, from_empty.compound(alpha))]
                [likeliest]
        };
        for (points, products) in points.chunks(LANES).zip(products.chunks_mut(LANES)) {
            let chords = std::array::from_fn(|lane| chords(&points[lane.min(points.len() - 1)]));
            for block in group.chunks(BLOCK) {
                meter::count(block.len() * LANES);
                (!control.stopped()).then_some(())?;
                let excesses = Isa::best().run(
                    #[inline(always)]
                    || excess(block, &chords),
                );
                products.iter_mut().zip(excesses).for_each(|(product, excess)| *product = *product + *product * excess);
            }
        }
    }
    Some(products)
}

/// This many points are worked on side by side, in vector registers.
const LANES: usize = 8;

/// `∏ (1 + p * x + q * y) - 1`, for each pair of chords `(x, y)`.
#[inline(always)]
fn excess(block: &[(f64, f64)], chords: &[(Complex, Complex); LANES]) -> [Complex; LANES] {
    let (x_re, x_im) = (chords.map(|(x, _)| x.re), chords.map(|(x, _)| x.im));
    let (y_re, y_im) = (chords.map(|(_, y)| y.re), chords.map(|(_, y)| y.im));
    let (mut re, mut im) = ([0.0; LANES], [0.0; LANES]);
    for &(p, q) in block {
        for lane in 0..LANES {
            let factor = Complex { re: p * x_re[lane] + q * y_re[lane], im: p * x_im[lane] + q * y_im[lane] };
            Complex { re: re[lane], im: im[lane] } = Complex { re: re[lane], im: im[lane] }.compound(factor);
        }
    }
    std::array::from_fn(|lane| Complex { re: re[lane], im: im[lane] })
}
