//! The table of JNI functions.
//!
//! Each is a Rust function like any native, behind a shim that passes four integer registers and returns its
//! result in both result registers. An id or an array says what type it has, so one function serves all the
//! slots that differ only in a primitive type.

use std::mem::offset_of;
use std::ptr;

use jni_sys::{JNIEnv, JNINativeInterface__9 as Slots};
use trestle_barriers::Ref;
use trestle_classlib::descriptor::Type;
use trestle_runtime::exception::Result;
use trestle_runtime::thread::Thread;
use trestle_runtime::value::Word;

use crate::export::{apply_export, enter_export};
use crate::functions::{arrays, buffers, calls, classes, exceptions, members, references, strings};
use crate::invocation;
use crate::trampoline::Returned;
use crate::variadic::{VaList, forward_as_va_list};
use crate::version::VERSION;

const SLOT_SIZE: usize = size_of::<*const ()>();
const RESERVED_SLOTS: usize = offset_of!(Slots, GetVersion) / SLOT_SIZE;

/// C's `JNINativeInterface_`.
#[repr(transparent)]
pub struct Table([*const (); size_of::<Slots>() / SLOT_SIZE]);

// SAFETY: it holds only the addresses of functions, and never changes.
unsafe impl Sync for Table {}

/// Runs a JNI function. C code may look at `errno` after one, for the sake of a system call before it.
unsafe fn enter(env: *mut JNIEnv, body: &dyn Fn(&Thread) -> (Result<Word>, bool)) -> Returned {
    // SAFETY: C passes the calling thread's own environment.
    let word = trestle_os::c::keeping_errno(|| unsafe { enter_export(env, body) });
    Returned { integer: word.0, float: word.double() }
}

/// The address of a C function that calls `$function`.
macro_rules! entry {
    ($function:expr) => {{
        entry!(@ shim, $function, Word, std::convert::identity);
        shim as *const ()
    }};
    ($function:expr, third is floating) => {{
        entry!(@ shim, $function, f64, |float: f64| Word(float.to_bits()));
        shim as *const ()
    }};
    (@ $name:ident, $function:expr, $third:ty, $to_word:expr) => {
        unsafe extern "C" fn $name(env: *mut JNIEnv, a: Word, b: Word, c: $third, d: Word) -> Returned {
            // SAFETY: the same contract as this function's.
            unsafe { enter(env, &|t| apply_export($function, t, &[a, b, $to_word(c), d])) }
        }
    };
}

/// Makes the table. A row of `calls` names the variadic slots, each of which is followed by one that takes a
/// `va_list` and one that takes an array, and says how many parameters come before the Java arguments.
macro_rules! table {
    (
        plain { $($($slot:ident)|+ => $entry:expr;)* }
        calls { $([$($first:ident)+] => $module:ident::$call:ident::<$($result:ident,)? _>, $fixed:tt;)* }
    ) => {{
        let mut slots = [None; size_of::<Slots>() / SLOT_SIZE];
        $(
            let entry = $entry;
            $(slots[offset_of!(Slots, $slot) / SLOT_SIZE] = Some(entry);)+
        )*
        $({
            entry!(@ with_list, $module::$call::<$($result,)? *mut VaList>, Word, std::convert::identity);
            #[unsafe(naked)]
            unsafe extern "C" fn variadic() {
                forward_as_va_list!($fixed, with_list)
            }
            let with_array = entry!($module::$call::<$($result,)? *const u64>);
            $(
                let first = offset_of!(Slots, $first) / SLOT_SIZE;
                slots[first] = Some(variadic as *const ());
                slots[first + 1] = Some(with_list as *const ());
                slots[first + 2] = Some(with_array);
            )+
        })*
        let (mut table, mut index) = (Table([ptr::null(); _]), RESERVED_SLOTS);
        while index < slots.len() {
            table.0[index] = slots[index].expect("every function is in the table");
            index += 1;
        }
        table
    }};
}

