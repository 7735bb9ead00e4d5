//! Virtual method tables, and the rules of overriding (JVMS 5.4.5).
//!
//! A table holds only methods that classes declare. A call that resolves to a method of an interface goes
//! through the interface table, whichever instruction makes it.

use super::{Class, Method};
use crate::exception::{Exception, Refusal};

/// Which declared method, by index, takes which slot of the table.
pub(super) struct Plan<'a> {
    inherited: &'a [&'a Method],
    assignments: Vec<(usize, usize)>,
}

impl<'a> Plan<'a> {
    /// Gives each of `methods` its slot.
    pub fn new(class: &'a Class, methods: &mut [Method]) -> Self {
        let inherited = class.super_class().map_or(&[][..], |parent| parent.hub().vtable());
        let mut assignments = Vec::new();
        let mut length = inherited.len();
        let is_virtual = |method: &Method| !class.is_interface() && can_override(method);
        for (index, method) in methods.iter_mut().enumerate().filter(|(_, method)| is_virtual(method)) {
            let mut first_slot = None;
            for slot in (0..inherited.len()).filter(|&slot| overrides_slot(method, inherited, slot)) {
                assignments.push((slot, index));
                first_slot.get_or_insert(slot);
            }
            // What overrides an inherited method need not override a package-private one that replaces it.
            let shared_slot = first_slot.filter(|_| !method.access.is_package_private());
            method.vtable_index = match shared_slot {
                _ if method.is_final() => None,
                Some(slot) => Some(slot as u32),
                None => {
                    assignments.push((length, index));
                    length += 1;
                    Some(length as u32 - 1)
                }
            };
        }
        Plan { inherited, assignments }
    }

    /// The table, once the methods have their final addresses.
    pub fn build(self, methods: &'a [Method]) -> Vec<&'a Method> {
        let mut table = self.inherited.to_vec();
        for (slot, index) in self.assignments {
            match table.get_mut(slot) {
                Some(entry) => std::mem::replace(entry, &methods[index]).note_overridden(),
                None => table.push(&methods[index]),
            }
        }
        table
    }
}

fn can_override(method: &Method) -> bool {
    !method.is_static() && !method.access.is_private() && !method.is_initialiser()
}

fn is_visible_to(inherited: &Method, class: &Class) -> bool {
    !inherited.access.is_package_private() || inherited.class().is_in_package_of(class)
}

/// Whether `method` overrides what is in a slot, or anything that was there higher up in the hierarchy.
fn overrides_slot(method: &Method, inherited: &[&Method], slot: usize) -> bool {
    inherited[slot].signature() == method.signature()
        && (method.class().ancestry().skip(1))
            .map_while(|ancestor| ancestor.hub().vtable().get(slot))
            .any(|earlier| is_visible_to(earlier, method.class()))
}

/// Refuses a class that overrides a final method.
pub(super) fn check_final_overrides(class: &Class) -> Result<(), Refusal> {
    let inherited = class.ancestry().skip(1).flat_map(Class::methods);
    for sealed in inherited.filter(|method| method.access.is_final() && can_override(method)) {
        if class.declared_method(sealed.signature()).is_some_and(can_override) && is_visible_to(sealed, class)
        {
            return Err(Exception::IncompatibleClassChange
                .because(format_args!("class {class} overrides final method {sealed:?}")));
        }
    }
    Ok(())
}
