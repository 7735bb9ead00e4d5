//! `jdk.internal.reflect.ConstantPool`, through which the class library reads annotations. The VM's handle
//! for a pool is its class.

use jni_sys::JNIEnv;
use trestle_classlib::classfile::{Constant, ConstantPool, MemberRef, Tag};
use trestle_classlib::mutf8::Mutf8;
use trestle_jni::export::{apply_export, enter_export, exports};
use trestle_runtime::class::{Class, Signature};
use trestle_runtime::exception::{Exception, Result, Thrown};
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::strings;
use trestle_runtime::link;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use super::{reflect_field, reflect_method};
use crate::known;
use crate::known::constant_pool;

/// Exports functions of a class and an index. The first parameter from C, the pool's object, is dropped.
macro_rules! pool_exports {
    ($($symbol:ident => $function:expr;)*) => {
        exports! {$(
            $symbol(pool, class, index) => |t, _: Word, class, index: i32| $function(t, class, index);
        )*}
    };
}

pool_exports! {
    JVM_ConstantPoolGetTagAt => tag;
    JVM_ConstantPoolGetIntAt => |t, class, index| number(t, class, index, Tag::Integer);
    JVM_ConstantPoolGetLongAt => |t, class, index| number(t, class, index, Tag::Long);
    JVM_ConstantPoolGetUTF8At => utf8;
    JVM_ConstantPoolGetStringAt => string;
    JVM_ConstantPoolGetClassAt => |t, class, index| named_class(t, class, index, Loading::Allowed);
    JVM_ConstantPoolGetClassAtIfLoaded => |t, class, index| named_class(t, class, index, Loading::Avoided);
    JVM_ConstantPoolGetFieldAt => |t, class, index| field(t, class, index, Loading::Allowed);
    JVM_ConstantPoolGetFieldAtIfLoaded => |t, class, index| field(t, class, index, Loading::Avoided);
    JVM_ConstantPoolGetMethodAt => |t, class, index| method(t, class, index, Loading::Allowed);
    JVM_ConstantPoolGetMethodAtIfLoaded => |t, class, index| method(t, class, index, Loading::Avoided);
    JVM_ConstantPoolGetClassRefIndexAt => |t, class, index| member(t, class, index).map(|it| it.class_index);
    JVM_ConstantPoolGetMemberRefInfoAt => member_parts;
    JVM_ConstantPoolGetNameAndTypeRefIndexAt => name_and_type_index;
    JVM_ConstantPoolGetNameAndTypeRefInfoAt => name_and_type_parts;
}

exports! {
    JVM_GetClassConstantPool(class) => pool_of;
    JVM_ConstantPoolGetSize(pool, class) => |_: &Thread, _: Word, class: &Class| class.file().pool.count();
}

/// Exports the functions that return a floating-point number, which C expects in another register.
macro_rules! float_exports {
    ($($symbol:ident -> $type:ty: $tag:expr, $convert:expr;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(env: *mut JNIEnv, _: Word, class: Word, index: Word) -> $type {
            let read = |t: &Thread, class: &Class, index: i32| number(t, class, index, $tag);
            // SAFETY: the JDK's libraries pass the calling thread's own environment.
            $convert(unsafe { enter_export(env, &|t| apply_export(read, t, &[class, index])) })
        }
    )*};
}

float_exports! {
    JVM_ConstantPoolGetFloatAt -> f32: Tag::Float, Word::float;
    JVM_ConstantPoolGetDoubleAt -> f64: Tag::Double, Word::double;
}

#[derive(Clone, Copy)]
enum Loading {
    Allowed,
    Avoided,
}

fn pool_of<'t>(t: &'t Thread, class: &Class) -> Result<Option<Obj<'t>>> {
    if class.try_file().is_none() {
        return Ok(None);
    }
    let pool = t.new_object(constant_pool::CLASS.initialised(t)?)?;
    constant_pool::HANDLE.set(t, pool, class).map(|()| Some(pool))
}

/// Throws for an index at which the wanted kind of constant is not.
pub(super) fn refuse_index(t: &Thread, pool: &ConstantPool, index: i32) -> Thrown {
    let is_inside = (1..pool.count().into()).contains(&index);
    let message =
        if is_inside { "Wrong type at constant pool index" } else { "Constant pool index out of bounds" };
    t.throw(Exception::IllegalArgument, message)
}

