//! Loading a known class at its first use.

use trestle_barriers::Ref;
use trestle_classlib::mutf8::Mutf8;

use crate::class::{Class, Loader};
use crate::console::fatal;
use crate::exception::Result;
use crate::handle::Obj;
use crate::known::KnownClass;
use crate::thread::Thread;
use crate::throwing::describe;
use crate::value::IntoWord;

impl KnownClass {
    /// The class, loaded but perhaps not initialised. No Java code runs.
    #[inline]
    pub fn get(&self, t: &Thread) -> &'static Class {
        self.class.get().copied().unwrap_or_else(|| self.load(t))
    }

    /// The class, initialised.
    pub fn initialised(&self, t: &Thread) -> Result<&'static Class> {
        let class = self.get(t);
        class.initialise(t).map(|()| class)
    }

    #[cold]
    fn load(&self, t: &Thread) -> &'static Class {
        // SAFETY: it was a root until now.
        let pending = unsafe { t.root(t.pending.replace(Ref::NULL)) };
        let loaded = Loader::boot().resolve(t, Mutf8::new(self.name().as_bytes()));
        let class = loaded.unwrap_or_else(|thrown| {
            fatal(format_args!("cannot load the JDK's {}: {}", self.name(), describe(t, t.catch(thrown))))
        });
        t.pending.set(pending.map_or(Ref::NULL, Obj::raw));
        self.class.get_or_init(|| class)
    }

    /// Makes an array of this class, unless getting one of the elements throws.
    pub fn array_of<'t>(
        &self,
        t: &'t Thread,
        elements: impl Iterator<Item = Result<impl IntoWord + Copy>>,
    ) -> Result<Obj<'t>> {
        t.new_object_array(self.get(t), &elements.collect::<Result<Vec<_>>>()?)
    }
}
