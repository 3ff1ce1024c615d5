// Written by `just unicode-tables`; do not edit.
// Unicode data is copyright Unicode, Inc.: see LICENSE-UNICODE.

#[rustfmt::skip]
pub(crate) mod binary;
#[rustfmt::skip]
pub(crate) mod blocks;
#[rustfmt::skip]
pub(crate) mod case;
#[rustfmt::skip]
pub(crate) mod categories;
#[rustfmt::skip]
pub(crate) mod emoji;
#[rustfmt::skip]
pub(crate) mod enumerated;
#[rustfmt::skip]
pub(crate) mod names;
#[rustfmt::skip]
pub(crate) mod normalization;
#[rustfmt::skip]
pub(crate) mod scripts;
