//! Lines to and from a child. Threads do the writing and the reading, so that no wait is beyond interruption.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{ChildStdin, ChildStdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::thread;
use std::time::Duration;

use cutplane::formats::MAX_REPLY_BYTES;

/// What a pipe holds on Linux.
const BUFFER_BYTES: usize = 1 << 16;

pub(super) enum Event {
    /// A line that is not blank, or too much of one.
    Line(Vec<u8>),
    /// The child's standard input is closed.
    Deaf,
    /// Its standard output is closed.
    Mute,
}

pub(super) struct Pipes {
    /// The writer's queue and its pipe, until they are closed.
    input: Option<(Sender<Vec<u8>>, Arc<ChildStdin>)>,
    events: Receiver<Event>,
    unfinished: Arc<AtomicUsize>,
}

impl Pipes {
    pub fn new(input: ChildStdin, output: ChildStdout) -> io::Result<Self> {
        let ((queue, queued), (report, events)) = (mpsc::channel::<Vec<u8>>(), mpsc::sync_channel(1));
        let (input, unfinished) = (Arc::new(input), Arc::<AtomicUsize>::default());
        let (pipe, writer_report, count) = (Arc::clone(&input), report.clone(), Arc::clone(&unfinished));
        thread::Builder::new().spawn(move || {
            queued.iter().try_for_each(|line| (&*pipe).write_all(&line)).or_else(|_| writer_report.send(Event::Deaf))
        })?;
        thread::Builder::new().spawn(move || read_lines(output, &report, &count))?;
        Ok(Self { input: Some((queue, input)), events, unfinished })
    }

    /// A failure comes back as [`Event::Deaf`].
    pub fn send(&self, line: Vec<u8>) {
        let _ = self.input.as_ref().map(|(queue, _)| queue.send(line));
    }

    pub fn next_within(&self, patience: Duration) -> Option<Event> {
        match self.events.recv_timeout(patience) {
            Err(RecvTimeoutError::Disconnected) => Some(Event::Mute),
            event => event.ok(),
        }
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// The length of the line that the child has begun and not ended.
    pub fn unfinished_bytes(&self) -> usize {
        self.unfinished.load(Ordering::Relaxed)
    }

    /// Whether some of what was sent is known to lie unread.
    pub fn has_unread_input(&self) -> bool {
        #[cfg(unix)]
        return self.input.as_ref().is_some_and(|(_, pipe)| rustix::io::ioctl_fionread(pipe).is_ok_and(|n| n > 0));
        #[cfg(not(unix))]
        false
    }
}

/// Ends with the pipe, or when nobody listens.
fn read_lines(output: ChildStdout, report: &SyncSender<Event>, unfinished: &AtomicUsize) -> Option<()> {
    let (mut output, mut line) = (BufReader::with_capacity(BUFFER_BYTES, output), Vec::new());
    loop {
        let taken = match output.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Err(_) | Ok([]) => return report.send(Event::Mute).ok(),
            Ok(mut bytes) => bytes.read_until(b'\n', &mut line).ok()?,
        };
        output.consume(taken);
        let is_too_long = line.len() > MAX_REPLY_BYTES;
        let whole = (is_too_long || line.ends_with(b"\n")).then(|| std::mem::take(&mut line));
        unfinished.store(line.len(), Ordering::Relaxed);
        if let Some(whole) = whole.filter(|whole| is_too_long || !whole.trim_ascii().is_empty()) {
            report.send(Event::Line(whole)).ok()?;
        }
    }
}
