//! What the three kinds of process in a Ballista cluster need in order to know the functions.
//!
//! A plan names its functions and has their patterns as arguments, so it needs no codec. Each
//! process compiles a pattern for itself.

use std::sync::Arc;

use ballista::prelude::SessionContextExt;
use ballista_core::utils::default_session_builder;
use ballista_executor::executor_process::ExecutorProcessConfig;
use ballista_scheduler::config::SchedulerConfig;
use datafusion::execution::SessionState;
use datafusion::prelude::{SessionConfig, SessionContext};
use datafusion_common::Result;

use crate::{register_flavors, register_spark};

/// Ballista's default settings for a scheduler, with sessions that have all the functions.
pub fn scheduler_config() -> SchedulerConfig {
    SchedulerConfig { override_session_builder: Some(Arc::new(session)), ..Default::default() }
}

/// Ballista's default settings for an executor, with a registry that has all the functions.
pub fn executor_config() -> Result<ExecutorProcessConfig> {
    let registry = Arc::new((&session(SessionConfig::new())?).into());
    Ok(ExecutorProcessConfig { override_function_registry: Some(registry), ..Default::default() })
}

/// A client of the scheduler at `url`, such as `df://127.0.0.1:50050`, that has all the functions.
///
/// If you make a client yourself, register the functions last. Ballista installs DataFusion's
/// functions anew in a state that it is given, and `regexp_replace` would be theirs again.
pub async fn connect(url: &str) -> Result<SessionContext> {
    let mut context = SessionContext::remote(url).await?;
    register_spark(&mut context)?;
    register_flavors(&mut context)?;
    Ok(context)
}

fn session(config: SessionConfig) -> Result<SessionState> {
    let mut state = default_session_builder(config)?;
    register_spark(&mut state)?;
    register_flavors(&mut state)?;
    Ok(state)
}
