//! Spark SQL's regex functions, and those of every flavor of [`polyrex`], for DataFusion.
//!
//! ```
//! use datafusion::prelude::SessionContext;
//!
//! # #[tokio::main]
//! # async fn main() -> datafusion::error::Result<()> {
//! let mut context = SessionContext::new();
//! polyrex_datafusion::register_spark(&mut context)?;
//! context.sql(r"SELECT regexp_extract('id=42;', '(?<=id=)\d++', 0)").await?.show().await?;
//! # Ok(())
//! # }
//! ```
//!
//! A literal pattern is compiled once, when the query is planned, and a bad one fails there. An
//! error while running is a `DataFusionError::External` that holds a [`polyrex_arrow::Error`].

mod arguments;
#[cfg(feature = "ballista")]
pub mod ballista;
mod flavored;
mod spark;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/spark.md")]
mod manual {}

use std::sync::Arc;

use datafusion_common::Result;
use datafusion_expr::ScalarUDF;
use datafusion_expr::registry::FunctionRegistry;

/// Registers Spark's functions, as [`polyrex_arrow::Spark`] describes them, on a `SessionContext`
/// or another registry.
///
/// They are `rlike` with its synonyms `regexp` and `regexp_like`, `regexp_count`, `regexp_substr`,
/// `regexp_instr`, `regexp_extract`, `regexp_extract_all`, `regexp_replace` and `split`. They take
/// the place of DataFusion's functions of the same names. In plans they have `spark_` in front.
pub fn register_spark(registry: &mut dyn FunctionRegistry) -> Result<()> {
    register(registry, spark::functions())
}

/// Registers functions that take a flavor's name, as [`polyrex_arrow::Kernels`] describes them.
///
/// | function | kernel |
/// | --- | --- |
/// | `polyrex_like(text, pattern, flavor)` | `is_match` |
/// | `polyrex_count(text, pattern, flavor)` | `count` |
/// | `polyrex_position(text, pattern, flavor)` | `position` |
/// | `polyrex_extract(text, pattern, group, flavor)` | `extract` |
/// | `polyrex_extract_all(text, pattern, group, flavor)` | `extract_all` |
/// | `polyrex_groups(text, pattern, flavor)` | `groups` |
/// | `polyrex_replace(text, pattern, template, flavor)` | `replace` |
/// | `polyrex_split(text, pattern, flavor)` | `split` |
///
/// The flavor's flags may follow as a last argument. Both are constants, and in `polyrex_groups`
/// they and the pattern are literals.
pub fn register_flavors(registry: &mut dyn FunctionRegistry) -> Result<()> {
    register(registry, flavored::functions())
}

fn register(
    registry: &mut dyn FunctionRegistry,
    mut functions: impl Iterator<Item = ScalarUDF>,
) -> Result<()> {
    functions.try_for_each(|function| registry.register_udf(Arc::new(function)).map(drop))
}
