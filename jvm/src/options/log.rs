//! HotSpot's `-Xlog:WHAT:OUTPUT:DECORATORS:OUTPUT-OPTIONS`.

use super::value::Value;
use super::{CommandLine, Decorator, Diagnostics, GcLog, Log, LogOutput, Report};

/// Each level, and whether it takes lines of the level `info`, which all of Trestle's are.
const LEVELS: [(&str, bool); 6] =
    [("off", false), ("error", false), ("warning", false), ("info", true), ("debug", true), ("trace", true)];

/// The tags of the lines that Trestle logs.
pub(super) const TAG_SETS: [&str; 6] = ["class,load", "gc", "gc,class", "gc,init", "gc,marking", "gc,phases"];

/// Applies one selection, such as `gc+heap*=debug`. Says whether it asks for lines that only HotSpot has.
fn select(log: &mut Log, selection: &str) -> Result<bool, String> {
    let selection = selection.to_ascii_lowercase();
    let (tags, level) = selection.split_once('=').unwrap_or((&selection, "info"));
    let is_on = Value(level).choice(&LEVELS)?;
    let (wanted, allows_more) = tags.strip_suffix('*').map_or((tags, false), |tags| (tags, true));
    if !wanted.split('+').all(|tag| !tag.is_empty() && tag.bytes().all(|it| it.is_ascii_alphanumeric())) {
        return Err(format!("expected tags such as gc, gc* or class+load, not '{tags}'"));
    }
    let matches = |set: &&str| {
        let has_all = wanted.split('+').all(|tag| set.split(',').any(|own| own == tag));
        wanted == "all" || has_all && (allows_more || set.split(',').count() == wanted.split('+').count())
    };
    log.tag_sets.retain(|set| !matches(set));
    log.tag_sets.extend(TAG_SETS.into_iter().filter(|set| is_on && matches(set)));
    Ok(is_on && !TAG_SETS.iter().any(matches))
}

fn set_option(log: &mut Log, option: &str) -> Result<(), String> {
    match option.split_once('=') {
        Some(("filecount", count)) => log.file_count = Value(count).number(0..=1000)?,
        Some(("filesize", size)) => log.file_size = Value(size).size()?,
        _ => return Err(format!("expected filecount=<n> or filesize=<size>, not '{option}'")),
    }
    Ok(())
}

/// Each decorator's name and abbreviation.
const DECORATORS: [(&str, &str, Decorator); 12] = [
    ("time", "t", Decorator::Time),
    ("utctime", "utc", Decorator::UtcTime),
    ("uptime", "u", Decorator::Uptime),
    ("timemillis", "tm", Decorator::TimeMillis),
    ("uptimemillis", "um", Decorator::UptimeMillis),
    ("timenanos", "tn", Decorator::TimeNanos),
    ("uptimenanos", "un", Decorator::UptimeNanos),
    ("hostname", "hn", Decorator::Hostname),
    ("pid", "p", Decorator::Pid),
    ("tid", "ti", Decorator::Tid),
    ("level", "l", Decorator::Level),
    ("tags", "tg", Decorator::Tags),
];

fn parse_decorators(text: &str) -> Result<Vec<Decorator>, String> {
    let named = |word: &str| match DECORATORS.iter().find(|(_, short, _)| *short == word) {
        Some(&(.., decorator)) => Ok(decorator),
        None => Value(word).choice(&DECORATORS.map(|(name, _, decorator)| (name, decorator))),
    };
    let mut decorators = match text {
        "" => Log::new(LogOutput::Stdout).decorators,
        "none" => Vec::new(),
        _ => text.to_ascii_lowercase().split(',').map(named).collect::<Result<_, _>>()?,
    };
    decorators.sort();
    decorators.dedup();
    Ok(decorators)
}

impl CommandLine {
    /// Records what follows `-Xlog:`. Topics that only HotSpot has are ignored, with the usual warning.
    pub(super) fn add_log(&mut self, text: &str) -> Result<(), String> {
        match text {
            "disable" => self.options.diagnostics.logs.clear(),
            // The collector's lines are written by its own thread in any case.
            "async" => {}
            "help" => self.report = Some(Report::LogHelp),
            _ => self.configure_log(text)?,
        }
        summarise_logs(&mut self.options.diagnostics);
        Ok(())
    }

