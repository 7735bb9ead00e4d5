//! The warm-up record and its file format, which is JSON.

use serde_json::{Value, json};
use trestle_runtime::vm::vm;

/// The version of the format. A record holds nothing that another trial run cannot make again.
const FORMAT: u64 = 1;

/// What a trial run did.
pub struct Record {
    /// In the order in which their initialisation began; the others last.
    pub classes: Vec<ClassRecord>,
}

/// What a trial run did with one class.
pub struct ClassRecord {
    pub name: String,
    /// Whether the boot loader defined it, rather than the platform or application loader.
    pub boot: bool,
    /// A hash of the class file, unless that is in the JDK's image.
    pub checksum: Option<u64>,
    pub initialised: bool,
    pub methods: Vec<MethodRecord>,
}

/// A method that ran.
pub struct MethodRecord {
    /// Its position in the class file.
    pub index: u16,
    /// The instructions whose references were resolved, as indices into its analysed body.
    pub linked: Vec<u32>,
    pub compiled: bool,
}

fn versions() -> String {
    format!("Trestle {} on JDK {}", env!("CARGO_PKG_VERSION"), vm().jdk.version())
}

impl Record {
    /// The content of its file.
    pub fn to_json(&self) -> String {
        let classes: Value = self.classes.iter().map(ClassRecord::to_json).collect();
        json!({ "format": FORMAT, "made_with": versions(), "classes": classes }).to_string()
    }

    /// Reads a file's content, or says why this VM cannot use it.
    pub fn from_json(bytes: &[u8]) -> Result<Self, String> {
        let file: Value = serde_json::from_slice(bytes).map_err(|error| format!("it is damaged: {error}"))?;
        if file["format"] != FORMAT {
            return Err(format!("its format is {}, and this Trestle reads format {FORMAT}", file["format"]));
        }
        if file["made_with"] != versions() {
            return Err(format!(
                "it is stale: it was made with {}, and this is {}",
                file["made_with"],
                versions()
            ));
        }
        let classes =
            list(&file["classes"], ClassRecord::from_json).ok_or("it is damaged: an entry is incomplete")?;
        Ok(Record { classes })
    }
}

impl ClassRecord {
    fn to_json(&self) -> Value {
        let ClassRecord { name, boot, checksum, initialised, methods } = self;
        let methods: Value = methods.iter().map(MethodRecord::to_json).collect();
        json!({ "name": name, "boot": boot, "checksum": checksum, "initialised": initialised, "methods": methods })
    }

    fn from_json(entry: &Value) -> Option<Self> {
        Some(ClassRecord {
            name: entry["name"].as_str()?.into(),
            boot: entry["boot"].as_bool()?,
            checksum: entry["checksum"].as_u64(),
            initialised: entry["initialised"].as_bool()?,
            methods: list(&entry["methods"], MethodRecord::from_json)?,
        })
    }
}

impl MethodRecord {
    fn to_json(&self) -> Value {
        json!({ "index": self.index, "linked": self.linked, "compiled": self.compiled })
    }

    fn from_json(entry: &Value) -> Option<Self> {
        Some(MethodRecord {
            index: number(&entry["index"])?,
            linked: list(&entry["linked"], number)?,
            compiled: entry["compiled"].as_bool()?,
        })
    }
}

fn list<T>(value: &Value, item: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

fn number<T: TryFrom<u64>>(value: &Value) -> Option<T> {
    value.as_u64()?.try_into().ok()
}
