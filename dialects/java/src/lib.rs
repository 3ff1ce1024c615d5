//! Java regex syntax.
