//! Branching that keeps identical blocks identical (Vanderbeck, 2011).
//!
//! A branch limits how many of the blocks lie in a *box*, which is a list of bounds on their columns. The boxes of a node
//! are nested, so they cut a block's points into few parts, and each part is priced once with only its bounds changed.

use std::collections::BTreeMap;

use crate::integer::fixes::{Fix, fraction};
use crate::integer::point::Point;

/// A point of a block, and how many blocks take it.
pub(super) type Share<'a> = (&'a Point, f64);

fn value(point: &Point, column: usize) -> f64 {
    point.binary_search_by_key(&column, |entry| entry.0).map_or(0.0, |at| point[at].1)
}

pub(super) fn holds(bounds: &[Fix], point: &Point) -> bool {
    bounds.iter().all(|fix| fix.narrowed([value(point, fix.column()); 2]).is_sorted())
}

/// The two boxes into which `fix` cuts the `outer` one.
fn halves(outer: &[Fix], fix: Fix) -> [Vec<Fix>; 2] {
    let other = match fix {
        Fix::AtLeast(column, value) => Fix::AtMost(column, value - 1.0),
        Fix::AtMost(column, value) => Fix::AtLeast(column, value + 1.0),
    };
    [fix, other].map(|last| [outer, &[last]].concat())
}

/// Those into which the `boxes` already cut it, if they do.
fn known_halves(outer: &[Fix], boxes: &[&[Fix]]) -> Option<[Vec<Fix>; 2]> {
    Some(halves(outer, *boxes.iter().find_map(|inner| inner.strip_prefix(outer)?.first())?))
}

/// The boxes that the `boxes` cut no further.
pub(super) fn parts(boxes: &[&[Fix]]) -> Vec<Vec<Fix>> {
    let (mut parts, mut open) = (Vec::new(), vec![Vec::new()]);
    while let Some(outer) = open.pop() {
        match known_halves(&outer, boxes) {
            Some(halves) => open.extend(halves),
            None => parts.push(outer),
        }
    }
    parts
}

/// A box that nests with the `boxes` and holds a number of the blocks that is further than `least` from whole, with that number.
pub(super) fn fractional(
    boxes: &[&[Fix]],
    shares: Vec<Share<'_>>,
    is_integer: impl Fn(usize) -> bool,
    least: f64,
) -> Option<(Vec<Fix>, f64)> {
    let mut open = vec![(Vec::new(), shares)];
    while let Some((outer, shares)) = open.pop() {
        let count = shares.iter().map(|share| share.1).sum();
        if fraction(count) > least && !outer.is_empty() {
            return Some((outer, count));
        }
        let broken = Vec::from_iter(shares.iter().copied().filter(|share| fraction(share.1) > least));
        let cut = (!broken.is_empty())
            .then(|| known_halves(&outer, boxes).or_else(|| Some(halves(&outer, best_cut(&broken, &is_integer)?))));
        for half in cut.flatten().into_iter().flatten().rev() {
            let inside = shares.iter().copied().filter(|share| holds(&half[outer.len()..], share.0)).collect();
            open.push((half, inside));
        }
    }
    None
}

/// The bound that parts the `shares` by the largest fraction, or else that holds the fewest of them.
fn best_cut(shares: &[Share<'_>], is_integer: impl Fn(usize) -> bool) -> Option<Fix> {
    let mut columns = BTreeMap::new();
    let entries = shares.iter().flat_map(|share| share.0).filter(|entry| is_integer(entry.0));
    entries.for_each(|&(column, value)| columns.entry(column).or_insert_with(|| vec![0.0]).push(value));
    let cuts = columns.into_iter().flat_map(|(column, mut values)| {
        values.sort_by(f64::total_cmp);
        values.dedup();
        values.into_iter().map(move |value| Fix::AtLeast(column, value))
    });
    let merit = |fix: Fix| {
        let inside = shares.iter().filter(|share| holds(&[fix], share.0));
        let (number, count) = inside.fold((0, 0.0), |(number, count), share| (number + 1, count + share.1));
        (0 < number && number < shares.len()).then_some((((fraction(count) * 1e6).round(), -count), fix))
    };
    cuts.filter_map(merit).reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|best| best.1)
}