/// What every `JNIEnv` begins with a pointer to.
pub static FUNCTIONS: Table = table! {
    plain {
        GetVersion => entry!(|_: &Thread| VERSION);
        GetJavaVM => entry!(invocation::get_java_vm);

        DefineClass => entry!(classes::define);
        FindClass => entry!(classes::find);
        GetObjectClass => entry!(classes::of_object);
        GetSuperclass => entry!(classes::superclass);
        IsAssignableFrom => entry!(classes::is_assignable);
        IsInstanceOf => entry!(classes::is_instance);
        GetModule => entry!(classes::module);
        RegisterNatives => entry!(classes::register_natives);
        UnregisterNatives => entry!(classes::unregister_natives);

        Throw => entry!(exceptions::throw);
        ThrowNew => entry!(exceptions::throw_new);
        ExceptionOccurred => entry!(exceptions::occurred);
        ExceptionCheck => entry!(exceptions::check);
        ExceptionDescribe => entry!(exceptions::describe);
        ExceptionClear => entry!(exceptions::clear);
        FatalError => entry!(exceptions::fatal_error);

        PushLocalFrame => entry!(references::push_frame);
        PopLocalFrame => entry!(references::pop_frame);
        EnsureLocalCapacity => entry!(references::ensure_capacity);
        NewLocalRef => entry!(references::new_local);
        NewGlobalRef => entry!(references::new_global);
        NewWeakGlobalRef => entry!(references::new_weak);
        DeleteLocalRef => entry!(references::delete_local);
        DeleteGlobalRef | DeleteWeakGlobalRef => entry!(references::delete_global);
        IsSameObject => entry!(references::is_same);
        GetObjectRefType => entry!(references::kind);
        MonitorEnter => entry!(references::monitor_enter);
        MonitorExit => entry!(references::monitor_exit);

        GetMethodID => entry!(members::method_id::<false>);
        GetStaticMethodID => entry!(members::method_id::<true>);
        GetFieldID => entry!(members::field_id::<false>);
        GetStaticFieldID => entry!(members::field_id::<true>);
        FromReflectedMethod => entry!(members::from_reflected_method);
        FromReflectedField => entry!(members::from_reflected_field);
        ToReflectedMethod => entry!(members::to_reflected_method);
        ToReflectedField => entry!(members::to_reflected_field);
        GetObjectField | GetStaticObjectField => entry!(members::get::<Ref>);
        GetBooleanField | GetByteField | GetCharField | GetShortField | GetIntField | GetLongField |
            GetFloatField | GetDoubleField | GetStaticBooleanField | GetStaticByteField | GetStaticCharField |
            GetStaticShortField | GetStaticIntField | GetStaticLongField | GetStaticFloatField |
            GetStaticDoubleField => entry!(members::get::<Word>);
        SetObjectField | SetBooleanField | SetByteField | SetCharField | SetShortField | SetIntField |
            SetLongField | SetStaticObjectField | SetStaticBooleanField | SetStaticByteField |
            SetStaticCharField | SetStaticShortField | SetStaticIntField | SetStaticLongField =>
            entry!(members::set);
        SetFloatField | SetDoubleField | SetStaticFloatField | SetStaticDoubleField => entry!(members::set,
            third is floating);

        AllocObject => entry!(calls::allocate);

        NewString => entry!(strings::new);
        NewStringUTF => entry!(strings::new_utf);
        GetStringLength => entry!(strings::length);
        GetStringUTFLength => entry!(strings::utf_length);
        GetStringChars | GetStringCritical => entry!(strings::chars);
        GetStringUTFChars => entry!(strings::utf_chars);
        ReleaseStringChars | ReleaseStringUTFChars | ReleaseStringCritical => entry!(strings::release);
        GetStringRegion => entry!(strings::region);
        GetStringUTFRegion => entry!(strings::utf_region);

        GetArrayLength => entry!(arrays::length);
        NewObjectArray => entry!(arrays::new_objects);
        GetObjectArrayElement => entry!(arrays::get_object);
        SetObjectArrayElement => entry!(arrays::set_object);
        NewBooleanArray => entry!(|t, length| arrays::new(t, Type::Boolean, length));
        NewByteArray => entry!(|t, length| arrays::new(t, Type::Byte, length));
        NewCharArray => entry!(|t, length| arrays::new(t, Type::Char, length));
        NewShortArray => entry!(|t, length| arrays::new(t, Type::Short, length));
        NewIntArray => entry!(|t, length| arrays::new(t, Type::Int, length));
        NewLongArray => entry!(|t, length| arrays::new(t, Type::Long, length));
        NewFloatArray => entry!(|t, length| arrays::new(t, Type::Float, length));
        NewDoubleArray => entry!(|t, length| arrays::new(t, Type::Double, length));
        GetBooleanArrayElements | GetByteArrayElements | GetCharArrayElements | GetShortArrayElements |
            GetIntArrayElements | GetLongArrayElements | GetFloatArrayElements | GetDoubleArrayElements =>
            entry!(arrays::elements);
        ReleaseBooleanArrayElements | ReleaseByteArrayElements | ReleaseCharArrayElements |
            ReleaseShortArrayElements | ReleaseIntArrayElements | ReleaseLongArrayElements |
            ReleaseFloatArrayElements | ReleaseDoubleArrayElements => entry!(arrays::release_elements);
        GetBooleanArrayRegion | GetByteArrayRegion | GetCharArrayRegion | GetShortArrayRegion |
            GetIntArrayRegion | GetLongArrayRegion | GetFloatArrayRegion | GetDoubleArrayRegion =>
            entry!(arrays::get_region);
        SetBooleanArrayRegion | SetByteArrayRegion | SetCharArrayRegion | SetShortArrayRegion |
            SetIntArrayRegion | SetLongArrayRegion | SetFloatArrayRegion | SetDoubleArrayRegion =>
            entry!(arrays::set_region);
        GetPrimitiveArrayCritical => entry!(arrays::critical);
        ReleasePrimitiveArrayCritical => entry!(arrays::release_critical);

        NewDirectByteBuffer => entry!(buffers::new);
        GetDirectBufferAddress => entry!(buffers::address);
        GetDirectBufferCapacity => entry!(buffers::capacity);
    }
    calls {
        [NewObject] => calls::construct::<_>, 3;
        [CallObjectMethod] => calls::virtual_call::<Ref, _>, 3;
        [CallBooleanMethod CallByteMethod CallCharMethod CallShortMethod CallIntMethod CallLongMethod
            CallFloatMethod CallDoubleMethod CallVoidMethod] => calls::virtual_call::<Word, _>, 3;
        [CallNonvirtualObjectMethod] => calls::direct_call::<Ref, _>, 4;
        [CallNonvirtualBooleanMethod CallNonvirtualByteMethod CallNonvirtualCharMethod CallNonvirtualShortMethod
            CallNonvirtualIntMethod CallNonvirtualLongMethod CallNonvirtualFloatMethod
            CallNonvirtualDoubleMethod CallNonvirtualVoidMethod] => calls::direct_call::<Word, _>, 4;
        [CallStaticObjectMethod] => calls::static_call::<Ref, _>, 3;
        [CallStaticBooleanMethod CallStaticByteMethod CallStaticCharMethod CallStaticShortMethod
            CallStaticIntMethod CallStaticLongMethod CallStaticFloatMethod CallStaticDoubleMethod
            CallStaticVoidMethod] => calls::static_call::<Word, _>, 3;
    }
};
