use super::*;
use crate::meter;
use crate::run::{Limits, Search, mine};
use crate::shapes::plain_shapes;

#[test]
fn work_is_near_linear_and_polled_on_plain_shapes() {
    let accuracy = Accuracy { epsilon: 0.1, ..Accuracy::default() };
    let params = ClusterParams { min_reliability: 0.95, min_separation: 0.3, sizes: Sizes::new(3, None), accuracy };
    let control = Control::default();
    let reading = |n: u32, shape: usize, mode: usize| {
        let edges = plain_shapes(n)[shape].clone();
        let graph = UncertainGraph { vertices: n as usize, probabilities: vec![0.7; edges.len()], edges };
        let run = || {
            let search: Box<dyn Search> = match mode {
                0 => Box::new(ClustersAround::new(&graph, params, vec![0, n - 1], &control)),
                _ => {
                    Box::new(ReliableClusters::new(&graph, params, &control).with_max_overlap((mode - 1) as f64 / 2.0))
                }
            };
            mine(&*search, Limits::default(), &control)
        };
        meter::measure(run).1
    };
    for (shape, mode) in (0..5).flat_map(|shape| (0..3).map(move |mode| (shape, mode))) {
        let (small, large) = (reading(500, shape, mode), reading(2_000, shape, mode));
        assert!(large.total < 7 * small.total, "shape {shape}, mode {mode}: {small:?} {large:?}");
        assert!(large.longest_gap < 40_000, "shape {shape}, mode {mode}: {large:?}");
    }
}
