//! Spark's functions as scalar functions of DataFusion.

use std::hash::{Hash, Hasher};

use datafusion_common::arrow::array::LargeStringArray;
use datafusion_common::arrow::datatypes::DataType;
use datafusion_common::{Result, plan_datafusion_err};
use datafusion_expr::simplify::{ExprSimplifyResult, SimplifyContext};
use datafusion_expr::{
    ColumnarValue, Expr, ScalarFunctionArgs, ScalarUDF, ScalarUDFImpl, Signature, Volatility,
};
use polyrex_arrow::Spark;

use crate::arguments::{self, Parameter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Function {
    Rlike,
    Count,
    Substr,
    Instr,
    Extract,
    ExtractAll,
    Replace,
    Split,
}

pub(crate) fn functions() -> impl Iterator<Item = ScalarUDF> {
    use Function::*;
    let all = [Rlike, Count, Substr, Instr, Extract, ExtractAll, Replace, Split];
    all.into_iter().map(|function| SparkUdf::new(function).into())
}

impl Function {
    fn names(self) -> &'static [&'static str] {
        match self {
            Function::Rlike => &["rlike", "regexp", "regexp_like"],
            Function::Count => &["regexp_count"],
            Function::Substr => &["regexp_substr"],
            Function::Instr => &["regexp_instr"],
            Function::Extract => &["regexp_extract"],
            Function::ExtractAll => &["regexp_extract_all"],
            Function::Replace => &["regexp_replace"],
            Function::Split => &["split"],
        }
    }
}

#[derive(Debug)]
struct SparkUdf {
    function: Function,
    /// A plan is sent to other processes with this name in it. It is not Spark's, so that a process
    /// which lacks the function fails, and does not run DataFusion's of the same name.
    name: String,
    aliases: Vec<String>,
    signature: Signature,
    spark: Spark,
    /// Whether this is the copy for one call with a literal pattern, which no other can evict.
    is_planned: bool,
}

impl SparkUdf {
    fn new(function: Function) -> SparkUdf {
        SparkUdf {
            function,
            name: format!("spark_{}", function.names()[0]),
            aliases: function.names().iter().map(|&name| name.to_owned()).collect(),
            signature: Signature::user_defined(Volatility::Immutable),
            spark: Spark::new(),
            is_planned: false,
        }
    }

    /// Compiles `pattern`, and fails as the function would.
    fn compile(&self, pattern: &str) -> Result<()> {
        let [text, pattern] = ["", pattern].map(LargeStringArray::new_scalar);
        let result = match self.function {
            Function::Split => self.spark.split(&text, &pattern, None),
            _ => self.spark.rlike(&text, &pattern),
        };
        result.map(drop).map_err(|error| plan_datafusion_err!("{}: {error}", self.aliases[0]))
    }
}

impl ScalarUDFImpl for SparkUdf {
    fn name(&self) -> &str {
        &self.name
    }

    fn aliases(&self) -> &[String] {
        &self.aliases
    }

    fn signature(&self) -> &Signature {
        &self.signature
    }

    fn coerce_types(&self, types: &[DataType]) -> Result<Vec<DataType>> {
        use Parameter::{Integer, String};
        let (parameters, last_is_optional): (&[_], _) = match self.function {
            Function::Rlike | Function::Count | Function::Substr => (&[String, String], false),
            Function::Replace => (&[String, String, String, Integer], true),
            _ => (&[String, String, Integer], true),
        };
        arguments::coerce(&self.aliases[0], parameters, last_is_optional, types)
    }

    fn return_type(&self, types: &[DataType]) -> Result<DataType> {
        let string = arguments::string_type(types);
        Ok(match self.function {
            Function::Rlike => DataType::Boolean,
            Function::Count | Function::Instr => DataType::Int32,
            Function::Substr | Function::Extract | Function::Replace => string,
            Function::ExtractAll | Function::Split => DataType::new_list(string, true),
        })
    }

    fn simplify(&self, args: Vec<Expr>, _: &SimplifyContext) -> Result<ExprSimplifyResult> {
        let Some(pattern) = arguments::literal_pattern(&args).filter(|_| !self.is_planned) else {
            return Ok(ExprSimplifyResult::Original(args));
        };
        let planned = SparkUdf { is_planned: true, ..SparkUdf::new(self.function) };
        planned.compile(pattern)?;
        Ok(ExprSimplifyResult::Simplified(ScalarUDF::from(planned).call(args)))
    }

    fn invoke_with_args(&self, call: ScalarFunctionArgs) -> Result<ColumnarValue> {
        arguments::invoke(&self.name, &call.args, |data| {
            let (&[text, pattern], more) = data.split_first_chunk()?;
            let (spark, third, fourth) = (&self.spark, more.first().copied(), more.get(1).copied());
            Some(match self.function {
                Function::Rlike => spark.rlike(text, pattern),
                Function::Count => spark.regexp_count(text, pattern),
                Function::Substr => spark.regexp_substr(text, pattern),
                Function::Instr => spark.regexp_instr(text, pattern, third),
                Function::Extract => spark.regexp_extract(text, pattern, third),
                Function::ExtractAll => spark.regexp_extract_all(text, pattern, third),
                Function::Replace => spark.regexp_replace(text, pattern, third?, fourth),
                Function::Split => spark.split(text, pattern, third),
            })
        })
    }
}

/// What is compiled so far makes no difference to the answers.
impl PartialEq for SparkUdf {
    fn eq(&self, other: &SparkUdf) -> bool {
        self.function == other.function
    }
}

impl Eq for SparkUdf {}

impl Hash for SparkUdf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.function.hash(state);
    }
}
