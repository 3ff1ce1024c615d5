//! The kernels as scalar functions of DataFusion that take a flavor's name.

use std::collections::HashMap;
use std::fmt::Display;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use datafusion_common::arrow::array::new_empty_array;
use datafusion_common::arrow::datatypes::{DataType, Field, FieldRef};
use datafusion_common::{DataFusionError, Result, ScalarValue, plan_datafusion_err};
use datafusion_expr::simplify::{ExprSimplifyResult, SimplifyContext};
use datafusion_expr::{
    ColumnarValue, Expr, ReturnFieldArgs, ScalarFunctionArgs, ScalarUDF, ScalarUDFImpl, Signature,
    Volatility,
};
use polyrex::{Flavor, Regex};
use polyrex_arrow::Kernels;

use crate::arguments::{self, Parameter};

/// A function keeps the kernels of at most this many pairs of a flavor and flags.
const KEPT_KERNELS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Function {
    Like,
    Count,
    Position,
    Extract,
    ExtractAll,
    Groups,
    Replace,
    Split,
}

pub(crate) fn functions() -> impl Iterator<Item = ScalarUDF> {
    use Function::*;
    let all = [Like, Count, Position, Extract, ExtractAll, Groups, Replace, Split];
    all.into_iter().map(|function| FlavoredUdf::new(function).into())
}

impl Function {
    /// The parameters before the flavor and its flags.
    fn parameters(self) -> &'static [Parameter] {
        use Parameter::{Integer, String};
        match self {
            Function::Extract | Function::ExtractAll => &[String, String, Integer],
            Function::Replace => &[String, String, String],
            _ => &[String, String],
        }
    }
}

#[derive(Debug)]
struct FlavoredUdf {
    function: Function,
    signature: Signature,
    kernels: Mutex<HashMap<(Flavor, String), Arc<Kernels>>>,
    /// Whether this is the copy for one call, whose patterns no other can evict.
    is_planned: bool,
}

impl FlavoredUdf {
    fn new(function: Function) -> FlavoredUdf {
        let signature = Signature::user_defined(Volatility::Immutable);
        FlavoredUdf { function, signature, kernels: Mutex::default(), is_planned: false }
    }

    /// The flavor's name and flags, given each argument's value if it is a constant string.
    fn options<'a>(&self, constants: &[Option<&'a str>]) -> Option<(&'a str, &'a str)> {
        match *constants.get(self.function.parameters().len()..)? {
            [flavor] => Some((flavor?, "")),
            [flavor, flags] => Some((flavor?, flags?)),
            _ => None,
        }
    }

    fn kernels(&self, constants: &[Option<&str>]) -> Result<Arc<Kernels>> {
        let not_constant = || self.error("the flavor and its flags must be constant strings");
        let (flavor, flags) = self.options(constants).ok_or_else(not_constant)?;
        let flavor: Flavor = flavor.parse().map_err(|error| self.error(error))?;
        let key = (flavor, flags.to_owned());

        let mut kept = self.kernels.lock().unwrap_or_else(PoisonError::into_inner);
        if kept.len() >= KEPT_KERNELS && !kept.contains_key(&key) {
            kept.clear();
        }
        let kernels = kept.entry(key).or_insert_with(|| {
            let flags = flags.to_owned();
            let compile = move |it: &str| Regex::builder(flavor, it).flags(&flags).build();
            Arc::new(Kernels::with_compiler(compile))
        });
        Ok(kernels.clone())
    }

    fn groups_type(&self, text: &DataType, constants: &[Option<&str>]) -> Result<DataType> {
        let pattern = constants.get(1).copied().flatten();
        let pattern = pattern.ok_or_else(|| self.error("the pattern must be a literal string"))?;
        let no_rows = self.kernels(constants)?.groups(&new_empty_array(text), pattern);
        Ok(no_rows.map_err(|error| self.error(error))?.data_type().clone())
    }

    fn error(&self, problem: impl Display) -> DataFusionError {
        plan_datafusion_err!("{}: {problem}", self.name())
    }
}

