//! No two top-level modules of a crate import each other, directly or through others.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use trestle_testkit::{files_under, project_path};

/// For each top-level module, those that it names.
type Imports = BTreeMap<String, BTreeSet<String>>;

#[test]
fn no_crate_has_an_import_cycle() {
    let manifest = fs::read_to_string(project_path("Cargo.toml")).unwrap();
    let members: Vec<_> =
        manifest.lines().filter_map(|line| line.strip_prefix("    \"")?.strip_suffix("\",")).collect();
    assert!(members.contains(&"jvm/runtime"), "{members:?}");
    for member in members {
        let imports = imports_of(&project_path(member).join("src"));
        assert_eq!(in_cycles(imports), Imports::new(), "in {member}");
    }
}

#[test]
fn a_cycle_is_found() {
    let text = "use crate::{b::{One, c}, d};\n// crate::e\nfn f() { crate::g::h() }";
    assert_eq!(heads_after("crate::", &code_of(text)), ["b", "d", "g"]);
    let imports = [("a", "b"), ("b", "c"), ("c", "b"), ("d", "e")];
    let imports = imports.map(|(from, to)| (from.to_owned(), BTreeSet::from([to.to_owned()])));
    assert!(in_cycles(imports.into()).keys().eq(["a", "b", "c"]));
}

/// What is left once every module that rests on no cycle has been taken away.
fn in_cycles(mut imports: Imports) -> Imports {
    while let Some(lowest) = imports.iter().find(|(_, used)| used.iter().all(|it| !imports.contains_key(it)))
    {
        imports.remove(&lowest.0.clone());
    }
    imports
}

fn imports_of(source: &Path) -> Imports {
    let root = code_of(&fs::read_to_string(source.join("lib.rs")).unwrap_or_default());
    let mut imports = Imports::new();
    for file in files_under(source).into_iter().filter(|file| file.extension().is_some_and(|it| it == "rs")) {
        let file = source.join(file);
        let top = file.strip_prefix(source).unwrap().iter().next().unwrap();
        let module = Path::new(top).file_stem().unwrap().to_str().unwrap();
        let heads = heads_after("crate::", &code_of(&fs::read_to_string(&file).unwrap()));
        let used = heads.into_iter().map(|head| exporter(&root, &head).unwrap_or(head));
        imports.entry(module.to_owned()).or_default().extend(used.filter(|used| used != module));
    }
    imports
}

/// The module from which the crate's `root` takes an item.
fn exporter(root: &str, item: &str) -> Option<String> {
    root.split(';').find_map(|statement| {
        let mut words = statement.split_once("use ")?.1.split(|it| !is_in_name(it));
        let module = words.next()?;
        words.any(|word| word == item).then(|| module.to_owned())
    })
}

/// A file without its comments and unit tests.
fn code_of(text: &str) -> String {
    let lines = text.lines().take_while(|&line| line != "mod tests {");
    lines.flat_map(|line| line.split("//").next()).collect::<Vec<_>>().join(" ")
}

/// The first name of each path that follows `prefix`.
fn heads_after(prefix: &str, code: &str) -> Vec<String> {
    let name = |text: &str| text.trim_start().chars().take_while(|&it| is_in_name(it)).collect::<String>();
    let mut heads = Vec::new();
    for rest in code.split(prefix).skip(1) {
        heads.push(name(rest));
        let mut depth = 0;
        for (at, letter) in rest.char_indices() {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            match (depth, letter) {
                (..=0, _) => break,
                (1, '{' | ',') => heads.push(name(&rest[at + 1..])),
                _ => {}
            }
        }
    }
    heads.retain(|head| !head.is_empty());
    heads
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}
