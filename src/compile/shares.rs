//! Sharing out a burden of which some parts can be borne by some people only.

use itertools::Itertools;

/// So much of the burden falls to these people, who ascend.
#[derive(Clone, Debug)]
pub struct Load {
    pub amount: f64,
    pub people: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Bearer {
    /// Her share grows in proportion to this.
    pub size: f64,
    /// What she has borne less (+) or more (−) than her part before.
    pub owed: f64,
    pub most: f64,
}

/// By person. Each load is poured onto its people like water, so that it goes to those who bear least for their size.
/// Pouring them again in turn settles groups that overlap.
pub fn share_out(loads: Vec<Load>, bearers: &[Bearer]) -> Vec<f64> {
    const ROUNDS: usize = 12;
    let merged = loads.into_iter().map(|load| (load.people, load.amount)).into_grouping_map().sum();
    let loads = merged.into_iter().sorted_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0))).collect_vec();
    let mut parts = loads.iter().map(|(people, _)| vec![0.0; people.len()]).collect_vec();
    let mut shares = vec![0.0; bearers.len()];
    for _ in 0..if loads.len() > 1 { ROUNDS } else { 1 } {
        for ((people, amount), part) in loads.iter().zip(&mut parts) {
            people.iter().zip(&*part).for_each(|(&person, own)| shares[person] -= own);
            *part =
                pour(*amount, &people.iter().map(|&person| (bearers[person], shares[person])).collect_vec());
            people.iter().zip(&*part).for_each(|(&person, own)| shares[person] += own);
        }
    }
    shares
}

/// What each takes on top of what she has, at the level that holds the amount.
fn pour(amount: f64, bearers: &[(Bearer, f64)]) -> Vec<f64> {
    const HALVINGS: usize = 60;
    let taken = |level: f64| {
        bearers
            .iter()
            .map(move |(bearer, has)| ((level * bearer.size + bearer.owed).min(bearer.most) - has).max(0.0))
    };
    let sized = || bearers.iter().map(|(bearer, _)| bearer).filter(|bearer| bearer.size > 0.0);
    let mut low = sized().map(|bearer| -bearer.owed / bearer.size).fold(0.0, f64::min);
    let mut high = sized().map(|bearer| (bearer.most - bearer.owed) / bearer.size).fold(0.0, f64::max);
    for _ in 0..HALVINGS {
        let level = (low + high) / 2.0;
        *(if taken(level).sum::<f64>() < amount { &mut low } else { &mut high }) = level;
    }
    taken(high).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn those_who_must_bear_more_share_that_evenly_and_the_others_the_rest() {
        let load = |amount, people: &[usize]| Load { amount, people: people.into() };
        let shares = |loads, bearers: &[Bearer]| {
            share_out(loads, bearers).iter().map(|share| (100.0 * share).round() / 100.0).collect_vec()
        };
        let plain = Bearer { size: 1.0, owed: 0.0, most: 28.0 };
        let all = [0, 1, 2, 3, 4, 5];
        assert_eq!(
            shares(vec![load(28.0, &all), load(28.0, &[0, 1])], &[plain; 6]),
            [14.0, 14.0, 7.0, 7.0, 7.0, 7.0]
        );
        assert_eq!(shares(vec![load(6.0, &[0, 1]), load(6.0, &[1, 2])], &[plain; 3]), [4.0; 3]);
        let bearers =
            [Bearer { most: 1.0, ..plain }, Bearer { size: 0.5, ..plain }, Bearer { owed: -2.0, ..plain }];
        assert_eq!(shares(vec![load(11.0, &all[..3])], &bearers), [1.0, 4.0, 6.0]);
    }
}
