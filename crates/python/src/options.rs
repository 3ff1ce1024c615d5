//! What goes with a pattern's text: its flavor, its flags and the keyword options.

use std::collections::BTreeMap;

use polyrex::{Flavor, Regex, RegexBuilder};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString};

use crate::error::Error;
use crate::text::Str;

/// A level takes 2.5 KB of the caller's stack, and nothing here can make that larger.
const DEEPEST_NESTING: usize = 1000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    pub(crate) flavor: Flavor,
    pub(crate) flags: String,
    pub(crate) keywords: BTreeMap<String, Value>,
}

#[derive(Clone, PartialEq, Eq, Hash, IntoPyObjectRef)]
pub(crate) enum Value {
    Switch(bool),
    Number(usize),
    Text(String),
}

pub(crate) fn flavor(name: &str) -> PyResult<Flavor> {
    name.parse().map_err(|error| Error::new(&error, "").into())
}

impl Options {
    pub(crate) fn new(
        flavor_name: &str,
        flags: &str,
        given: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Options> {
        let mut keywords = BTreeMap::new();
        for (name, value) in given.into_iter().flatten() {
            let Str(name) = name.extract()?;
            let value = Value::new(&name, &value)?;
            if name == "nest_limit" && matches!(value, Value::Number(it) if it > DEEPEST_NESTING) {
                let message = format!("nest_limit can be at most {DEEPEST_NESTING}");
                return Err(Error::input(message).into());
            }
            value
                .apply(&name, &mut Regex::builder(Flavor::Java, ""))
                .ok_or_else(|| unknown(&name))?;
            keywords.insert(name, value);
        }
        Ok(Options { flavor: flavor(flavor_name)?, flags: flags.to_owned(), keywords })
    }

    pub(crate) fn builder(&self, pattern: &str) -> RegexBuilder {
        let mut builder = Regex::builder(self.flavor, pattern);
        builder.flags(&self.flags);
        for (name, value) in &self.keywords {
            value.apply(name, &mut builder);
        }
        builder
    }
}

impl Value {
    fn new(name: &str, value: &Bound<'_, PyAny>) -> PyResult<Value> {
        if let Ok(switch) = value.cast::<PyBool>() {
            Ok(Value::Switch(switch.is_true()))
        } else if value.is_instance_of::<PyString>() {
            Ok(Value::Text(value.extract::<Str>()?.0))
        } else {
            let message = || format!("{name} must be a number from 0 to {}", usize::MAX);
            value.extract().map(Value::Number).map_err(|error: PyErr| {
                match error.is_instance_of::<PyTypeError>(value.py()) {
                    true => unknown(name),
                    false => Error::input(message()).into(),
                }
            })
        }
    }

    /// Sets the option `name`, or gives `None` if none of that name takes such a value.
    fn apply<'a>(&self, name: &str, builder: &'a mut RegexBuilder) -> Option<&'a RegexBuilder> {
        Some(match (name, self) {
            ("require_linear_time", &Value::Switch(yes)) => builder.require_linear_time(yes),
            ("pattern_length_limit", &Value::Number(bytes)) => builder.pattern_length_limit(bytes),
            ("nest_limit", &Value::Number(levels)) => builder.nest_limit(levels),
            ("size_limit", &Value::Number(bytes)) => builder.size_limit(bytes),
            ("cache_limit", &Value::Number(bytes)) => builder.cache_limit(bytes),
            ("backtrack_memory_limit", &Value::Number(it)) => builder.backtrack_memory_limit(it),
            ("step_limit", &Value::Number(steps)) => builder.step_limit(steps as u64, 0),
            // The flavor knows its own settings, and refuses others.
            (_, Value::Text(text)) => builder.setting(name, text),
            _ => return None,
        })
    }
}

fn unknown(name: &str) -> PyErr {
    PyTypeError::new_err(format!("there is no option {name} that takes a value of this type"))
}
