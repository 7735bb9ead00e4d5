//! The logs of `-Xlog`: lines with tags, each written to the outputs that take those.

mod decorations;
mod file;

use std::fmt::{self, Write as _};
use std::io::{self, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use trestle_barriers::PiMutex;

use self::decorations::{decoration, time_for_names};
use self::file::RotatingFile;
use crate::settings::{Log, LogOutput, settings};

/// The tags of the line for each class that is loaded.
pub const CLASS_LOAD: &str = "class,load";

static OUTPUTS: PiMutex<Vec<(Log, Box<dyn Write + Send>)>> = PiMutex::new(Vec::new());
/// Whether any log has ever taken those lines. If none has, loading a class never waits for an output.
static LOGS_CLASSES: AtomicBool = AtomicBool::new(false);

/// Opens the logs that the options ask for.
pub fn open() -> Result<(), String> {
    LOGS_CLASSES.store(settings().diagnostics.log_classes, Relaxed);
    for log in &settings().diagnostics.logs {
        let output: Box<dyn Write + Send> = match &log.output {
            LogOutput::Stdout => Box::new(io::stdout()),
            LogOutput::Stderr => Box::new(io::stderr()),
            LogOutput::File(path) => {
                let name = path.to_string_lossy().replace("%t", &time_for_names());
                let file = RotatingFile::create(name.as_str().into(), log.file_count, log.file_size);
                Box::new(file.map_err(|error| format!("cannot write the log {name}: {error}"))?)
            }
        };
        OUTPUTS.lock().push((log.clone(), output));
    }
    Ok(())
}

/// Whether any log may take the line for a class.
pub fn takes_classes() -> bool {
    LOGS_CLASSES.load(Relaxed)
}

/// Whether the lines with these tags go to standard output.
pub fn is_verbose(tags: &str) -> bool {
    OUTPUTS.lock().iter().any(|(log, _)| log.output == LogOutput::Stdout && log.tag_sets.contains(&tags))
}

/// Sends the lines with these tags to standard output, or stops them and those with further tags going there.
pub fn set_verbose(tags: &'static str, on: bool) {
    LOGS_CLASSES.fetch_or(on && tags == CLASS_LOAD, Relaxed);
    let mut outputs = OUTPUTS.lock();
    let place = outputs.iter().position(|(log, _)| log.output == LogOutput::Stdout).unwrap_or_else(|| {
        outputs.push((Log::new(LogOutput::Stdout), Box::new(io::stdout())));
        outputs.len() - 1
    });
    let tag_sets = &mut outputs[place].0.tag_sets;
    tag_sets.retain(|set| if on { *set != tags } else { !set.starts_with(tags) });
    tag_sets.extend(on.then_some(tags));
}

/// Writes one line to each log that takes these tags. A log that cannot be written is no reason to stop.
pub fn line(tags: &str, message: fmt::Arguments<'_>) {
    for (log, output) in OUTPUTS.lock().iter_mut().filter(|(log, _)| log.tag_sets.contains(&tags)) {
        let mut text: String =
            log.decorators.iter().map(|&kind| format!("[{}]", decoration(kind, tags))).collect();
        let _ = writeln!(text, "{}{message}", if text.is_empty() { "" } else { " " });
        let _ = output.write_all(text.as_bytes());
    }
}
