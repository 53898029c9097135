//! Finds a setting by its label.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::table::{Key, Setting};
use crate::study::field::{Field, plain};

/// Each spelling of each label, with and without its section's prefix.
static LABELS: LazyLock<BTreeMap<String, Vec<Key>>> = LazyLock::new(|| {
    let mut labels = BTreeMap::<String, Vec<Key>>::new();
    for &key in Key::ALL {
        let Setting { field, section, .. } = key.setting();
        for label in field.labels() {
            for spelling in [plain(label), plain(section.prefix()) + &plain(label)] {
                let keys = labels.entry(spelling).or_default();
                if !keys.contains(&key) {
                    keys.push(key);
                }
            }
        }
    }
    labels
});

impl Key {
    /// What it is called and may hold.
    pub fn field(self) -> &'static Field {
        &self.setting().field
    }

    /// The settings that a label may mean: none, one, or one in each of several sections.
    pub fn with_label(label: &str) -> &'static [Self] {
        LABELS.get(&plain(label)).map_or(&[], Vec::as_slice)
    }

    /// Its label, prefixed with its section where the label alone is not enough.
    pub fn full_label(self) -> String {
        let label = self.field().label;
        if Self::with_label(label).len() > 1 { self.lasting_label() } else { label.to_owned() }
    }

    /// Its label after its section, which stays unique whatever settings are added.
    pub fn lasting_label(self) -> String {
        format!("{}: {}", self.setting().section.prefix(), self.field().label)
    }

    /// The setting whose label is most like this one, and how alike they are from 0 to 1.
    pub fn nearest(label: &str) -> Option<(Self, f64)> {
        let label: String = plain(label).chars().take(80).collect();
        let likeness = |known: &str| {
            let edits = 1.0
                - strsim::osa_distance(known, &label) as f64 / known.len().max(label.len()) as f64;
            // Pairs of letters find a label whose words are in another order. They are slow, and no use between strangers.
            if edits > 0.2 { edits.max(0.9 * strsim::sorensen_dice(known, &label)) } else { edits }
        };
        let is_comparable =
            |known: &str| known.len().max(label.len()) <= 3 * known.len().min(label.len());
        let scored = LABELS
            .iter()
            .filter(|(known, _)| is_comparable(known))
            .filter_map(|(known, keys)| Some((*keys.first()?, likeness(known))));
        scored.max_by(|a, b| a.1.total_cmp(&b.1))
    }
}
