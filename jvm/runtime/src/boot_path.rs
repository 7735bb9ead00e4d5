//! Where the boot loader finds classes: patches, the JDK's image, Trestle's own API, and `-Xbootclasspath/a`.

use std::borrow::Cow;
use std::env::split_paths;
use std::path::PathBuf;
use std::sync::LazyLock;

use trestle_classlib::api;
use trestle_classlib::image::Image;
use trestle_classlib::jar::Jar;
use trestle_classlib::mutf8::Mutf8;
use trestle_classlib::search_path::{Found, SearchPath};

use crate::class::Loader;

/// The boot loader's sources.
pub struct BootPath {
    image: Image,
    /// What `--patch-module` puts before each module.
    patches: Vec<(String, SearchPath)>,
    appended: SearchPath,
}

/// A class file and the name of where it is.
pub(crate) struct Located {
    pub bytes: Cow<'static, [u8]>,
    pub source: Cow<'static, str>,
}

static API: LazyLock<Jar> = LazyLock::new(|| Jar::from_bytes(api::JAR).expect("the build made this jar"));

impl BootPath {
    /// Opens the paths of `--patch-module`, each given as `MODULE=PATHS`, and those that are `appended`.
    pub fn open<'a>(image: Image, patches: impl Iterator<Item = &'a str>, appended: &[PathBuf]) -> Self {
        let patches = patches.filter_map(|patch| patch.split_once('='));
        BootPath {
            image,
            patches: patches
                .map(|(module, paths)| (module.into(), SearchPath::new(split_paths(paths))))
                .collect(),
            appended: SearchPath::new(appended),
        }
    }

    /// The JDK's image.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// The jar or folder outside the JDK that has a class, if any.
    pub fn appended_source(&self, name: &Mutf8) -> Option<String> {
        self.appended.find_class(name).map(|found| found.source.display().to_string())
    }

    /// The class file that the boot loader would define for a name.
    pub fn read(&self, name: &Mutf8) -> Option<Cow<'static, [u8]>> {
        self.locate(name).map(|located| located.bytes)
    }

    /// A package of one of the boot loader's modules is looked for in that module alone.
    pub(crate) fn locate(&self, name: &Mutf8) -> Option<Located> {
        let on_disk = |found: Found| Located {
            bytes: found.bytes.into(),
            source: found.source.display().to_string().into(),
        };
        match &Loader::boot().module_of(name.package()).name {
            Some(module) => {
                let mut patches = self.patches.iter().filter(|(patched, _)| patched == module);
                patches.find_map(|(_, path)| path.find_class(name)).map(on_disk).or_else(|| {
                    let resource = self.image.find_class_in(module, name)?;
                    Some(Located { bytes: resource.bytes.into(), source: format!("jrt:/{module}").into() })
                })
            }
            None if api::contains(name.as_bytes()) => {
                let bytes = API.read(&format!("{name}.class")).ok()??;
                Some(Located { bytes: bytes.into(), source: "Trestle's API".into() })
            }
            None => self.appended.find_class(name).map(on_disk),
        }
    }
}
