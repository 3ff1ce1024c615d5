//! A Ballista executor that knows the functions: `executor SCHEDULER_PORT WORK_FOLDER`.
//!
//! It listens on two free ports of 127.0.0.1, where the scheduler is too, and runs one task at a time.

use std::error::Error;
use std::net::TcpListener;
use std::sync::Arc;

use ballista_executor::executor_process::{ExecutorProcessConfig, start_executor_process};

const HOST: &str = "127.0.0.1";

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [scheduler_port, work_folder] = arguments.as_slice() else {
        return Err("usage: executor SCHEDULER_PORT WORK_FOLDER".into());
    };
    std::fs::create_dir_all(work_folder)?;
    let (port, grpc_port) = free_ports()?;
    let config = ExecutorProcessConfig {
        bind_host: HOST.into(),
        external_host: Some(HOST.into()),
        port,
        grpc_port,
        scheduler_host: HOST.into(),
        scheduler_port: scheduler_port.parse()?,
        work_dir: Some(work_folder.clone()),
        vcores: 1,
        executor_heartbeat_interval_seconds: 2,
        ..polyrex_datafusion::ballista::executor_config()?
    };
    Ok(start_executor_process(Arc::new(config)).await?)
}

fn free_ports() -> std::io::Result<(u16, u16)> {
    let (first, second) = (TcpListener::bind((HOST, 0))?, TcpListener::bind((HOST, 0))?);
    Ok((first.local_addr()?.port(), second.local_addr()?.port()))
}
