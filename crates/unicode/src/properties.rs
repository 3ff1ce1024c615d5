//! Properties as sets of characters. Surrogates are not characters, so `Cs` is empty.

use polyrex_ir::CharSet;

use crate::tables::{binary, categories, enumerated, scripts};

/// A binary property, or one value of another property.
#[derive(Debug)]
pub struct NamedSet {
    names: &'static [&'static str],
    ranges: &'static [(char, char)],
}

impl NamedSet {
    pub(crate) const fn new(
        names: &'static [&'static str],
        ranges: &'static [(char, char)],
    ) -> NamedSet {
        NamedSet { names, ranges }
    }

    /// The short name, the long name (which may be the same), and then any other aliases.
    pub fn names(&self) -> &'static [&'static str] {
        self.names
    }

    /// The short name, such as `Lu`. A script's is its ISO 15924 code.
    pub fn short_name(&self) -> &'static str {
        self.names[0]
    }

    /// The long name, such as `Uppercase_Letter`.
    pub fn long_name(&self) -> &'static str {
        self.names[1]
    }

    /// The characters. This allocates nothing.
    pub fn set(&self) -> CharSet {
        CharSet::from_table(self.ranges)
    }
}

/// A property that gives each character one of a list of values.
#[derive(Debug)]
pub struct Property {
    names: &'static [&'static str],
    values: &'static [NamedSet],
}

impl Property {
    pub(crate) const fn new(
        names: &'static [&'static str],
        values: &'static [NamedSet],
    ) -> Property {
        Property { names, values }
    }

    /// The short name, the long name, and then any other aliases.
    pub fn names(&self) -> &'static [&'static str] {
        self.names
    }

    /// Every value. The last name of a combining class is its number.
    pub fn values(&self) -> &'static [NamedSet] {
        self.values
    }

    /// The characters that have the value with this name or alias.
    pub fn value(&self, name: &str) -> Option<CharSet> {
        find(self.values, name)
    }
}

fn find(sets: &[NamedSet], name: &str) -> Option<CharSet> {
    sets.iter().find(|set| set.names.contains(&name)).map(NamedSet::set)
}

/// Every general category, with the groups such as `L` and `LC`.
pub fn general_categories() -> &'static [NamedSet] {
    categories::CATEGORIES
}

/// The general category with this name or alias.
pub fn general_category(name: &str) -> Option<CharSet> {
    find(general_categories(), name)
}

/// The two-letter general category of `c`.
pub fn category_of(c: char) -> &'static str {
    let run = categories::RUNS.partition_point(|&(first, _)| first <= c) - 1;
    general_categories()[usize::from(categories::RUNS[run].1)].short_name()
}

/// Every script, with `Unknown` and the empty `Katakana_Or_Hiragana`.
pub fn scripts() -> &'static [NamedSet] {
    scripts::SCRIPTS
}

/// The scripts in the order of [`scripts()`], by the Script_Extensions property.
pub fn scripts_with_extensions() -> &'static [NamedSet] {
    scripts::SCRIPT_EXTENSIONS
}

/// The characters whose Script has this name or code.
pub fn script(name: &str) -> Option<CharSet> {
    find(scripts(), name)
}

/// The characters whose Script_Extensions include the script with this name or code.
pub fn script_extensions(name: &str) -> Option<CharSet> {
    find(scripts_with_extensions(), name)
}

/// Every binary property, with the contributory (`Other_Math`) and the deprecated ones.
pub fn binary_properties() -> &'static [NamedSet] {
    binary::BINARY
}

/// The binary property with this name or alias.
pub fn binary_property(name: &str) -> Option<CharSet> {
    find(binary_properties(), name)
}

/// The enumerated properties other than the general category, the scripts and the blocks.
pub fn enumerated_properties() -> &'static [Property] {
    enumerated::PROPERTIES
}

/// The one of [`enumerated_properties`] with this name or alias.
pub fn enumerated_property(name: &str) -> Option<&'static Property> {
    enumerated_properties().iter().find(|property| property.names.contains(&name))
}

/// The characters by Numeric_Value, in ascending order. The names are like `10` and `-1/2`.
pub fn numeric_values() -> &'static [NamedSet] {
    enumerated::NUMERIC_VALUES
}

/// The characters that a version (`6.1` or `V6_1`) added, or for `NA` those still unassigned.
pub fn age(version: &str) -> Option<CharSet> {
    find(enumerated::AGE, version)
}

/// The characters that a version or any before it added.
pub fn present_in(version: &str) -> Option<CharSet> {
    let versions = enumerated::AGE.split_last()?.1;
    let last = versions.iter().position(|age| age.names.contains(&version))?;
    Some(versions[..=last].iter().map(NamedSet::set).collect())
}
