use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::process::ExitCode;

use anyhow::{Result, anyhow};

use crate::playground::{server, worker};

/// Try a pattern in every flavor, in your browser
///
/// It serves one page on 127.0.0.1 until it is interrupted. Nothing leaves this computer.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  polyrex playground
  polyrex playground --port 0")]
pub(super) struct Args {
    /// The port to listen on, or 0 for any that is free
    #[arg(short, long, default_value_t = 7349)]
    port: u16,
    /// How the server starts itself to answer one question. It is not for users.
    #[arg(long, hide = true)]
    internal_worker: bool,
}

pub(super) fn run(Args { port, internal_worker }: Args) -> Result<ExitCode> {
    if internal_worker {
        worker::work()?;
        return Ok(ExitCode::SUCCESS);
    }
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| {
        anyhow!("cannot listen on port {port}: {error}; `--port 0` takes any that is free")
    })?;
    writeln!(io::stdout(), "http://{}/", listener.local_addr()?)?;
    writeln!(io::stderr(), "Open that address in a browser. Ctrl+C stops the playground.")?;
    match server::serve(listener)? {}
}
