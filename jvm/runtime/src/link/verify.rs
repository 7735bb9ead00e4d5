//! Runs the bytecode verifier on a loaded class, and loads the classes that it asks about.

use trestle_classlib::mutf8::Mutf8;
use trestle_classlib::verify::{self, Ancestor, Hierarchy};

use crate::class::Class;
use crate::exception::{Refusal, Result, Thrown};
use crate::thread::Thread;

/// Verifies the methods of a class. It throws `VerifyError`, or whatever loading another class throws.
pub fn verify(t: &Thread, class: &Class) -> Result<()> {
    let Some(file) = class.try_file() else { return Ok(()) };
    let mut view = View { t, class, thrown: None };
    verify::verify(file, &mut view).map_err(|refusal| match refusal {
        verify::Refusal::Invalid(error) => Refusal::of_class_file(&error, class.name()).throw(t),
        verify::Refusal::Loading => view.thrown.expect("a class that fails to load throws"),
    })
}

/// Other classes as one class sees them. Its loader keeps alive all that it loads.
struct View<'t> {
    t: &'t Thread,
    class: &'t Class,
    thrown: Option<Thrown>,
}

impl<'t> View<'t> {
    fn lineage_of(&self, class: &'t Class) -> Vec<Ancestor<'t>> {
        let describe =
            |it: &'t Class| Ancestor { file: it.file(), same_package: it.is_in_package_of(self.class) };
        class.ancestry().map(describe).collect()
    }
}

impl<'t> Hierarchy<'t> for View<'t> {
    fn own_lineage(&self) -> Vec<Ancestor<'t>> {
        self.lineage_of(self.class)
    }

    fn is_hidden(&self) -> bool {
        self.class.is_hidden
    }

    fn lineage(&mut self, name: &Mutf8) -> Option<Vec<Ancestor<'t>>> {
        let loaded = self.class.loader().resolve(self.t, name);
        self.thrown = loaded.as_ref().err().copied();
        Some(self.lineage_of(loaded.ok()?))
    }
}