    fn configure_log(&mut self, text: &str) -> Result<(), String> {
        let mut is_quoted = false;
        let mut parts = text.splitn(4, |letter| {
            is_quoted ^= letter == '"';
            letter == ':' && !is_quoted
        });
        let [what, output, decorators, options] = [(); 4].map(|()| parts.next().unwrap_or_default());
        let log = log_to(&mut self.options.diagnostics, output)?;
        log.decorators = parse_decorators(decorators)?;
        options.split_terminator(',').try_for_each(|option| set_option(log, option))?;
        for selection in if what.is_empty() { "all" } else { what }.split(',') {
            if select(log, selection)? {
                self.ignored.push(format!("-Xlog:{selection}"));
            }
        }
        Ok(())
    }
}

/// The log with an output, which is added if there is none. Files are numbered from `#2` as they are named.
fn log_to<'d>(diagnostics: &'d mut Diagnostics, output: &str) -> Result<&'d mut Log, String> {
    let files =
        || diagnostics.logs.iter().map(|log| &log.output).filter(|it| matches!(it, LogOutput::File(_)));
    let output = match (output, output.strip_prefix('#')) {
        ("" | "stdout" | "#0", _) => LogOutput::Stdout,
        ("stderr" | "#1", _) => LogOutput::Stderr,
        (_, Some(number)) => {
            let file = number.parse::<usize>().ok().and_then(|number| files().nth(number.checked_sub(2)?));
            file.cloned().ok_or_else(|| format!("there is no output {output}"))?
        }
        _ => LogOutput::File(Value(output.strip_prefix("file=").unwrap_or(output).trim_matches('"')).path()?),
    };
    let place = diagnostics.logs.iter().position(|log| log.output == output).unwrap_or_else(|| {
        diagnostics.logs.push(Log::new(output));
        diagnostics.logs.len() - 1
    });
    Ok(&mut diagnostics.logs[place])
}

fn summarise_logs(diagnostics: &mut Diagnostics) {
    diagnostics.log_classes = diagnostics.logs.iter().any(|log| log.tag_sets.contains(&"class,load"));
    let summary = |log: &Log| GcLog {
        detailed: log.tag_sets.iter().any(|set| set.starts_with("gc,")),
        output: log.output.clone(),
        decorators: log.decorators.clone(),
    };
    let has_gc = |log: &&Log| log.tag_sets.iter().any(|set| set.starts_with("gc"));
    diagnostics.gc_logs = diagnostics.logs.iter().filter(has_gc).map(summary).collect();
}

/// What `-Xlog:help` prints.
pub fn log_help() -> String {
    let (levels, decorators) = (LEVELS.map(|level| level.0), DECORATORS.map(|decorator| decorator.0));
    format!(
        "-Xlog[:[selections][:[output][:[decorators][:output-options]]]]\n\n\
         A selection is tag[+tag...][*][=level], or all[=level]. Commas separate several.\n\
         Tags:            {}\n\
         Levels:          {}\n\
         Outputs:         stdout, stderr, file=<name> (%p is the process id, %t the time)\n\
         Decorators:      none, {}\n\
         Output options:  filecount=<n> (5), filesize=<size> (20m)\n\n\
         -Xlog:disable undoes the options before it.\n",
        TAG_SETS.map(|set| set.replace(',', "+")).join(", "),
        levels.join(", "),
        decorators.join(", "),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outputs_and_decorators() {
        let mut line = CommandLine::default();
        line.add_log("gc*,safepoint:file=gc.log:tags,t:filecount=5").unwrap();
        let (output, decorators) = (LogOutput::File("gc.log".into()), vec![Decorator::Time, Decorator::Tags]);
        assert_eq!(line.options.diagnostics.gc_logs, [GcLog { detailed: true, output, decorators }]);
        assert_eq!(line.ignored, ["-Xlog:safepoint"]);
        assert!(line.add_log("gc::clock").unwrap_err().contains("uptime"));
        assert!(line.add_log("gc=loud").unwrap_err().contains("debug"));
        assert!(line.add_log("gc:a.log::files=2").unwrap_err().contains("filecount"));
    }

    #[test]
    fn later_selections_change_earlier_ones() {
        for (options, expected) in [
            ("GC=Info", "gc"),
            ("phases+gc", "gc,phases"),
            ("class*", "class,load gc,class"),
            ("all,gc*=off gc+init=trace", "class,load gc,init"),
            ("gc all=warning", ""),
            ("gc:\"a:b\" class+load:#2::filesize=1k,filecount=0", "gc class,load"),
            ("gc disable async class+load", "class,load"),
        ] {
            let mut line = CommandLine::default();
            options.split(' ').for_each(|option| line.add_log(option).unwrap());
            let [log] = &*line.options.diagnostics.logs else { panic!("{options} names one output") };
            assert_eq!(log.tag_sets.join(" "), expected, "{options}");
        }
    }
}
