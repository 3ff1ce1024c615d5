//! A Ballista scheduler that knows the functions: `scheduler PORT`.
//!
//! It listens on 127.0.0.1 and prints its port. With port 0 it takes any that is free.

use std::error::Error;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use ballista_scheduler::cluster::BallistaCluster;
use ballista_scheduler::config::SchedulerConfig;
use ballista_scheduler::scheduler_process::start_server;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let port: u16 = std::env::args().nth(1).ok_or("usage: scheduler PORT")?.parse()?;
    let address = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?.local_addr()?;
    let config = SchedulerConfig {
        bind_host: address.ip().to_string(),
        external_host: address.ip().to_string(),
        bind_port: address.port(),
        // By default it takes three minutes to notice that an executor has died.
        executor_timeout_seconds: 15,
        expire_dead_executor_interval_seconds: 1,
        ..polyrex_datafusion::ballista::scheduler_config()
    };
    let cluster = BallistaCluster::new_from_config(&config).await?;
    println!("{}", address.port());
    Ok(start_server(cluster, address, Arc::new(config)).await?)
}
