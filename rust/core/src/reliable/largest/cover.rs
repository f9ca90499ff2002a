//! Disjoint rows: the largest set of a component, then those of the components that its removal leaves.
//!
//! Each search reads its whole component, which would be quadratic where a large one has only small sets. So once the
//! effort is used up, such a component is swept: each vertex in turn seeds a ball, and only that ball is searched.

use super::judge::{Judge, Row, Tools};
use super::part::{Ball, Network, Part};
use super::search;
use crate::run::{Control, Work};

/// A search reads its part about this often, however little effort it has.
const LEAST_PASSES: u64 = 200;

/// A component is never swept if it is this small, or if the last row took this share of it.
const NEVER_SWEPT: usize = 64;
const GOOD_SHARE: usize = 8;

/// A ball is this many times as large as recent rows, and follows only the strongest ties of a hub.
const BALL_FACTOR: usize = 3;
const BALL_TIES: usize = 64;

/// A component that is still to be searched.
pub struct Remainder {
    pub vertices: Vec<u32>,
    /// For it and for all that it leaves.
    pub effort: u64,
    /// The size of the row that was last taken from around it.
    last_size: Option<usize>,
}

impl Remainder {
    /// Shares the effort among components, with most for the large ones, where the first rows lie.
    pub fn share(components: Vec<Vec<u32>>, effort: u64, last_size: Option<usize>) -> Vec<Self> {
        let weight = |component: &Vec<u32>| (component.len() as f64).powf(1.5);
        let rate = effort as f64 / components.iter().map(weight).sum::<f64>();
        let with_effort = |vertices| Self { effort: (rate * weight(&vertices)) as u64, vertices, last_size };
        components.into_iter().map(with_effort).collect()
    }
}

/// Takes rows from components. `work.unpeeled` counts the searches that may have missed a larger set.
pub struct Cover<'a> {
    pub network: &'a Network,
    pub tools: &'a mut Tools,
    pub work: &'a mut Work,
    pub control: &'a Control,
}

impl Cover<'_> {
    /// The largest set that is found among ascending `vertices`, and whether it is proven so.
    pub fn largest(&mut self, vertices: &[u32], required: &[u32], effort: u64) -> (Option<Row>, bool) {
        if self.control.stopped() {
            return (None, false);
        }
        let part = Part::new(self.network, vertices, required, &mut self.tools.inducer);
        let mut judge = Judge::new(&part, self.tools, self.work, self.control);
        let is_proven = search::largest(&mut judge, effort);
        (judge.best, is_proven)
    }

    /// The next rows of a component, and what they leave of it.
    pub fn step(&mut self, remainder: Remainder) -> (Vec<Row>, Vec<Remainder>) {
        let Remainder { mut vertices, effort, last_size } = remainder;
        let volume: usize = vertices.iter().map(|&vertex| self.network.topology.neighbours(vertex).len()).sum();
        let is_crumbling = |&last: &usize| {
            vertices.len() > NEVER_SWEPT.max(GOOD_SHARE * last) && effort < LEAST_PASSES * volume as u64
        };
        let (rows, is_proven) = match last_size.filter(is_crumbling) {
            Some(last) => self.sweep(&vertices, last),
            None => match self.largest(&vertices, &[], effort / 3 * 2) {
                (None, false) if !self.control.stopped() => self.sweep(&vertices, 0),
                (row, is_proven) => (Vec::from_iter(row), is_proven),
            },
        };
        self.work.unpeeled += u64::from(!is_proven);
        let Some(last) = rows.last().filter(|_| !self.control.stopped()) else { return (rows, Vec::new()) };
        let mut taken: Vec<u32> = rows.iter().flat_map(|row| &row.members).copied().collect();
        taken.sort_unstable();
        vertices.retain(|vertex| taken.binary_search(vertex).is_err());
        let left =
            Remainder::share(self.network.components(vertices, self.control), effort / 3, Some(last.members.len()));
        (rows, left)
    }

    /// The rows of one pass over the seeds, and whether they are proven largest by reaching the size bound.
    fn sweep(&mut self, vertices: &[u32], last_size: usize) -> (Vec<Row>, bool) {
        let part = Part::new(self.network, vertices, &[], &mut self.tools.inducer);
        let (sizes, control) = (self.network.params.sizes, self.control);
        let (mut rows, mut is_free, mut ball) = (Vec::new(), vec![true; part.len()], Ball::default());
        let mut is_seed = is_free.clone();
        let mut usual_size = last_size;
        for seed in part.by_strength().into_iter().take_while(|_| !control.stopped()) {
            if !is_free[seed as usize] || !is_seed[seed as usize] {
                continue;
            }
            let size = (BALL_FACTOR * usual_size.max(sizes.min)).max(search::ALWAYS_EXHAUSTED - 4);
            let free_ties = |v| part.ties(v).iter().take(BALL_TIES).filter(|tie| is_free[tie.vertex as usize]);
            let grown = ball.grow(&part, &[seed], size, free_ties);
            let mut around = part.globalise(&grown);
            around.sort_unstable();
            let component = self.network.components(around, control).into_iter().next();
            let row = component.and_then(|component| self.largest(&component, &[], 0).0);
            usual_size = (3 * usual_size + row.as_ref().map_or(0, |row| row.members.len() + 3)) / 4;
            match &row {
                Some(row) => part.localise(&row.members).iter().for_each(|&vertex| is_free[vertex as usize] = false),
                // The first vertices of a barren ball would grow much the same one.
                None => grown[..grown.len() / 8].iter().for_each(|&vertex| is_seed[vertex as usize] = false),
            }
            rows.extend(row);
        }
        let is_proven = !rows.is_empty() && rows.iter().all(|row| row.members.len() == sizes.max);
        (rows, is_proven)
    }
}
