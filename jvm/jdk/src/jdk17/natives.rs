//! The methods of version 17 that the VM implements itself: because no library does, because JNI would be too slow,
//! or in place of bytecode.

use std::sync::atomic::{Ordering, fence};

use trestle_barriers::Ref;
use trestle_barriers::object::ARRAY_DATA_OFFSET;
use trestle_runtime::class::Class;
use trestle_runtime::handle::Obj;
use trestle_runtime::heap::{Order, strings};
use trestle_runtime::native::{Builtin, builtins, nothing_to_do};
use trestle_runtime::sync;
use trestle_runtime::thread::Thread;

use crate::natives::raw::{This, access, layout, memory};
use crate::natives::reflection::array;
use crate::natives::stack::callers;
use crate::natives::system::{self, NANOS_PER_SECOND, nano_time};
use crate::natives::{
    array_copy, class, math, member_name, object, perf, references, scoped_access, threads, vector,
};

/// The builtins.
pub const BUILTINS: &[Builtin] = builtins! {
    "java/lang/Class" {
        "isInstance" => class::is_instance,
        "isAssignableFrom" => |_: &Thread, class: &Class, other: &Class| other.is_subtype_of(class),
        "isArray" => class::is_array,
        "isHidden" => class::is_hidden,
        "isInterface" => class::is_interface,
        "isPrimitive" => class::is_primitive,
        "getModifiers" => class::modifiers,
        "getSuperclass" => class::super_class,
    }
    "java/lang/Double" {
        "doubleToRawLongBits" => |_: &Thread, value: f64| value.to_bits() as i64,
        "longBitsToDouble" => |_: &Thread, bits: i64| f64::from_bits(bits as u64),
    }
    "java/lang/Float" {
        "floatToRawIntBits" => |_: &Thread, value: f32| value.to_bits() as i32,
        "intBitsToFloat" => |_: &Thread, bits: i32| f32::from_bits(bits as u32),
    }
    "java/lang/Math" {
        "sin" => |t, angle| math::sin(t, angle),
        "cos" => |t, angle| math::cos(t, angle),
        "tan" => |t, angle| math::tan(t, angle),
        "exp" => |t, value| math::exp(t, value),
        "log" => |t, value| math::log(t, value),
        "log10" => |t, value| math::log10(t, value),
        "pow" => |t, base, exponent| math::pow(t, base, exponent),
    }
    "java/lang/Object" {
        "<init>" => Thread::register_finalizer,
        "getClass" => object::class_of,
        "hashCode" => object::identity_hash,
        "clone" => object::clone,
        "wait" "(J)V" => threads::wait,
        "notify" => |t, object: Obj| sync::notify(t, object),
        "notifyAll" => |t, object: Obj| sync::notify_all(t, object),
    }
    "java/lang/StrictMath" {
        "sqrt" => |_: &Thread, value: f64| value.sqrt(),
    }
    "java/lang/String" {
        "intern" => strings::intern,
    }
    "java/lang/System" {
        "arraycopy" => array_copy::array_copy,
        "identityHashCode" => object::identity_hash,
        "currentTimeMillis" => system::current_time_millis,
        "nanoTime" => system::nano_time,
    }
    "java/lang/Thread" {
        "currentThread" => threads::current,
    }
    "java/lang/Throwable" {
        "fillInStackTrace" "(I)Ljava/lang/Throwable;" => callers::fill_in,
    }
    "java/lang/invoke/MethodHandle" {
        "invoke" => |t| member_name::refuse_reflection(t, "invoke"),
        "invokeExact" => |t| member_name::refuse_reflection(t, "invokeExact"),
    }
    "java/lang/invoke/MethodHandleNatives" {
        "registerNatives" => nothing_to_do,
        "init" => member_name::init,
        "expand" => member_name::expand,
        "resolve" => member_name::resolve,
        "objectFieldOffset" => member_name::field_offset,
        "staticFieldOffset" => member_name::field_offset,
        "staticFieldBase" => member_name::static_field_base,
        "getMemberVMInfo" => member_name::vm_info,
        // The VM shares no constants by name.
        "getNamedCon" => |_: &Thread| 0,
        "setCallSiteTargetNormal" => |t: &Thread, site: Obj, target: Obj| member_name::retarget(t, site, target, Order::Plain),
        "setCallSiteTargetVolatile" => |t: &Thread, site: Obj, target: Obj| member_name::retarget(t, site, target, Order::Volatile),
        // No compiled code depends on the target of a mutable call site.
        "clearCallSiteContext" => nothing_to_do,
    }
    "java/lang/ref/Reference" {
        "get" => references::get,
        "refersTo0" => references::refers_to,
        "clear0" => references::clear,
    }
    "java/lang/reflect/Array" {
        "getLength" => array::length,
        "get" => array::get,
        "set" => array::set,
        "newArray" => array::new_array,
    }
    "java/security/AccessController" {
        // These replace bytecode, so that the frame is always a native one, whose arguments can be read.
        "executePrivileged"
            "(Ljava/security/PrivilegedAction;Ljava/security/AccessControlContext;Ljava/lang/Class;)\
             Ljava/lang/Object;" => callers::run_action,
        "executePrivileged"
            "(Ljava/security/PrivilegedExceptionAction;Ljava/security/AccessControlContext;Ljava/lang/Class;)\
             Ljava/lang/Object;" => callers::run_exception_action,
    }
    "jdk/internal/misc/ScopedMemoryAccess" {
        "registerNatives" => nothing_to_do,
        "closeScope0" => scoped_access::await_accesses,
    }
    "jdk/internal/misc/Unsafe" {
        "getBoolean" "(Ljava/lang/Object;J)Z" => |t, this: This, base: Ref, at: usize| access::get::<u8>(t, this, base, at).map(|byte| byte != 0),
        "putBoolean" "(Ljava/lang/Object;JZ)V" => access::put::<u8>,
        "getByte" "(Ljava/lang/Object;J)B" => access::get::<i8>,
        "putByte" "(Ljava/lang/Object;JB)V" => access::put::<i8>,
        "getChar" "(Ljava/lang/Object;J)C" => access::get::<u16>,
        "putChar" "(Ljava/lang/Object;JC)V" => access::put::<u16>,
        "getShort" "(Ljava/lang/Object;J)S" => access::get::<i16>,
        "putShort" "(Ljava/lang/Object;JS)V" => access::put::<i16>,
        "getInt" "(Ljava/lang/Object;J)I" => access::get::<i32>,
        "putInt" "(Ljava/lang/Object;JI)V" => access::put::<i32>,
        "getLong" "(Ljava/lang/Object;J)J" => access::get::<i64>,
        "putLong" "(Ljava/lang/Object;JJ)V" => access::put::<i64>,
        "getFloat" "(Ljava/lang/Object;J)F" => access::get::<f32>,
        "putFloat" "(Ljava/lang/Object;JF)V" => access::put::<f32>,
        "getDouble" "(Ljava/lang/Object;J)D" => access::get::<f64>,
        "putDouble" "(Ljava/lang/Object;JD)V" => access::put::<f64>,
        "getBooleanVolatile" => access::get_volatile::<u8>,
        "putBooleanVolatile" => access::put_volatile::<u8>,
        "getByteVolatile" => access::get_volatile::<i8>,
        "putByteVolatile" => access::put_volatile::<i8>,
        "getCharVolatile" => access::get_volatile::<u16>,
        "putCharVolatile" => access::put_volatile::<u16>,
        "getShortVolatile" => access::get_volatile::<i16>,
        "putShortVolatile" => access::put_volatile::<i16>,
        "getIntVolatile" => access::get_volatile::<i32>,
        "putIntVolatile" => access::put_volatile::<i32>,
        "getLongVolatile" => access::get_volatile::<i64>,
        "putLongVolatile" => access::put_volatile::<i64>,
        "getFloatVolatile" => access::get_volatile::<f32>,
        "putFloatVolatile" => access::put_volatile::<f32>,
        "getDoubleVolatile" => access::get_volatile::<f64>,
        "putDoubleVolatile" => access::put_volatile::<f64>,
        "compareAndSetInt" => access::compare_and_set::<i32>,
        "compareAndSetLong" => access::compare_and_set::<i64>,
        "compareAndExchangeInt" => access::compare_and_exchange::<i32>,
        "compareAndExchangeLong" => access::compare_and_exchange::<i64>,
        "getReference" => access::get_reference,
        "getReferenceVolatile" => access::get_reference,
        "putReference" => access::put_reference::<false>,
        "putReferenceVolatile" => access::put_reference::<true>,
        "compareAndSetReference" => access::compare_and_set_reference,
        "compareAndExchangeReference" => access::compare_and_exchange_reference,
        "loadFence" => |_: &Thread| fence(Ordering::Acquire),
        "storeFence" => |_: &Thread| fence(Ordering::Release),
        "fullFence" => |_: &Thread| fence(Ordering::SeqCst),
        "registerNatives" => nothing_to_do,
        "objectFieldOffset0" => |t: &Thread, _: This, field: Obj| layout::reflected(t, field, false).map(|it| it.offset),
        "objectFieldOffset1" => layout::offset_by_name,
        "staticFieldOffset0" => |t: &Thread, _: This, field: Obj| layout::reflected(t, field, true).map(|it| it.offset),
        "staticFieldBase0" => layout::static_holder,
        "arrayBaseOffset0" => |t: &Thread, _: This, array: &Class| layout::element_size(t, array).map(|_| ARRAY_DATA_OFFSET),
        "arrayIndexScale0" => |t: &Thread, _: This, array: &Class| layout::element_size(t, array),
        "shouldBeInitialized0" => |_: &Thread, _: This, class: &Class| !class.is_initialised(),
        "ensureClassInitialized0" => |t: &Thread, _: This, class: &Class| class.initialise(t),
        "allocateInstance" => layout::allocate_instance,
        "defineClass0" => layout::define_class,
        "throwException" => |t: &Thread, _: This, exception: Obj| Err::<(), _>(t.throw_object(exception.raw())),
        "allocateMemory0" => |t, this: This, bytes: usize| memory::reallocate(t, this, std::ptr::null_mut(), bytes),
        "reallocateMemory0" => memory::reallocate,
        "freeMemory0" => memory::free,
        "setMemory0" => memory::fill,
        "copyMemory0" => memory::copy,
        "copySwapMemory0" => memory::copy_swapping,
        "getLoadAverage0" => memory::load_average,
        "park" => threads::park,
        "unpark" => threads::unpark,
    }
    "jdk/internal/misc/VM" {
        "getNanoTimeAdjustment" => system::nanos_since,
    }
    "jdk/internal/perf/Perf" {
        "registerNatives" => nothing_to_do,
        "createLong" => perf::create_counter,
        "createByteArray" => perf::create_text,
        "highResCounter" => nano_time,
        "highResFrequency" => |_: &Thread| NANOS_PER_SECOND,
    }
    "jdk/internal/reflect/Reflection" {
        "getClassAccessFlags" => class::access_flags,
        "getCallerClass" => callers::caller_class,
    }
    "jdk/internal/vm/vector/VectorSupport" {
        "registerNatives" => |_| 0,
        "getMaxLaneCount" => |_, element: &Class| vector::VECTOR_BYTES / element.value_type().size(),
    }
};

#[cfg(test)]
mod tests {
    use trestle_classlib::classfile::ClassFile;
    use trestle_classlib::jdk::Jdk;
    use trestle_classlib::mutf8::Mutf8;

    use super::*;

    #[test]
    fn each_builtin_names_a_method() {
        let image = Jdk::find().unwrap().open_image().unwrap();
        for builtin @ Builtin { class, name, .. } in BUILTINS {
            let file = ClassFile::parse(image.find_class(Mutf8::ascii(class)).expect(class).bytes).unwrap();
            assert!(
                file.methods.iter().any(|it| builtin.implements(it.name, it.descriptor)),
                "{class}.{name}"
            );
        }
    }
}
