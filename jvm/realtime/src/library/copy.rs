//! Copies a small graph of objects out of a scope.

use trestle_barriers::object::{FIELDS_OFFSET, REF_SIZE};
use trestle_barriers::{Ref, RegionId};
use trestle_classlib::descriptor::Type;
use trestle_runtime::areas::Excursion;
use trestle_runtime::exception::Result;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::IntoWord;

/// The most objects that are copied for one purpose.
const MAX_COPIES: usize = 1024;

/// How deep [`holds_copy`] looks.
const MAX_DEPTH: u32 = 4;

/// Shows an exception, or a copy if it is in a scope, to `report`, which runs in the heap as an ordinary thread
/// would. So a full scope loses no report, and the receiver may keep what it gets.
pub fn with_lasting_exception(t: &Thread, exception: Obj, report: impl FnOnce(Obj)) {
    let _excursion = Excursion::to(t, RegionId::HEAP);
    match Copier::new(t).copy(exception.raw()) {
        // SAFETY: the copier has rooted what it made.
        Ok(copy) => report(unsafe { Obj::held_elsewhere(copy) }.unwrap_or(exception)),
        Err(too_large) => {
            t.catch(too_large);
            t.in_area(exception.raw().region(), || report(exception));
        }
    }
}

/// Whether the reference at `offset` of `holder` leads to the same contents as `value` does. Not a safepoint.
pub(super) fn holds_copy(t: &Thread, holder: Obj, offset: usize, value: Ref) -> bool {
    // SAFETY: the refused store was of a reference at this offset.
    is_alike(t, unsafe { holder.load(t, offset) }, value, MAX_DEPTH)
}

fn is_alike(t: &Thread, copy: usize, original: Ref, depth: u32) -> bool {
    let copy = Ref::from_address(copy);
    // SAFETY: both were read from live objects, and no safepoint comes.
    let (Some(copy), Some(original)) =
        (unsafe { (Obj::held_elsewhere(copy), Obj::held_elsewhere(original)) })
    else {
        return copy == original;
    };
    if copy == original
        || depth == 0
        || copy.raw().region() == RegionId::HEAP
        || copy.class() != original.class()
    {
        return copy == original;
    }
    if copy.class().is_array() {
        return copy.hub().element_type() == Type::Byte
            && copy.with_elements(t, |its: &[u8]| original.with_elements(t, |others: &[u8]| its == others));
    }
    let shape = &copy.hub().shape;
    (FIELDS_OFFSET..shape.size()).step_by(REF_SIZE).all(|at| {
        // SAFETY: the two have one shape, and the word is inside it.
        let (its, other) = unsafe { (copy.load::<usize>(t, at), original.load::<usize>(t, at)) };
        its == other
            || shape.references().contains(&(at as u32))
                && is_alike(t, its, Ref::from_address(other), depth - 1)
    })
}

/// Makes copies, in the current area, of the objects that this area may not refer to. They stay rooted.
pub(super) struct Copier<'t> {
    t: &'t Thread,
    /// Each original with its copy.
    copies: Vec<(Ref, Obj<'t>)>,
}

impl<'t> Copier<'t> {
    pub fn new(t: &'t Thread) -> Self {
        Self { t, copies: Vec::new() }
    }

    /// `value` or a copy of it. Past the limit objects stay as they are, so that storing them is refused.
    pub fn copy(&mut self, value: Ref) -> Result<Ref> {
        let t = self.t;
        let here = Ref::from_address(t.mutator.area().base());
        let is_out_of_reach = value.region().is_scope() && t.mutator.barrier().check(here, value).is_err();
        if let Some((_, copy)) = self.copies.iter().find(|(original, _)| *original == value) {
            return Ok(copy.raw());
        }
        // SAFETY: the caller keeps the graph that it has copied.
        match unsafe { Obj::held_elsewhere(value) }
            .filter(|_| is_out_of_reach && self.copies.len() < MAX_COPIES)
        {
            Some(array) if array.class().is_array() => self.copy_array(array),
            Some(instance) => self.copy_instance(instance),
            None => Ok(value),
        }
    }

    fn copy_array(&mut self, original: Obj) -> Result<Ref> {
        let (t, length) = (self.t, original.len(self.t) as i32);
        let copy = t.new_array(original.class(), length)?;
        self.copies.push((original.raw(), copy));
        for index in 0..length {
            let mut element = original.read_element(t, index)?;
            if original.hub().element_type().is_reference() {
                element = self.copy(element.reference())?.into_word();
            }
            copy.write_element(t, index, element)?;
        }
        Ok(copy.raw())
    }

    fn copy_instance(&mut self, original: Obj) -> Result<Ref> {
        let (t, shape) = (self.t, &original.hub().shape);
        let copy = t.new_object(original.class())?;
        self.copies.push((original.raw(), copy));
        for at in (FIELDS_OFFSET..shape.size()).step_by(REF_SIZE) {
            if shape.references().contains(&(at as u32)) {
                // SAFETY: the two have one shape, which has a reference here.
                unsafe { copy.store_ref(t, at, self.copy(original.load_ref(t, at)?)?) }?;
            } else {
                // SAFETY: the two have one shape, which has no reference here.
                unsafe { copy.store(t, at, original.load::<u64>(t, at)) };
            }
        }
        Ok(copy.raw())
    }
}
