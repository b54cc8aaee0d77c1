//! Section 3.3: which cells to destroy, judged by each one's share of the penalty.

use itertools::{Itertools, iproduct};
use rand::RngExt;

use crate::columns::staff;
use crate::model::{Row, WEEK, Ward};
use crate::run::Rng;
use crate::score::score;

#[derive(Clone, Copy)]
enum Setting {
    Nurses,
    Days,
    Weeks,
    Random,
}

/// The paper's third configuration: each setting in turn, with the least and the most tenths to destroy.
const SETTINGS: [(Setting, usize, usize); 4] =
    [(Setting::Nurses, 1, 3), (Setting::Days, 1, 4), (Setting::Weeks, 1, 5), (Setting::Random, 3, 5)];

/// Goes through the settings, and destroys less with one whose programs run out of time.
pub struct Ruin {
    turn: usize,
    /// By setting: the part of the paper's share that is destroyed.
    scales: [f64; SETTINGS.len()],
}

impl Default for Ruin {
    fn default() -> Self {
        Self { turn: 0, scales: [1.0; SETTINGS.len()] }
    }
}

impl Ruin {
    /// By nurse and day.
    pub fn cells(&self, ward: &Ward, rows: &[Row], rng: &mut Rng) -> Vec<Vec<bool>> {
        let (round, index) = (self.turn / SETTINGS.len(), self.turn % SETTINGS.len());
        let (setting, least, most) = SETTINGS[index];
        let tenths = least + round % (most - least + 1);
        dearest(ward, rows, setting, self.scales[index] * tenths as f64 / 10.0, rng)
    }

    /// Moves on to the next setting.
    pub fn adapt(&mut self, was_in_time: bool) {
        let scale = &mut self.scales[self.turn % SETTINGS.len()];
        *scale = if was_in_time { (1.05 * *scale).min(1.0) } else { 0.5 * *scale };
        self.turn += 1;
    }
}

fn dearest(ward: &Ward, rows: &[Row], setting: Setting, share: f64, rng: &mut Rng) -> Vec<Vec<bool>> {
    let (nurses, days) = (rows.len(), ward.days());
    let group = |nurse: usize, day: usize| match setting {
        Setting::Nurses => nurse,
        Setting::Days => day,
        Setting::Weeks => day / WEEK,
        Setting::Random => nurse * days + day,
    };
    let mut penalties = vec![0.0; group(nurses - 1, days - 1) + 1];
    for violation in score(ward, &staff(ward, rows)).violations {
        let whose = violation.nurse.map_or(0..nurses, |nurse| nurse..nurse + 1);
        let share = violation.cost() as f64 / (whose.len() * violation.days.clone().count()) as f64;
        iproduct!(whose, violation.days).for_each(|(nurse, day)| penalties[group(nurse, day)] += share);
    }
    // A weighted draw without replacement: the dearest groups alone would be the same ones again and again.
    let floor = 0.1 * penalties.iter().sum::<f64>() / penalties.len() as f64 + f64::EPSILON;
    let keys = penalties.iter().map(|penalty| rng.random::<f64>().ln() / (penalty + floor)).collect_vec();
    let ranked = keys.iter().copied().sorted_by(|a, b| b.total_cmp(a)).collect_vec();
    let threshold = ranked[((ranked.len() as f64 * share) as usize).min(ranked.len() - 1)];
    (0..nurses).map(|nurse| (0..days).map(|day| keys[group(nurse, day)] >= threshold).collect()).collect()
}