impl ScalarUDFImpl for FlavoredUdf {
    fn name(&self) -> &str {
        match self.function {
            Function::Like => "polyrex_like",
            Function::Count => "polyrex_count",
            Function::Position => "polyrex_position",
            Function::Extract => "polyrex_extract",
            Function::ExtractAll => "polyrex_extract_all",
            Function::Groups => "polyrex_groups",
            Function::Replace => "polyrex_replace",
            Function::Split => "polyrex_split",
        }
    }

    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn coerce_types(&self, types: &[DataType]) -> Result<Vec<DataType>> {
        let parameters = [self.function.parameters(), &[Parameter::String; 2]].concat();
        arguments::coerce(self.name(), &parameters, true, types)
    }

    fn return_type(&self, types: &[DataType]) -> Result<DataType> {
        let string = arguments::string_type(types);
        Ok(match self.function {
            Function::Like => DataType::Boolean,
            Function::Count | Function::Position => DataType::Int32,
            Function::Extract | Function::Replace => string,
            Function::ExtractAll | Function::Split => DataType::new_list(string, true),
            Function::Groups => return Err(self.error("the type depends on the pattern")),
        })
    }

    fn return_field_from_args(&self, call: ReturnFieldArgs<'_>) -> Result<FieldRef> {
        let types: Vec<_> = call.arg_fields.iter().map(|it| it.data_type().clone()).collect();
        let data_type = match self.function {
            Function::Groups => {
                let literals = call.scalar_arguments.iter().map(|it| it.and_then(as_str));
                self.groups_type(&arguments::string_type(&types), &literals.collect::<Vec<_>>())?
            }
            _ => self.return_type(&types)?,
        };
        Ok(Arc::new(Field::new(self.name(), data_type, true)))
    }

    fn simplify(&self, args: Vec<Expr>, _: &SimplifyContext) -> Result<ExprSimplifyResult> {
        let constants: Vec<_> = args.iter().map(arguments::literal).collect();
        if self.is_planned || self.options(&constants).is_none() {
            return Ok(ExprSimplifyResult::Original(args));
        }
        let planned = FlavoredUdf { is_planned: true, ..FlavoredUdf::new(self.function) };
        let kernels = planned.kernels(&constants)?;
        if let Some(pattern) = arguments::literal_pattern(&args) {
            kernels.compile(pattern).map_err(|error| self.error(error))?;
        }
        Ok(ExprSimplifyResult::Simplified(ScalarUDF::from(planned).call(args)))
    }

    fn invoke_with_args(&self, call: ScalarFunctionArgs) -> Result<ColumnarValue> {
        let constants = call.args.iter().map(|argument| match argument {
            ColumnarValue::Scalar(value) => as_str(value),
            ColumnarValue::Array(_) => None,
        });
        let constants: Vec<_> = constants.collect();
        let kernels = self.kernels(&constants)?;
        arguments::invoke(self.name(), &call.args, |data| {
            let &[text, pattern, third] = data.first_chunk()?;
            Some(match self.function {
                Function::Like => kernels.is_match(text, pattern),
                Function::Count => kernels.count(text, pattern),
                Function::Position => kernels.position(text, pattern),
                Function::Extract => kernels.extract(text, pattern, third),
                Function::ExtractAll => kernels.extract_all(text, pattern, third),
                Function::Groups => kernels.groups(text, constants[1]?),
                Function::Replace => kernels.replace(text, pattern, third),
                Function::Split => kernels.split(text, pattern),
            })
        })
    }
}

fn as_str(value: &ScalarValue) -> Option<&str> {
    value.try_as_str().flatten()
}

/// What is compiled so far makes no difference to the answers.
impl PartialEq for FlavoredUdf {
    fn eq(&self, other: &FlavoredUdf) -> bool {
        self.function == other.function
    }
}

impl Eq for FlavoredUdf {}

impl Hash for FlavoredUdf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.function.hash(state);
    }
}
