//! The settings of a study: what was given, where, and the defaults for the rest.

#[cfg(test)]
mod reference;
mod table;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use super::field::{Field, Value, plain};
use super::place::{Place, Source};
pub use table::{FORMAT_VERSION, Key, Section};

/// The one declaration of a setting. The reader, `--set`, the templates, the Input tab and the
/// reference page all come from it.
#[derive(Clone, Debug)]
pub struct Setting {
    pub field: Field,
    pub section: Section,
    pub default: Value,
    /// Its defined name in the workbook.
    pub name: &'static str,
    /// Whether it is on the published input sheet, where it may not be left out.
    pub published: bool,
}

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
        let Setting { field, section, .. } = self.setting();
        if Self::with_label(field.label).len() > 1 {
            format!("{}: {}", section.prefix(), field.label)
        } else {
            field.label.to_owned()
        }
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

/// A value and where it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct Given {
    pub value: Value,
    pub source: Source,
}

/// The settings that were given.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    given: BTreeMap<Key, Given>,
    /// Those whose value was refused, and has its error already.
    refused: BTreeSet<Key>,
    /// The empty cell beside a label.
    pub blanks: BTreeMap<Key, Place>,
    /// Where each section starts, for saying where a missing label belongs.
    pub sections: BTreeMap<Section, Place>,
}

/// A further run: the settings in which it differs from the first.
#[derive(Clone, Debug)]
pub struct Scenario {
    pub name: String,
    pub changes: Settings,
}

impl Settings {
    /// Gives a setting its value.
    pub fn set(&mut self, key: Key, value: Value, source: Source) {
        self.refused.remove(&key);
        self.given.insert(key, Given { value, source });
    }

    /// Records that a setting's value was refused.
    pub fn refuse(&mut self, key: Key) {
        self.refused.insert(key);
    }

    /// The value that was given, if any.
    pub fn given(&self, key: Key) -> Option<&Given> {
        self.given.get(&key)
    }

    /// Whether the input has a value for it, good or bad.
    pub fn mentions(&self, key: Key) -> bool {
        self.given.contains_key(&key) || self.refused.contains(&key)
    }

    /// Whether the input has a value for any setting of a section.
    pub fn mentions_any(&self, section: Section) -> bool {
        self.given.keys().chain(&self.refused).any(|key| key.setting().section == section)
    }

    /// Whether none of these was refused, so that a rule between them can be tested.
    pub fn are_sound(&self, keys: &[Key]) -> bool {
        keys.iter().all(|key| !self.refused.contains(key))
    }

    /// The value in effect.
    pub fn value(&self, key: Key) -> &Value {
        self.given(key).map_or(&key.setting().default, |given| &given.value)
    }

    /// Where the value in effect came from.
    pub fn source(&self, key: Key) -> &Source {
        self.given(key).map_or(&Source::Default, |given| &given.source)
    }

    /// The value of a setting that is always a number.
    pub fn number(&self, key: Key) -> f64 {
        self.value(key).number().unwrap_or(f64::NAN)
    }

    /// The value of a setting that is always a whole number.
    pub fn count(&self, key: Key) -> usize {
        self.number(key) as usize
    }

    /// The word in effect; empty where the value is not one of the setting's words.
    pub fn word(&self, key: Key) -> &'static str {
        if let Value::Word(word) = self.value(key) { word } else { "" }
    }

    /// These settings with a scenario's changes laid over them.
    pub fn changed_by(&self, changes: &Self) -> Self {
        let mut settings = self.clone();
        settings.given.extend(changes.given.clone());
        settings.refused.extend(&changes.refused);
        settings
    }
}
