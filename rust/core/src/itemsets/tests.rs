use super::*;
use crate::meter;
use crate::run::{Limits, mine};

#[test]
fn long_transactions_take_near_linear_work() {
    let work = |n: u32, short_ones: u32, kind: Kind| {
        let long = [(0..n).collect(), (n..2 * n).collect()];
        let baskets: Ragged<u32> = long.into_iter().chain((0..short_ones).map(|item| vec![2 * n + item])).collect();
        let search = Itemsets::new(baskets, 3 * n as usize, 1, kind, Sizes::new(1, None));
        let (outcome, reading) = meter::measure(|| mine(&search, Limits::default(), &Control::default()));
        assert_eq!(outcome.rows.len(), 2 + short_ones as usize);
        reading.total
    };
    for kind in [Kind::Closed, Kind::Maximal] {
        assert!(work(8_000, 0, kind) < 12 * work(1_000, 0, kind));
        assert!(work(8_000, 8_000, kind) < 12 * work(1_000, 1_000, kind));
    }
}

#[test]
fn a_run_that_is_out_of_time_puts_the_best_rows_first() {
    let (control, mut rows) = (Control::default(), Rows::default());
    for (items, support) in [(0..2, 3.0), (2..5, 2.0), (5..6, 4.0)] {
        rows.push(items, [], &[support]);
    }
    control.stop(Stop::TimeLimit);
    for (kind, supports) in [(Kind::Closed, [4.0, 3.0, 2.0]), (Kind::Maximal, [2.0, 3.0, 4.0])] {
        let search = Itemsets::new(Ragged::default(), 6, 1, kind, Sizes::new(1, None));
        assert_eq!(search.finish(rows.clone(), &control).0.scores, supports);
    }
}
