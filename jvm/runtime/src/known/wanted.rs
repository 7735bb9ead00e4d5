//! What the runtime, the engine and JNI need of any class library.

use super::{Injected, wanted};

/// The fields that the VM adds to classes of the boot loader. Reflection does not see them.
pub(crate) static INJECTED_FIELDS: [&dyn Injected; 8] = [
    &class::VM_CLASS,
    &class::KEPT,
    &class::PROTECTION_DOMAIN,
    &class::SIGNERS,
    &class_loader::VM_LOADER,
    &class_loader::KEPT,
    &module::VM_MODULE,
    &member_name::TARGET,
];

wanted! {
    mod object {}
    mod cloneable {}
    mod serializable {}
    mod object_array {}
    mod string {
        field VALUE: Ref;
        field CODER: i8;
    }
    mod class {
        injected VM_CLASS: usize = "<class>";
        injected KEPT: Ref = "<kept>";
        injected PROTECTION_DOMAIN: Ref = "<protectionDomain>";
        injected SIGNERS: Ref = "<signers>";
        field LOADER: Ref;
        field MODULE: Ref;
        field COMPONENT_TYPE: Ref;
        field CLASS_DATA: Ref;
    }
    mod class_loader {
        injected VM_LOADER: usize = "<loader>";
        injected KEPT: Ref = "<kept>";
        field NAME_AND_ID: Ref;
        field PARALLEL_LOCK_MAP: Ref;
        field UNNAMED_MODULE: Ref;
        method LOAD_CLASS;
        method SYSTEM_LOADER;
        method CHECK;
        method FIND_NATIVE;
    }
    mod platform_loader {}
    mod app_loader {}
    /// Holds what the launcher has compiled from a source file. It is not of the boot loader.
    mod source_loader {}
    /// Defines the generated accessors of reflection, which see what its parent sees.
    mod reflection_loader {}
    /// Its subclasses, the generated accessors, are exempt from verification and access checks.
    mod magic_accessor {}
    mod module {
        injected VM_MODULE: usize = "<module>";
        field LOADER: Ref;
    }
    mod throwable {
        field MESSAGE: Ref;
        field CAUSE: Ref;
        field STACK_TRACE: Ref;
        field SUPPRESSED: Ref;
        field NO_STACK_TRACE: Ref;
        field NO_SUPPRESSED: Ref;
        field BACKTRACE: Ref;
        field DEPTH: i32;
        method GET_STACK_TRACE;
        method PRINT_STACK_TRACE;
    }
    mod reference {
        field REFERENT: Ref;
        field NEXT: Ref;
        field DISCOVERED: Ref;
    }
    mod soft_reference {
        field CLOCK: i64;
        field TIMESTAMP: i64;
    }
    mod weak_reference {}
    mod final_reference {}
    mod phantom_reference {}
    mod finalizer {
        method REGISTER;
    }
    mod system {
        method INIT_PHASE_1;
        method INIT_PHASE_2;
        method INIT_PHASE_3;
    }
    mod unsafe_constants {
        field ADDRESS_SIZE: i32;
        field PAGE_SIZE: i32;
        field UNALIGNED_ACCESS: bool;
    }
    mod method_handle {
        field FORM: Ref;
    }
    mod call_site {
        field TARGET: Ref;
    }
    mod var_handle {}
    mod lambda_form {
        field ENTRY: Ref;
    }
    /// A resolved member name's target is the address of its `Method` or `Field`.
    mod member_name {
        injected TARGET: usize = "<target>";
    }
    mod method_handle_natives {
        method LINK_CALL_SITE;
        method LINK_DYNAMIC_CONSTANT;
        method LINK_METHOD;
        method LINK_METHOD_HANDLE;
        method FIND_METHOD_TYPE;
    }
    mod security_manager {}
    mod java_thread {
        field NAME: Ref;
        field GROUP: Ref;
        field PRIORITY: i32;
        field DAEMON: bool;
        field STILLBORN: bool;
        field STACK_SIZE: i64;
        field INTERRUPTED: bool;
        field STATUS: i32;
        field VM_THREAD: i64;
        method NEW_NAMED;
        method NEW_UNNAMED;
        method RUN;
        method EXIT;
        method DISPATCH_UNCAUGHT;
    }
    mod thread_death {}
    mod thread_group {
        method NEW_SYSTEM;
        method NEW_CHILD;
        method ADD;
    }
    mod shutdown_hooks {
        method RUN_HOOKS;
    }
    mod buffer {
        field ADDRESS: usize;
        field CAPACITY: i32;
    }
    mod direct_buffer {}
    mod direct_byte_buffer {
        method NEW;
    }
    mod native_libraries {
        method REQUESTER;
    }
}
