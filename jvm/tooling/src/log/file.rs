//! A log's file, and the earlier ones beside it: `gc.log.0`, `gc.log.1` and so on, of which the oldest is replaced.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

/// A file that is set aside at start-up, and whenever it is full.
pub(super) struct RotatingFile {
    path: PathBuf,
    file: File,
    /// How many earlier files are kept; zero if this one is never set aside.
    count: usize,
    /// The size at which it is full; zero for none.
    limit: usize,
    written: usize,
    /// The number that it will get.
    next: usize,
}

impl RotatingFile {
    pub fn create(path: PathBuf, count: usize, limit: usize) -> io::Result<Self> {
        // A pipe, a device or a link to one is only written to.
        let existing = fs::symlink_metadata(&path).ok();
        let count = if existing.as_ref().is_none_or(fs::Metadata::is_file) { count } else { 0 };
        let modified =
            |&number: &usize| fs::metadata(numbered(&path, number, count)).and_then(|it| it.modified()).ok();
        let mut next = (0..count).min_by_key(modified).unwrap_or(0);
        if count > 0 && existing.is_some() {
            fs::rename(&path, numbered(&path, next, count))?;
            next = (next + 1) % count;
        }
        Ok(Self { file: File::create(&path)?, path, count, limit, written: 0, next })
    }

    fn rotate(&mut self) -> io::Result<()> {
        self.written = 0;
        fs::rename(&self.path, numbered(&self.path, self.next, self.count))?;
        self.next = (self.next + 1) % self.count;
        self.file = File::create(&self.path)?;
        Ok(())
    }
}

/// All numbers have as many digits as the last.
fn numbered(path: &std::path::Path, number: usize, count: usize) -> PathBuf {
    let digits = count.saturating_sub(1).max(1).ilog10() as usize + 1;
    path.with_added_extension(format!("{number:0digits$}"))
}

impl Write for RotatingFile {
    /// Writes a whole line, which is never split between two files.
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.file.write_all(line)?;
        self.written += line.len();
        if self.count > 0 && (1..=self.written).contains(&self.limit) {
            self.rotate()?;
        }
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn full_files_and_the_last_run_s_are_kept_up_to_a_number() {
        let folder = tempfile::tempdir().unwrap();
        let read = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        let open = || RotatingFile::create(folder.path().join("gc.log"), 3, 4).unwrap();
        open().write_all(b"old").unwrap();
        let mut log = open();
        assert_eq!(read("gc.log.0"), "old");
        ["aa", "bb", "cccc", "dddd", "e"].iter().for_each(|line| log.write_all(line.as_bytes()).unwrap());
        assert_eq!(["gc.log.1", "gc.log.2", "gc.log.0", "gc.log"].map(read), ["aabb", "cccc", "dddd", "e"]);
    }
}
