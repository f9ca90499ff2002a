import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import graphlode as gl
from oracles import condense, subsets
from strategies import kinds, randoms, size_bounds


def mined(*arguments, **options):
    found = gl.frequent_itemsets(*arguments, **options)
    rows = {frozenset(row["items"]): row["support"] for row in found}
    assert len(rows) == len(found)
    return rows


@given(rng=randoms, kind=kinds, bounds=size_bounds(), count=st.sampled_from([1, 5, 30, 400]))
def test_dense_data_agrees_with_brute_force(rng, kind, bounds, count):
    shares = [rng.choice([1, 0.9, rng.random(), rng.random()]) for _ in range(9)]
    baskets = [{item for item, share in enumerate(shares) if rng.random() < share} for _ in range(count)]
    min_support = rng.randint(1, (count + 3) // 4)
    supports = {items: sum(items <= basket for basket in baskets) for items in subsets(range(9), *bounds)}
    frequent = {items: support for items, support in supports.items() if support >= min_support}
    assert mined(baskets, min_support, kind=kind, min_size=bounds[0], max_size=bounds[1]) == condense(frequent, kind)


@given(rng=randoms, kind=kinds, bounds=size_bounds(), min_support=st.integers(2, 4))
def test_sparse_data_agrees_with_brute_force(rng, kind, bounds, min_support):
    baskets = [{int(150 * rng.random() ** 3) for _ in range(rng.randint(0, 6))} for _ in range(300)]
    supports = {
        items: sum(items <= basket for basket in baskets)
        for items in {items for basket in baskets for items in subsets(basket, *bounds)}
    }
    frequent = {items: support for items, support in supports.items() if support >= min_support}
    assert mined(baskets, min_support, kind=kind, min_size=bounds[0], max_size=bounds[1]) == condense(frequent, kind)


def test_a_share_is_rounded_up_without_slips():
    baskets = [["a", "b"]] * 6 + [["a"]] + [[]] * 93
    assert mined(baskets, 0.07) == {frozenset("a"): 7}
    assert mined(baskets, 0.0701) == {}


def test_a_thousand_items_in_every_transaction():
    assert mined([range(1000)] * 3, 1.0, kind="closed") == {frozenset(range(1000)): 3}


@pytest.mark.parametrize(
    "frame",
    [
        pl.DataFrame({"transaction": [9, 1, 9, 9], "item": ["a", "a", "b", "b"]}),
        pl.DataFrame({"basket": [["a", "b"], [], ["a"]]}),
        pl.Series([["a", "b"], ["a"]]),
        pl.DataFrame({"b": [True, False], "a": [True, True]}),
    ],
)
def test_frames(frame):
    assert mined(frame, 1, kind="closed") == {frozenset("a"): 2, frozenset("ab"): 1}
