//! The settings of a study: what was given, where, and the defaults for the rest.

use std::collections::{BTreeMap, BTreeSet};

use super::section::Section;
use super::table::{Key, Values};
use crate::study::field::Value;
use crate::study::place::{Place, Provenance, Source};

/// A value and where it came from.
#[derive(Clone, Debug, PartialEq)]
pub struct Given {
    pub value: Value,
    /// Where it stands in this input, for a message.
    pub source: Source,
    /// Where it was first given, which a results workbook remembers.
    pub provenance: Provenance,
}

/// The settings that were given.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    values: Values,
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
    /// Every setting's value in effect, typed.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// Gives a setting a value that its field has accepted.
    pub fn set(&mut self, key: Key, value: Value, source: Source) {
        self.give(key, Given { value, provenance: Provenance::from(&source), source });
    }

    /// The same, for a value that was first given somewhere else.
    pub fn give(&mut self, key: Key, given: Given) {
        self.refused.remove(&key);
        self.values.set(key, &given.value);
        self.given.insert(key, given);
    }

    /// Takes the default that an earlier run had, whatever the default is now.
    pub fn keep_default(&mut self, key: Key, value: &Value) {
        self.given.remove(&key);
        self.values.set(key, value);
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
    pub fn value(&self, key: Key) -> Value {
        self.values.get(key)
    }

    /// Where the value in effect came from.
    pub fn source(&self, key: Key) -> &Source {
        self.given(key).map_or(&Source::Default, |given| &given.source)
    }

    /// Where the value in effect was first given.
    pub fn provenance(&self, key: Key) -> &Provenance {
        self.given(key).map_or(&Provenance::Default, |given| &given.provenance)
    }

    /// These settings with one section as it is in others.
    pub fn with_section_of(mut self, section: Section, other: &Self) -> Self {
        for &key in Key::ALL.iter().filter(|key| key.setting().section == section) {
            match other.given(key) {
                Some(given) => self.give(key, given.clone()),
                None => self.keep_default(key, &other.value(key)),
            }
        }
        self
    }

    /// These settings with a scenario's changes laid over them.
    pub fn changed_by(&self, changes: &Self) -> Self {
        let mut settings = self.clone();
        changes.given.iter().for_each(|(key, given)| settings.give(*key, given.clone()));
        settings.refused.extend(self.refused.iter().chain(&changes.refused));
        settings
    }
}
