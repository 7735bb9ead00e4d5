//! Turns arguments and environment variables into a [`CommandLine`].
//!
//! Options are applied in this order, so that later ones win: those stored in the JDK's image, `JAVA_TOOL_OPTIONS`,
//! `JDK_JAVA_OPTIONS`, the arguments, `_JAVA_OPTIONS`. The options end at the program's name; what follows is the program's.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::Path;

use trestle_gc::CollectorKind;

use super::spec::{Match, stem};
use super::value::Value;
use super::{CommandLine, Program, arg_file, class_path, help, hotspot, table};

/// The property in which the source launcher finds the value of `--source`.
pub(super) const SOURCE_VERSION: &str = "jdk.internal.javac.source";

/// The options that name a file of further ones.
const INCLUDING: [&str; 2] = ["-XX:VMOptionsFile=", "-XX:Flags="];

impl CommandLine {
    /// Parses `arguments`, which do not include the executable's name. `variable` reads the environment.
    pub fn parse(
        arguments: impl IntoIterator<Item = OsString>,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, String> {
        Self::parse_after(None, arguments, variable)
    }

    /// Like [`Self::parse`], after the options that `jlink --add-options` has `stored`.
    pub(crate) fn parse_after(
        stored: Option<&str>,
        arguments: impl IntoIterator<Item = OsString>,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, String> {
        let mut parser = Parser::default();
        parser.read_text("the options that jlink has stored", stored.unwrap_or_default())?;
        // A vendor's tuning of its own VM is nothing that the user could put right.
        parser.first_unknown = None;
        parser.line.ignored.clear();
        if let Some(path) = variable("CLASSPATH") {
            parser.line.set_class_path(&path);
        }
        parser.read_variable("", "JAVA_TOOL_OPTIONS", &variable)?;
        parser.read_variable("NOTE: ", "JDK_JAVA_OPTIONS", &variable)?;
        parser.given.extend(arguments);
        parser.read_options()?;

        let program = parser.line.program.take();
        let from_file = parser.from_file.drain(..).map(OsString::from);
        parser.line.arguments = from_file.chain(parser.given.drain(..)).collect();
        parser.read_variable("", "_JAVA_OPTIONS", &variable)?;
        parser.line.program = program;
        parser.finish()
    }

    pub(super) fn set_class_path(&mut self, path: &str) {
        self.options.properties.set("java.class.path", class_path::expand_wildcards(path));
    }

    /// What the first argument that is no option stands for.
    fn program_named(&self, name: String) -> Program {
        let has_source_version = self.options.properties.get(SOURCE_VERSION).is_some();
        if self.expects_jar {
            Program::Jar(name)
        } else if has_source_version || (name.ends_with(".java") && Path::new(&name).exists()) {
            Program::Source(name)
        } else {
            Program::Class(name)
        }
    }

    /// Sets the properties by which the class library learns of the program.
    fn describe_program(&mut self) {
        let Some(program) = &self.program else { return };
        let properties = &mut self.options.properties;
        match program {
            Program::Class(_) => {}
            Program::Jar(jar) => properties.set("java.class.path", jar),
            Program::Module(name) => {
                properties.set("jdk.module.main", name.split('/').next().unwrap_or(name))
            }
            Program::Source(_) => properties.push("jdk.module.addmods", "ALL-DEFAULT"),
        }
        let arguments = self.arguments.iter().map(|argument| argument.to_string_lossy());
        let words: Vec<_> = [program.name().into()].into_iter().chain(arguments).collect();
        properties.set("sun.java.command", words.join(" "));
        properties.set("sun.java.launcher", "SUN_STANDARD");
    }
}

#[derive(Default)]
struct Parser {
    line: CommandLine,
    /// Arguments yet to be read.
    given: VecDeque<OsString>,
    /// The rest of the current argument file, which comes before `given` and is not expanded again.
    from_file: VecDeque<String>,
    /// An unknown `-X` option, which a later `-XX:+IgnoreUnrecognizedVMOptions` may still excuse.
    first_unknown: Option<String>,
}

impl Parser {
    fn read_variable(
        &mut self,
        prefix: &str,
        name: &str,
        variable: impl Fn(&str) -> Option<String>,
    ) -> Result<(), String> {
        let Some(text) = variable(name) else { return Ok(()) };
        self.line.notices.push(format!("{prefix}Picked up {name}: {text}"));
        self.read_text(name, &text)
    }

    fn read_text(&mut self, name: &str, text: &str) -> Result<(), String> {
        let words = arg_file::split_variable(text).ok_or_else(|| format!("unmatched quote in {name}"))?;
        self.given.extend(words.into_iter().map(OsString::from));
        self.read_options().map_err(|error| format!("{error}\nIt was given in {name}."))?;
        match &self.line.program {
            Some(program) => Err(format!("{name} may hold only options, not '{}'", program.name())),
            None => Ok(()),
        }
    }

    /// Reads options until the program is named or the arguments run out.
    fn read_options(&mut self) -> Result<(), String> {
        while self.line.program.is_none()
            && let Some(argument) = self.next()?
        {
            if argument.starts_with('-') {
                self.read_option(hotspot::modernised(argument))?;
            } else {
                self.line.program = Some(self.line.program_named(argument));
            }
        }
        Ok(())
    }

    fn read_option(&mut self, mut argument: String) -> Result<(), String> {
        let found =
            table::specs().find_map(|(section, spec)| Some((section, spec, spec.matches(&argument)?)));
        let Some((section, spec, place)) = found else { return self.pass_over(argument) };
        let value = match place {
            Match::Here(value) => value.to_owned(),
            Match::Next => {
                let value = self.next()?.ok_or_else(|| format!("{argument} requires a value"))?;
                let long_form = spec.spellings.last().map_or(&*argument, |spelling| stem(spelling));
                argument = format!("{long_form}={value}");
                value
            }
        };
        (spec.apply)(&mut self.line, Value(&value)).map_err(|reason| format!("{argument}: {reason}"))?;
        let included = std::mem::take(&mut self.line.included);
        if included
            .iter()
            .any(|it| !it.starts_with('-') || INCLUDING.iter().any(|option| it.starts_with(option)))
        {
            return Err(format!(
                "{argument}: the file may hold only options, and none that names another such file"
            ));
        }
        included.into_iter().rev().for_each(|option| self.from_file.push_front(option));
        if section.configures_vm {
            self.line.options.arguments.push(argument);
        }
        Ok(())
    }

    /// Deals with an option that is not in the table.
    fn pass_over(&mut self, argument: String) -> Result<(), String> {
        if hotspot::loads_agent(&argument) {
            return Err(format!("{argument}: Trestle has no JVMTI, so it cannot load agents or a debugger"));
        }
        if !hotspot::knows(&argument) {
            if !argument.starts_with("-X") {
                return Err(unrecognized(&argument));
            }
            self.first_unknown.get_or_insert_with(|| argument.clone());
        }
        self.line.ignored.push(argument);
        Ok(())
    }

    /// The next argument, with argument files expanded.
    fn next(&mut self) -> Result<Option<String>, String> {
        while self.from_file.is_empty()
            && let Some(argument) = self.given.pop_front()
        {
            let argument = argument.into_string().map_err(|bytes| format!("{bytes:?} is not valid UTF-8"))?;
            match argument.strip_prefix('@').filter(|rest| !rest.is_empty() && !self.line.arg_files_disabled)
            {
                Some(escaped) if escaped.starts_with('@') => return Ok(Some(escaped.to_owned())),
                Some(path) => self.from_file = arg_file::read(path)?.into(),
                None => return Ok(Some(argument)),
            }
        }
        Ok(self.from_file.pop_front())
    }

    fn finish(self) -> Result<CommandLine, String> {
        let mut line = self.line;
        if let Some(argument) = self.first_unknown.filter(|_| !line.ignore_unrecognized) {
            return Err(unrecognized(&argument));
        }
        if line.expects_jar && line.program.is_none() {
            return Err("-jar requires a jar file".to_owned());
        }
        if line.details_wanted || line.gc_log.is_some() {
            let file = line.gc_log.take().filter(|file| !file.is_empty()).map(|file| format!("\"{file}\""));
            line.add_log(&format!(
                "gc{}:{}",
                if line.details_wanted { "*" } else { "" },
                file.unwrap_or_default()
            ))?;
        }
        let heap = &mut line.options.heap;
        heap.collector = line.collector.unwrap_or_else(|| CollectorKind::default_under(heap.barriers.mode));
        heap.validate().map_err(|conflict| conflict.to_string())?;
        line.describe_program();
        if line.options.wants_management_agent() {
            line.options.properties.push("jdk.module.addmods", "jdk.management.agent");
        }
        if !line.ignored.is_empty() {
            line.notices
                .push(format!("Trestle warning: ignoring HotSpot options: {}", line.ignored.join(" ")));
        }
        Ok(line)
    }
}

fn unrecognized(argument: &str) -> String {
    match help::suggestion(argument) {
        Some(option) => format!("Unrecognized option: {argument}\nDid you mean {option}?"),
        None => format!("Unrecognized option: {argument}\ntrestle --help lists the options."),
    }
}

#[cfg(test)]
mod tests {
    use super::super::Execution;
    use super::*;

    fn parse_with(text: &str, variables: &[(&str, &str)]) -> Result<CommandLine, String> {
        let variable = |name: &str| variables.iter().find(|pair| pair.0 == name).map(|pair| pair.1.into());
        CommandLine::parse(text.split(' ').map(OsString::from), variable)
    }

    fn parse(text: &str) -> Result<CommandLine, String> {
        parse_with(text, &[])
    }

    #[test]
    fn options_end_at_the_program() {
        let line = parse("-cp a:b -Dk=v=w -Xint Main -Xcomp @file").unwrap();
        assert_eq!(line.program, Some(Program::Class("Main".into())));
        assert_eq!(line.arguments, ["-Xcomp", "@file"]);
        assert_eq!(line.options.execution, Execution::Interpreted);
        assert_eq!(line.options.arguments, ["-Dk=v=w", "-Xint"]);
        assert_eq!(line.options.properties.get("k"), Some("v=w"));
        assert_eq!(line.options.properties.get("sun.java.command"), Some("Main -Xcomp @file"));
    }

    #[test]
    fn a_jar_replaces_the_class_path() {
        let line = parse("-cp lib -jar -ea app.jar").unwrap();
        assert_eq!(line.options.properties.get("java.class.path"), Some("app.jar"));
    }

    #[test]
    fn module_options_become_numbered_properties() {
        let line = parse("-p mods --add-opens a/b=c --add-opens=d/e=f -m app/Main -x").unwrap();
        let properties = &line.options.properties;
        assert_eq!(properties.numbered("jdk.module.addopens").collect::<Vec<_>>(), ["a/b=c", "d/e=f"]);
        assert_eq!(properties.get("jdk.module.main"), Some("app"));
        assert_eq!(line.options.arguments[0], "--module-path=mods");
        assert_eq!(line.arguments, ["-x"]);
    }

    #[test]
    fn later_sources_win() {
        let variables = [("JAVA_TOOL_OPTIONS", "-Da=1 -Db=1"), ("_JAVA_OPTIONS", "-Dc=3")];
        let line = parse_with("-Db=2 -Dc=2 Main", &variables).unwrap();
        let values = ["a", "b", "c"].map(|key| line.options.properties.get(key).unwrap());
        assert_eq!(values, ["1", "2", "3"]);
        assert!(parse_with("Main", &[("JDK_JAVA_OPTIONS", "Other")]).is_err());
    }

    #[test]
    fn hotspot_options_share_one_warning() {
        let line = parse("-server -XX:+UseG1GC -XX:MaxGCPauseMillis=5 Main").unwrap();
        let warning =
            "Trestle warning: ignoring HotSpot options: -server -XX:+UseG1GC -XX:MaxGCPauseMillis=5";
        assert_eq!(line.notices, [warning]);
    }

    #[test]
    fn unknown_options_can_be_excused_afterwards() {
        let line = parse("-XX:+Unheard -XX:+IgnoreUnrecognizedVMOptions Main").unwrap();
        assert_eq!(line.ignored, ["-XX:+Unheard"]);
    }

    #[test]
    fn mistakes_are_explained() {
        for (text, explanation) in [
            ("-XX:Barier=trap", "Did you mean -XX:Barrier=<"),
            ("-XX:StressGC", "Did you mean -XX:+StressGC?"),
            ("-XX:+UseG1CG", "Did you mean -XX:+UseG1GC?"),
            ("-xmx64m", "Did you mean -Xmx<size>?"),
            ("--classpath", "Did you mean -classpath <path>?"),
            ("--frobnicate", "--help lists"),
            ("-XX:Barrier=fast", "expected one of inline, "),
            ("-Xmx64mb", "-Xmx64mb: expected a size"),
            ("-cp", "-cp requires a value"),
            ("-javaagent:a.jar", "agents"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.contains(explanation), "{text}: {error}");
        }
    }
}
