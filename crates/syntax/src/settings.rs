//! Options that belong to one flavor. Its dialect declares them and reads them, and the code in
//! between only carries their names and values.

use std::collections::BTreeMap;

/// A setting that a dialect declares, by the name under which the builder passes it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    /// One text, such as a list of characters.
    Text(&'static str),
    /// Texts by key, such as macros.
    Table(&'static str),
}

/// The values that the user gave to settings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    texts: BTreeMap<String, String>,
    tables: BTreeMap<String, BTreeMap<String, String>>,
}

impl Settings {
    /// Gives a value to a [`Setting::Text`].
    pub fn set_text(&mut self, name: &str, value: &str) {
        self.texts.insert(name.to_owned(), value.to_owned());
    }

    /// Adds an entry to a [`Setting::Table`], or replaces one.
    pub fn set_entry(&mut self, name: &str, key: &str, value: &str) {
        self.tables.entry(name.to_owned()).or_default().insert(key.to_owned(), value.to_owned());
    }

    /// The value of a [`Setting::Text`], if one was given.
    pub fn text(&self, name: &str) -> Option<&str> {
        self.texts.get(name).map(String::as_str)
    }

    /// The entries of a [`Setting::Table`].
    pub fn table(&self, name: &str) -> &BTreeMap<String, String> {
        static EMPTY: BTreeMap<String, String> = BTreeMap::new();
        self.tables.get(name).unwrap_or(&EMPTY)
    }

    /// Whether any table has an entry.
    pub fn has_tables(&self) -> bool {
        !self.tables.is_empty()
    }

    /// The name of a setting that has a value but is not among the `declared` ones.
    pub fn undeclared(&self, declared: &[Setting]) -> Option<&str> {
        let is_table =
            |name| declared.iter().any(|it| matches!(it, Setting::Table(n) if n == name));
        let is_text = |name| declared.iter().any(|it| matches!(it, Setting::Text(n) if n == name));
        let table = self.tables.keys().find(|&name| !is_table(name));
        table.or_else(|| self.texts.keys().find(|&name| !is_text(name))).map(String::as_str)
    }
}
