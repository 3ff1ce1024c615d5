//! Perl regex syntax.
