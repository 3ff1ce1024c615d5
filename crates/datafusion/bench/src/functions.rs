//! Calls a scalar function, polyrex's or DataFusion's, on batches.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use datafusion_common::ScalarValue;
use datafusion_common::arrow::array::{ArrayRef, AsArray};
use datafusion_common::arrow::datatypes::{DataType, Field};
use datafusion_common::config::ConfigOptions;
use datafusion_expr::registry::{FunctionRegistry, MemoryFunctionRegistry};
use datafusion_expr::{ColumnarValue, ScalarFunctionArgs, ScalarUDF};
use datafusion_functions::regex;

use crate::Result;
use crate::workload::Workload;

/// A time is the best of the passes that start within this.
const BUDGET: Duration = Duration::from_millis(100);
pub const TEMPLATE: &str = "#";

#[derive(Clone, Copy)]
pub enum Job {
    Test,
    Extract,
    Replace,
}

impl Job {
    pub const ALL: [Job; 3] = [Job::Test, Job::Extract, Job::Replace];
}

impl fmt::Display for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Job::Test => "test",
            Job::Extract => "extract",
            Job::Replace => "replace",
        })
    }
}

#[derive(Clone, Copy)]
pub struct Timing {
    pub millis: f64,
    /// The rows that match, or the bytes that are extracted or that replacing gives.
    pub checksum: usize,
}

pub struct Call {
    function: Arc<ScalarUDF>,
    /// With a stand-in for the text.
    arguments: ScalarFunctionArgs,
}

impl Call {
    pub fn polyrex(job: Job, workload: &Workload, strings: &DataType) -> Result<Call> {
        let mut registry = MemoryFunctionRegistry::new();
        polyrex_datafusion::register_spark(&mut registry)?;
        let (name, more) = match job {
            Job::Test => ("spark_rlike", vec![]),
            Job::Extract => ("spark_regexp_extract", vec![workload.group_index.into()]),
            Job::Replace => ("spark_regexp_replace", vec![TEMPLATE.into()]),
        };
        Call::new(registry.udf(name)?, workload, strings, more)
    }

    pub fn datafusion(job: Job, workload: &Workload, strings: &DataType) -> Result<Call> {
        let (function, more) = match job {
            Job::Test => (regex::regexp_like(), vec![]),
            Job::Extract => (regex::regexp_match(), vec![]),
            Job::Replace => {
                let more = [TEMPLATE, "g"].map(|it| ScalarValue::from(it).cast_to(strings));
                (regex::regexp_replace(), more.into_iter().collect::<std::result::Result<_, _>>()?)
            }
        };
        Call::new(function, workload, strings, more)
    }

    fn new(
        function: Arc<ScalarUDF>,
        workload: &Workload,
        strings: &DataType,
        more: Vec<ScalarValue>,
    ) -> Result<Call> {
        let pattern = ScalarValue::from(workload.pattern.as_str()).cast_to(strings)?;
        let values = [vec![pattern.clone(), pattern], more].concat();
        let types: Vec<_> = values.iter().map(ScalarValue::data_type).collect();
        let field = |data_type| Arc::new(Field::new("", data_type, true));
        let arguments = ScalarFunctionArgs {
            args: values.into_iter().map(ColumnarValue::Scalar).collect(),
            return_field: field(function.return_type(&types)?),
            arg_fields: types.into_iter().map(field).collect(),
            number_rows: 0,
            config_options: Arc::new(ConfigOptions::new()),
        };
        Ok(Call { function, arguments })
    }

    pub fn invoke(&self, texts: &ArrayRef) -> Result<ArrayRef> {
        let mut arguments = self.arguments.clone();
        arguments.args[0] = ColumnarValue::Array(texts.clone());
        arguments.number_rows = texts.len();
        Ok(self.function.invoke_with_args(arguments)?.into_array(texts.len())?)
    }

    pub fn time(&self, batches: &[ArrayRef]) -> Result<Timing> {
        let (start, mut best) = (Instant::now(), Duration::MAX);
        loop {
            let (mut time, mut checksum) = (Duration::ZERO, 0);
            for batch in batches {
                let before = Instant::now();
                let result = self.invoke(batch)?;
                time += before.elapsed();
                checksum += checksum_of(&result);
            }
            best = best.min(time);
            if start.elapsed() >= BUDGET {
                return Ok(Timing { millis: best.as_secs_f64() * 1e3, checksum });
            }
        }
    }
}

fn checksum_of(result: &ArrayRef) -> usize {
    match result.data_type() {
        DataType::Boolean => result.as_boolean().true_count(),
        DataType::Utf8View => result.as_string_view().iter().flatten().map(str::len).sum(),
        DataType::List(_) => {
            let lists = result.as_list::<i32>().iter().flatten();
            lists.map(|groups| checksum_of(&groups.slice(0, groups.len().min(1)))).sum()
        }
        _ => result.as_string::<i32>().iter().flatten().map(str::len).sum(),
    }
}