/// What `read` finds at an index, which must be something.
fn entry<'a, R>(
    t: &Thread,
    class: &'a Class,
    index: i32,
    read: impl FnOnce(&'a ConstantPool<'a>, u16) -> Option<R>,
) -> Result<R> {
    let pool = &class.file().pool;
    let checked = u16::try_from(index).ok().filter(|index| (1..pool.count()).contains(index));
    checked.and_then(|index| read(pool, index)).ok_or_else(|| refuse_index(t, pool, index))
}

/// The second half of a `long` or `double` has tag zero.
fn tag(t: &Thread, class: &Class, index: i32) -> Result<u8> {
    entry(t, class, index, |pool, index| Some(pool.tag(index).map_or(0, |tag| tag as u8)))
}

fn tagged(t: &Thread, class: &Class, index: i32, tag: Tag) -> Result<u16> {
    entry(t, class, index, |pool, index| (pool.tag(index) == Some(tag)).then_some(index))
}

fn number(t: &Thread, class: &Class, index: i32, tag: Tag) -> Result<Word> {
    link::constant(t, class, tagged(t, class, index, tag)?)
}

fn string<'t>(t: &'t Thread, class: &Class, index: i32) -> Result<Option<Obj<'t>>> {
    // SAFETY: the class keeps its constants alive.
    Ok(unsafe { t.root(link::constant(t, class, tagged(t, class, index, Tag::String)?)?.reference()) })
}

fn utf8<'t>(t: &'t Thread, class: &Class, index: i32) -> Result<Obj<'t>> {
    strings::from_mutf8(t, entry(t, class, index, ConstantPool::utf8)?)
}

fn named_class<'a>(t: &Thread, class: &'a Class, index: i32, loading: Loading) -> Result<Option<&'a Class>> {
    let index = tagged(t, class, index, Tag::Class)?;
    match loading {
        Loading::Allowed => link::class(t, class, index).map(Some),
        Loading::Avoided => Ok(link::peek_class(class, index)),
    }
}

fn member<'a>(t: &Thread, class: &'a Class, index: i32) -> Result<MemberRef<'a>> {
    entry(t, class, index, ConstantPool::member)
}

fn field<'t>(t: &'t Thread, class: &Class, index: i32, loading: Loading) -> Result<Option<Obj<'t>>> {
    let wanted = entry(t, class, index, |pool, index| pool.member(index).filter(|it| it.tag == Tag::Field))?;
    let Some(owner) = named_class(t, class, wanted.class_index.into(), loading)? else { return Ok(None) };
    reflect_field(t, link::resolve_field(t, None, owner, wanted.name, wanted.descriptor)?).map(Some)
}

fn method<'t>(t: &'t Thread, class: &Class, index: i32, loading: Loading) -> Result<Option<Obj<'t>>> {
    let wanted = entry(t, class, index, |pool, index| pool.member(index).filter(|it| it.tag != Tag::Field))?;
    let Some(owner) = named_class(t, class, wanted.class_index.into(), loading)? else { return Ok(None) };
    let found = owner.find_method(Signature::new(wanted.name, wanted.descriptor));
    reflect_method(t, found.ok_or_else(|| t.throw(Exception::NoSuchMethod, wanted.name))?).map(Some)
}

/// The first entry with the name and type of a member or call site. A pool seldom has two.
fn name_and_type_index(t: &Thread, class: &Class, index: i32) -> Result<u16> {
    entry(t, class, index, |pool, index| {
        let wanted = match pool.get(index)? {
            Constant::Member(member) => (member.name, member.descriptor),
            Constant::InvokeDynamic(site) => (site.name, site.descriptor),
            _ => return None,
        };
        (1..pool.count()).find(|&index| pool.name_and_type(index) == Some(wanted))
    })
}

fn member_parts<'t>(t: &'t Thread, class: &Class, index: i32) -> Result<Obj<'t>> {
    member(t, class, index).and_then(|it| names(t, &[it.class, it.name, it.descriptor]))
}

fn name_and_type_parts<'t>(t: &'t Thread, class: &Class, index: i32) -> Result<Obj<'t>> {
    entry(t, class, index, ConstantPool::name_and_type)
        .and_then(|(name, descriptor)| names(t, &[name, descriptor]))
}

fn names<'t>(t: &'t Thread, parts: &[&Mutf8]) -> Result<Obj<'t>> {
    known::string::CLASS.array_of(t, parts.iter().map(|part| strings::from_mutf8(t, part)))
}
