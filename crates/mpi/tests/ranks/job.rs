//! Real ranks under Open MPI's launcher, on this machine alone.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;
use std::{fs, thread};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;

/// Shared memory and loopback only, more ranks than cores, and root as in a container. The launcher ends a job that
/// hangs, with a code that no test expects.
const SETTINGS: [(&str, &str); 11] = [
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ("OMPI_MCA_plm", "isolated"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
    ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
    ("OMPI_MCA_hwloc_base_binding_policy", "none"),
    ("OMPI_MCA_mpi_yield_when_idle", "1"),
    ("OMPI_MCA_odls_base_sigkill_timeout", "0"),
    ("MPIEXEC_TIMEOUT", "300"),
];
pub const HUNG: i32 = 110;

/// Notes the process of a rank in a file, and then becomes the command.
const NOTE_PROCESS: &str = r#"echo $$ > "rank$OMPI_COMM_WORLD_RANK.pid"; exec "$@""#;

/// A folder of models, in which jobs run.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: impl IntoIterator<Item = (String, String)>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.into_iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// A job with one rank for each line of arguments.
    pub fn job(&self, ranks: &[&str]) -> Command {
        let mut mpirun = Command::new("mpirun");
        mpirun.envs(SETTINGS).env("OMPI_MCA_orte_tmpdir_base", self.path()).current_dir(self.path());
        for (rank, arguments) in ranks.iter().enumerate() {
            mpirun.args((rank > 0).then_some(":")).args(["-n", "1", "sh", "-c", NOTE_PROCESS, "sh"]);
            mpirun.arg(env!("CARGO_BIN_EXE_cutplane-mpi")).args(arguments.split(' '));
        }
        mpirun.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        mpirun
    }

    pub fn run(&self, ranks: &[&str]) -> Run {
        self.job(ranks).output().expect("Open MPI's mpirun is installed").into()
    }

    /// Starts a job on a model that draws a warning, and returns a moment after it has been read.
    pub fn start(&self, ranks: &[&str]) -> Child {
        let mut job = self.job(ranks).spawn().unwrap();
        let mut lines = BufReader::with_capacity(1, job.stderr.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().starts_with("warning")));
        thread::sleep(Duration::from_millis(300));
        job
    }

    /// The process of a rank of the running job.
    pub fn process(&self, rank: usize) -> Pid {
        let text = fs::read_to_string(self.path().join(format!("rank{rank}.pid"))).unwrap();
        Pid::from_raw(text.trim().parse().unwrap()).unwrap()
    }

    pub fn signal(&self, rank: usize, signal: Signal) {
        kill_process(self.process(rank), signal).unwrap();
    }
}

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    pub fn of(job: Child) -> Self {
        job.wait_with_output().unwrap().into()
    }

    /// The one object on standard output, without its times.
    #[track_caller]
    pub fn report(&self) -> Value {
        let mut report: Value = serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"));
        report.as_object_mut().unwrap().retain(|field, _| !field.ends_with("_seconds"));
        report
    }

    #[track_caller]
    pub fn assert_fails(&self, cause: &str) {
        assert!(self.code == Some(2) && self.stdout.is_empty() && self.stderr.contains(cause), "{self:?}");
    }
}
