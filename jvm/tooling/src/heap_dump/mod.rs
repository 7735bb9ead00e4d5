//! Writes the heap as an HPROF file, which Eclipse MAT, VisualVM and IDEs open. An object's id is its address.

mod format;
mod graph;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use trestle_barriers::Ref;
use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_classlib::descriptor::Type;
use trestle_runtime::class::Class;
use trestle_runtime::handle::Obj;
use trestle_runtime::thread::Thread;

use self::format::{Bytes, Entry, NO_TRACE, Writer};
use self::graph::{Graph, instance_fields};

/// A record's length has 32 bits, so the elements of an array beyond this many bytes are left out.
const ARRAY_BYTES_LIMIT: usize = 2 << 30;

/// Dumps the heap into a new file that only its owner can read, and returns the file's size.
pub fn write(t: &Thread, path: &Path) -> io::Result<u64> {
    let file = File::options().write(true).create_new(true).mode(0o600).open(path)?;
    let (dump, mut writer) = (Dump { t, graph: Graph::find(t) }, Writer::new(BufWriter::new(&file))?);
    for (serial, class) in (1..).zip(&dump.graph.classes) {
        writer.declare_class(serial, class.mirror().address(), class.name().as_bytes())?;
        class.fields().iter().try_for_each(|field| writer.name(field.name().as_bytes()).map(drop))?;
    }
    dump.graph.classes.iter().try_for_each(|class| dump.class(&mut writer, class))?;
    dump.graph.objects.iter().try_for_each(|&object| dump.object(&mut writer, object))?;
    dump.roots(&mut writer)?;
    writer.finish()?;
    Ok(file.metadata()?.len())
}

struct Dump<'t> {
    t: &'t Thread,
    graph: Graph<'t>,
}

impl Dump<'_> {
    fn roots(&self, writer: &mut Writer<impl Write>) -> io::Result<()> {
        for (serial, roots) in (1..).zip(&self.graph.threads) {
            writer.entry(Entry::ThreadRoot, roots.thread.raw().address())?.u32(serial).u32(NO_TRACE);
            for local in &roots.locals {
                let unknown_frame = u32::MAX;
                writer.entry(Entry::FrameRoot, local.raw().address())?.u32(serial).u32(unknown_frame);
            }
        }
        for global in &self.graph.globals {
            writer.entry(Entry::GlobalRoot, global.raw().address())?.id(0);
        }
        let mut permanent = self.graph.classes.iter().filter(|class| class.is_permanent);
        permanent.try_for_each(|class| writer.entry(Entry::ClassRoot, class.mirror().address()).map(drop))
    }

    fn class(&self, writer: &mut Writer<impl Write>, class: &Class) -> io::Result<()> {
        let named = class.fields().iter().map(|field| Ok((writer.name(field.name().as_bytes())?, field)));
        let named = named.collect::<io::Result<Vec<_>>>()?;
        let (statics, others): (Vec<_>, Vec<_>) = named.into_iter().partition(|(_, field)| field.is_static());

        let bytes = writer.entry(Entry::Class, class.mirror().address())?;
        let related = [class.super_class().map_or(Ref::NULL, Class::mirror), class.loader().object()];
        let [super_class, loader] = related.map(|object| self.graph.id(object));
        // Signers, protection domain, two reserved ids and the constant pool are left empty.
        bytes.u32(NO_TRACE).id(super_class).id(loader).id(0).id(0).id(0).id(0);
        bytes.u32(field_bytes(class)).u16(0).u16(statics.len());
        for (name, field) in statics {
            self.value(bytes.id(name).type_code(field.ty), field.static_holder(), field.offset, field.ty);
        }
        bytes.u16(others.len());
        for (name, field) in others {
            bytes.id(name).type_code(field.ty);
        }
        Ok(())
    }

    fn object(&self, writer: &mut Writer<impl Write>, object: Obj) -> io::Result<()> {
        let (id, class) = (object.raw().address(), object.class());
        let Some(ty) = class.component().map(Class::value_type) else {
            let bytes = writer.entry(Entry::Instance, id)?;
            bytes.u32(NO_TRACE).id(class.mirror().address()).u32(field_bytes(class));
            instance_fields(class).for_each(|field| self.value(bytes, object, field.offset, field.ty));
            return Ok(());
        };
        let length = object.len(self.t).min(ARRAY_BYTES_LIMIT / ty.size());
        let bytes = if ty.is_reference() {
            writer
                .entry(Entry::ObjectArray, id)?
                .u32(NO_TRACE)
                .u32(length as u32)
                .id(class.mirror().address())
        } else {
            writer.entry(Entry::PrimitiveArray, id)?.u32(NO_TRACE).u32(length as u32).type_code(ty)
        };
        (0..length).for_each(|index| self.value(bytes, object, ARRAY_DATA_OFFSET + index * ty.size(), ty));
        Ok(())
    }

    fn value(&self, bytes: &mut Bytes, holder: Obj, offset: usize, ty: Type) {
        // SAFETY: every caller names a field or an element of the holder, with its type.
        let value = unsafe {
            match ty.size() {
                _ if ty.is_reference() => self.graph.id(holder.load_ref_unchecked(self.t, offset)) as u64,
                1 => holder.load::<i8>(self.t, offset) as u64,
                2 => holder.load::<i16>(self.t, offset) as u64,
                4 => holder.load::<i32>(self.t, offset) as u64,
                _ => holder.load::<i64>(self.t, offset) as u64,
            }
        };
        bytes.number(ty.size(), value);
    }
}

fn field_bytes(class: &Class) -> u32 {
    instance_fields(class).map(|field| field.ty.size() as u32).sum()
}
