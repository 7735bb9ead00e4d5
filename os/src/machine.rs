//! How much memory and how many processors the machine, or the process's control group, allows.

use std::fs;
use std::path::Path;

use nix::unistd::{SysconfVar, gethostname, sysconf};

use crate::sched;

const CGROUP_ROOT: &str = "/sys/fs/cgroup";

/// The machine's memory in bytes.
pub fn physical_memory() -> usize {
    let bytes = setting(SysconfVar::_PHYS_PAGES).zip(setting(SysconfVar::PAGE_SIZE));
    bytes.map_or(usize::MAX, |(pages, size)| pages * size)
}

/// The least of the machine's memory and the limits of the control groups that the process is in.
pub fn available_memory() -> usize {
    memory_limit(Path::new(CGROUP_ROOT), &own_groups()).unwrap_or(usize::MAX).min(physical_memory())
}

/// How many processors the calling thread may run on.
pub fn allowed_processors() -> usize {
    let allowed = sched::allowed_processors().map(|processors| processors.len());
    allowed.ok().or_else(|| setting(SysconfVar::_NPROCESSORS_ONLN)).unwrap_or(1)
}

/// The least of those and the quotas of the control groups. As on HotSpot, part of a processor counts as a whole.
pub fn available_processors() -> usize {
    processor_limit(Path::new(CGROUP_ROOT), &own_groups()).unwrap_or(usize::MAX).min(allowed_processors())
}

/// The machine's name.
pub fn host_name() -> String {
    gethostname().unwrap_or_default().to_string_lossy().into()
}

/// How many threads have wanted a processor in the last one, five and fifteen minutes.
pub fn load_averages() -> Option<[f64; 3]> {
    let mut averages = [0.0; 3];
    // SAFETY: there is room for three.
    (unsafe { libc::getloadavg(averages.as_mut_ptr(), 3) } == 3).then_some(averages)
}

fn setting(name: SysconfVar) -> Option<usize> {
    sysconf(name).ok()??.try_into().ok()
}

fn own_groups() -> String {
    fs::read_to_string("/proc/self/cgroup").unwrap_or_default()
}

fn memory_limit(root: &Path, groups: &str) -> Option<usize> {
    tightest(root, groups, "memory", |group| {
        numbers(group, &["memory.max"])
            .or_else(|| numbers(group, &["memory.limit_in_bytes"]))
            .map(|[bytes]| bytes)
    })
}

fn processor_limit(root: &Path, groups: &str) -> Option<usize> {
    tightest(root, groups, "cpu", |group| {
        let [quota, period] = numbers(group, &["cpu.max"])
            .or_else(|| numbers(group, &["cpu.cfs_quota_us", "cpu.cfs_period_us"]))?;
        (quota > 0 && period > 0).then(|| quota.div_ceil(period))
    })
}

/// What some of a group's files hold, unless one is missing or says that there is no limit.
fn numbers<const N: usize>(group: &Path, files: &[&str]) -> Option<[usize; N]> {
    let texts: Vec<_> =
        files.iter().map(|file| fs::read_to_string(group.join(file)).ok()).collect::<Option<_>>()?;
    let words = texts.iter().flat_map(|text| text.split_whitespace());
    words.map(|word| word.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// The least `limit` of the `groups`, given as in `/proc/self/cgroup`, and of the groups above them.
fn tightest(
    root: &Path,
    groups: &str,
    controller: &str,
    limit: impl Fn(&Path) -> Option<usize>,
) -> Option<usize> {
    let limit_of_line = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let mount = match controllers {
            "" => root.to_owned(),
            _ if controllers.split(',').any(|name| name == controller) => root.join(controller),
            _ => return None,
        };
        Path::new(path.trim_start_matches('/'))
            .ancestors()
            .filter_map(|group| limit(&mount.join(group)))
            .min()
    };
    groups.lines().filter_map(limit_of_line).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(groups: &str, files: &[(&str, &str)]) -> Option<usize> {
        read(memory_limit, groups, files)
    }

    fn read(limit: fn(&Path, &str) -> Option<usize>, groups: &str, files: &[(&str, &str)]) -> Option<usize> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        limit(root.path(), groups)
    }

    #[test]
    fn the_tightest_enclosing_limit_counts() {
        let files = [("a/b/memory.max", "max\n"), ("a/memory.max", "1000\n"), ("memory.max", "2000\n")];
        assert_eq!(limit("0::/a/b\n", &files), Some(1000));
        assert_eq!(limit("0::/elsewhere\n", &files), Some(2000));
        assert_eq!(limit("0::/a\n", &[("a/memory.max", "max\n")]), None);
    }

    #[test]
    fn part_of_a_processor_counts_as_a_whole() {
        let second = |text| read(processor_limit, "0::/a\n", &[("a/cpu.max", text)]);
        assert_eq!(["150000 100000\n", "20000 100000", "max 100000"].map(second), [Some(2), Some(1), None]);
        let first = |quota| {
            let files = [("cpu/x/cpu.cfs_quota_us", quota), ("cpu/x/cpu.cfs_period_us", "100000\n")];
            read(processor_limit, "3:cpu,cpuacct:/x\n", &files)
        };
        assert_eq!(["250000\n", "-1\n"].map(first), [Some(3), None]);
    }

    #[test]
    fn first_version_groups_are_read_too() {
        assert_eq!(limit("5:cpu:/x\n4:memory:/x\n", &[("memory/x/memory.limit_in_bytes", "77\n")]), Some(77));
    }
}
