//! Converts between DataFusion's types and values and those of the kernels.

use datafusion_common::arrow::array::{ArrayRef, Datum};
use datafusion_common::arrow::datatypes::DataType;
use datafusion_common::{DataFusionError, Result, ScalarValue, plan_datafusion_err, plan_err};
use datafusion_expr::{ColumnarValue, Expr};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Parameter {
    String,
    Integer,
}

/// The types that arguments are cast to. The last parameter can be left out if `last_is_optional`.
///
/// Every layout of strings is kept as it is, since the kernels read them all.
pub(crate) fn coerce(
    function: &str,
    parameters: &[Parameter],
    last_is_optional: bool,
    types: &[DataType],
) -> Result<Vec<DataType>> {
    let (least, most) = (parameters.len() - usize::from(last_is_optional), parameters.len());
    if !(least..=most).contains(&types.len()) {
        let expected =
            if last_is_optional { format!("{least} or {most}") } else { most.to_string() };
        return plan_err!("{function} takes {expected} arguments, not {}", types.len());
    }
    let coerce = |(parameter, found): (&Parameter, &DataType)| {
        let values = value_type(found);
        match parameter {
            Parameter::String if values.is_string() => Ok(found.clone()),
            // Arrow and Spark write other types as text in different ways.
            _ if !(values.is_string() || values.is_integer() || values.is_null()) => {
                plan_err!("{function} cannot take an argument of type {found}")
            }
            Parameter::String => Ok(DataType::Utf8),
            Parameter::Integer => Ok(DataType::Int32),
        }
    };
    parameters.iter().zip(types).map(coerce).collect()
}

/// The type of the strings in a result, for arguments of these types.
pub(crate) fn string_type(types: &[DataType]) -> DataType {
    types.first().map(value_type).filter(|it| it.is_string()).cloned().unwrap_or(DataType::Utf8)
}

fn value_type(data_type: &DataType) -> &DataType {
    match data_type {
        DataType::Dictionary(_, values) => values,
        _ => data_type,
    }
}

pub(crate) fn literal(argument: &Expr) -> Option<&str> {
    argument.as_literal()?.try_as_str()?
}

/// The pattern, if it is a literal and can be needed: beside a literal NULL, no row reads it.
pub(crate) fn literal_pattern(arguments: &[Expr]) -> Option<&str> {
    let has_null = arguments.iter().filter_map(Expr::as_literal).any(ScalarValue::is_null);
    arguments.get(1).and_then(literal).filter(|_| !has_null)
}

/// Runs `kernel`, which gives `None` if it has the wrong number of arguments.
pub(crate) fn invoke(
    function: &str,
    arguments: &[ColumnarValue],
    kernel: impl FnOnce(&[&dyn Datum]) -> Option<Result<ArrayRef, polyrex_arrow::Error>>,
) -> Result<ColumnarValue> {
    let datum = |argument: &ColumnarValue| -> Result<Box<dyn Datum>> {
        Ok(match argument {
            ColumnarValue::Array(array) => Box::new(array.clone()),
            ColumnarValue::Scalar(value) => Box::new(value.to_scalar()?),
        })
    };
    let owned = arguments.iter().map(datum).collect::<Result<Vec<_>>>()?;
    let data: Vec<&dyn Datum> = owned.iter().map(Box::as_ref).collect();
    let result = kernel(&data)
        .ok_or_else(|| wrong_count(function))?
        .map_err(|error| DataFusionError::External(Box::new(error)))?;
    if arguments.iter().all(|argument| matches!(argument, ColumnarValue::Scalar(_))) {
        return ScalarValue::try_from_array(&result, 0).map(ColumnarValue::Scalar);
    }
    Ok(ColumnarValue::Array(result))
}

fn wrong_count(function: &str) -> DataFusionError {
    plan_datafusion_err!("{function} has the wrong number of arguments")
}
