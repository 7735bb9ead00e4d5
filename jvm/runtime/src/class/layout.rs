//! Where fields lie in an object.
//!
//! References come first, then primitives from wide to narrow, after narrow ones have filled any gap that the
//! superclass left. `@Contended` fields follow, with padding around each group. Each static field takes one word
//! at the end of the class's mirror.

use std::cmp::Reverse;

use trestle_barriers::object::{ALIGNMENT, FIELDS_OFFSET};
use trestle_classlib::classfile::{Access, Attributes};
use trestle_classlib::descriptor::{FieldDescriptor, Type};
use trestle_classlib::mutf8::Mutf8;
use trestle_gc::{Shape, Tail};

use super::{Class, Field, Kept, Specials};

/// What `@Contended` does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Contended {
    /// Whether it does anything.
    pub enabled: bool,
    /// Whether it counts only in the JDK's own classes.
    pub restricted: bool,
    /// The bytes that it leaves empty on either side of a group of fields.
    pub padding: usize,
}

/// The sizes that a class's fields add up to.
pub(super) struct Layout {
    /// The offset after the last instance field, and its padding.
    end: usize,
    pub statics: Tail,
}

/// Makes the fields that a class declares and those that the VM adds, without offsets.
pub(super) fn declare_fields(class: &Class, specials: Option<&Specials>) -> Box<[Field]> {
    let declared = class.try_file().into_iter().flat_map(|file| &file.fields);
    let declared = declared.map(|source| (source.name, source.descriptor, source.access));
    let injected = specials.into_iter().flat_map(|specials| &specials.injected);
    let injected =
        injected.map(|(name, descriptor)| (Mutf8::ascii(name), Mutf8::ascii(descriptor), Access::PRIVATE));
    let field = |(index, (name, descriptor, access))| {
        let ty = FieldDescriptor(descriptor).ty();
        // SAFETY: the fields go into the class, whose file has their names unless those are static.
        let (class, name, descriptor) = unsafe { (Kept::new(class), Kept::new(name), Kept::new(descriptor)) };
        Field { class, name, descriptor, access, index: index as u16, ty, offset: 0 }
    };
    declared.chain(injected).enumerate().map(field).collect()
}

impl Layout {
    /// Gives each of a class's fields its offset.
    pub fn new(class: &Class, fields: &mut [Field], specials: Option<&Specials>) -> Self {
        let inherited = class.super_class().map_or(FIELDS_OFFSET, |parent| parent.layout.end);
        let Some(&Specials { is_mirror, mirror_size, contended, .. }) = specials else {
            return Layout { end: inherited, statics: Tail::default() };
        };
        let mut layout =
            Layout { end: if is_mirror { Tail::COUNTS_END } else { inherited }, statics: Tail::default() };
        let (mut statics, others): (Vec<_>, Vec<_>) = fields.iter_mut().partition(|field| field.is_static());
        layout.place_instance_fields(class, others, contended);

        statics.sort_by_key(|field| !field.ty.is_reference());
        for (index, field) in statics.into_iter().enumerate() {
            let mirror_size = if is_mirror { Some(layout.instance_size()) } else { mirror_size };
            field.offset =
                mirror_size.expect("no supertype of Class has a static field") + index * size_of::<u64>();
            let Tail { references, primitives } = &mut layout.statics;
            *if field.ty.is_reference() { references } else { primitives } += 1;
        }
        layout
    }

    fn place_instance_fields<'a>(&mut self, class: &'a Class, fields: Vec<&mut Field>, contended: Contended) {
        let is_heeded = contended.enabled && (class.loader().is_trusted() || !contended.restricted);
        let file = class.try_file().filter(|_| is_heeded);
        let group_of = |attributes: Attributes<'a>| attributes.contention_group(&file?.pool);

        let (mut plain, mut groups) = (Vec::new(), Vec::<(&Mutf8, Vec<_>)>::new());
        for field in fields {
            let Some(name) = class
                .file()
                .fields
                .get(usize::from(field.index))
                .and_then(|source| group_of(source.attributes))
            else {
                plain.push(field);
                continue;
            };
            match groups.iter_mut().find(|(known, _)| *known == name && !name.is_empty()) {
                Some((_, group)) => group.push(field),
                None => groups.push((name, vec![field])),
            }
        }

        let is_contended = file.is_some_and(|file| group_of(file.attributes).is_some());
        let ends_padded = is_contended || !groups.is_empty();
        self.end += usize::from(is_contended) * contended.padding;
        self.place_group(plain);
        for (_, group) in groups {
            self.end += contended.padding;
            self.place_group(group);
        }
        self.end += usize::from(ends_padded) * contended.padding;
    }

    fn place_group(&mut self, mut fields: Vec<&mut Field>) {
        fields.sort_by_key(|field| (!field.ty.is_reference(), Reverse(field.ty.size())));
        while !self.end.is_multiple_of(ALIGNMENT)
            && let Some(filler) = fields.iter().position(|field| self.end.is_multiple_of(field.ty.size()))
        {
            self.place(fields.remove(filler));
        }
        fields.into_iter().for_each(|field| self.place(field));
    }

    fn place(&mut self, field: &mut Field) {
        field.offset = self.end.next_multiple_of(field.ty.size());
        self.end = field.offset + field.ty.size();
    }

    pub fn instance_size(&self) -> usize {
        self.end.next_multiple_of(ALIGNMENT)
    }

    /// Describes the instances of `class`, whose fields are laid out, to the collector.
    pub fn shape(&self, class: &Class, specials: Option<&Specials>) -> Shape {
        match class.component().map(Class::value_type) {
            Some(Type::Reference) => return Shape::reference_array(),
            Some(primitive) => return Shape::primitive_array(primitive.size()),
            None => {}
        }
        let inherited = class.super_class().map(|parent| &parent.hub().shape);
        let own = class.all_fields().iter().filter(|field| !field.is_static() && field.ty.is_reference());
        let mut references = inherited.map_or(Vec::new(), |shape| shape.references().to_vec());
        references.extend(own.map(|field| field.offset as u32));

        let size = self.instance_size() as u32;
        match inherited.and_then(Shape::strength).or_else(|| specials?.strength) {
            Some(strength) => Shape::reference(size, references, strength),
            None if specials.is_some_and(|it| it.is_mirror) => Shape::with_tail(size, references),
            None => Shape::instance(size, references),
        }
    }
}
