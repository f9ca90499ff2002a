//! Plain graphs for the tests of growth.

/// A path, a star, a ladder, a grid and K(2, n), each of about `n` vertices.
pub fn plain_shapes(n: u32) -> [Vec<[u32; 2]>; 5] {
    let grid = |width: u32| {
        let across = (1..n).filter(|v| v % width != 0).map(|v| [v - 1, v]);
        across.chain((width..n).map(|v| [v - width, v])).collect()
    };
    let star = (1..n).map(|v| [0, v]).collect();
    [grid(1), star, grid(2), grid(n.isqrt()), (2..n).flat_map(|v| [[0, v], [1, v]]).collect()]
}
