//! Does before `main` the loading, linking and compiling that a trial run needed, so that none of it falls
//! into a release.
//!
//! The record covers the boot, platform and application loaders. Replaying it runs none of the program's own
//! code: the program's classes are initialised when and in the order that they would be without it.

mod capture;
mod record;
mod replay;

use std::fs;

use trestle_runtime::console::tell;
use trestle_runtime::thread::Thread;

use self::record::Record;
use crate::settings::settings;

/// Writes the record, if `-XX:RecordWarmUp` asks for one.
pub fn write() {
    let Some(path) = &settings().record_warm_up else { return };
    // Written beside its place and then moved, so that a failure leaves an earlier record whole.
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    if let Err(error) =
        fs::write(&draft, capture::capture().to_json()).and_then(|()| fs::rename(&draft, path))
    {
        let _ = fs::remove_file(&draft);
        tell!("Warning: cannot write the warm-up record {}: {error}", path.display());
    }
}

/// Replays the record that `-XX:WarmUp` names, if any. One that cannot be used is passed over with a warning.
pub fn replay(t: &Thread) {
    let Some(path) = &settings().warm_up else { return };
    let record =
        fs::read(path).map_err(|error| error.to_string()).and_then(|bytes| Record::from_json(&bytes));
    if let Err(cause) = record.and_then(|record| replay::replay(t, &record)) {
        tell!("Warning: passing over the warm-up record {}: {cause}", path.display());
    }
}
