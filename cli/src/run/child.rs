//! Runs the command so that its findings are still listed when it is interrupted.

use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::{fs, io};

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

/// Returns the status as a shell would give it.
pub fn run(command: &mut Command) -> io::Result<u8> {
    let endings = [SIGHUP, SIGINT, SIGQUIT, SIGTERM].into_iter();
    let mut signals =
        Signals::new(endings.filter(|&it| it != SIGHUP || !ignores_hangups()).chain([SIGCHLD]))?;
    let mut child = command.spawn()?;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status.code().or(status.signal().map(|it| 128 + it)).unwrap_or(1) as u8);
        }
        // A terminal sends its interrupt to the child as well, for which a second may mean more.
        let passed_on = signals.wait().filter(|&signal| signal != SIGCHLD && signal != SIGINT);
        for signal in passed_on.filter_map(Signal::from_named_raw) {
            kill_process(Pid::from_child(&child), signal)?;
        }
    }
}

/// Under `nohup` the command has to inherit that, which a handler here would undo.
fn ignores_hangups() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    mask.and_then(|it| u64::from_str_radix(it.trim(), 16).ok())
        .is_some_and(|it| it >> (SIGHUP - 1) & 1 != 0)
}
