//! What this layer and those above it need of any class library, besides what the runtime does.

pub use trestle_runtime::known::*;

wanted! {
    mod object + trestle_runtime {
        method FINALIZE;
    }
    mod class + trestle_runtime {
        field NAME: Ref;
    }
    mod class_loader + trestle_runtime {
        field NAME: Ref;
    }
    mod module + trestle_runtime {
        field NAME: Ref;
    }
    mod method_handle + trestle_runtime {
        method CUSTOMISE;
    }
    mod member_name + trestle_runtime {
        field OWNER: Ref;
        field NAME: Ref;
        field TYPE: Ref;
        field FLAGS: i32;
    }
    mod java_thread + trestle_runtime {
        field INHERITED_CONTEXT: Ref;
        field ID: i64;
        field PARK_BLOCKER: Ref;
    }
    mod launcher_helper {
        method LOAD_MAIN;
        method DECODE;
        method SHOW_SETTINGS;
        method LIST_MODULES;
        method DESCRIBE_MODULE;
    }
    mod version_props {
        method PRINT;
        method PRINT_SPACED;
    }
    mod assertion_directives {
        field CLASSES: Ref;
        field CLASS_ENABLED: Ref;
        field PACKAGES: Ref;
        field PACKAGE_ENABLED: Ref;
        field DEFAULT: i8;
    }
    mod method_type {
        field RESULT: Ref;
        field PARAMETERS: Ref;
    }
    mod constant_pool {
        field HANDLE: Ref;
    }
    mod target_exception {
        method NEW;
    }
    mod reflected_field {
        field OWNER: Ref;
        field SLOT: i32;
        method NEW;
    }
    mod reflected_method {
        field OWNER: Ref;
        field SLOT: i32;
        field PARAMETER_TYPES: Ref;
        method NEW;
        method INVOKE;
    }
    mod reflected_constructor {
        field OWNER: Ref;
        field SLOT: i32;
        field PARAMETER_TYPES: Ref;
        method NEW;
        method NEW_INSTANCE;
    }
    mod parameter {
        method NEW;
    }
    mod record_component {
        field OWNER: Ref;
        field NAME: Ref;
        field TYPE: Ref;
        field ACCESSOR: Ref;
        field SIGNATURE: Ref;
        field ANNOTATIONS: Ref;
        field TYPE_ANNOTATIONS: Ref;
    }
    mod java_signal {
        method DISPATCH;
    }
    mod reflection_support {
        method CALLER_CLASS;
    }
    mod method_accessor {}
    mod constructor_accessor {}
    mod access_controller {
        method EXECUTE;
    }
    mod protection_domain {}
    mod privileged_action {
        method RUN;
    }
    mod privileged_exception_action {
        method RUN;
    }
    mod access_context {
        field DOMAINS: Ref;
        field PRIVILEGED_CONTEXT: Ref;
        field IS_PRIVILEGED: bool;
        field IS_AUTHORIZED: bool;
    }
    mod trace_element {
        field CLASS_OBJECT: Ref;
        field LOADER_NAME: Ref;
        field MODULE_NAME: Ref;
        field MODULE_VERSION: Ref;
        field CLASS_NAME: Ref;
        field METHOD_NAME: Ref;
        field FILE_NAME: Ref;
        field LINE: i32;
    }
    mod stack_walker {}
    mod traversal {
        method CONSUME;
    }
    mod frame_info {
        field MEMBER: Ref;
        field BCI: i32;
    }
    mod java_properties {
        method SET;
    }
    mod aes {
        field ROUND_KEYS: Ref;
    }
    mod feedback_cipher {
        field CIPHER: Ref;
    }
    mod counter_mode {
        field COUNTER: Ref;
        field KEY_STREAM: Ref;
        field USED: i32;
    }
    mod sha {
        field STATE: Ref;
    }
    mod sha_2 {
        field STATE: Ref;
    }
    mod sha_5 {
        field STATE: Ref;
    }
    mod io_vector {
        field MEMORY: Ref;
        method NEW;
    }
    mod io_vector_deallocator {
        method NEW;
    }
    mod accessible {
        field SKIPS_CHECKS: i8;
    }
    mod illegal_access {}
    mod management_agent {
        method START;
    }
    mod vm_flag {
        method NEW;
    }
    mod flag_origin {
        field OTHER: Ref;
    }
    mod io_exception {}
    mod extended_collector {
        method BUILDER;
        method NOTIFY;
    }
    mod plain_collector {}
    mod memory_manager {}
    mod memory_usage {
        method NEW;
    }
    mod pool_interface {}
    mod manager_interface {}
    mod memory_pool {
        field USAGE_THRESHOLD: i64;
        field USAGE_SENSOR: Ref;
        field COLLECTION_THRESHOLD: i64;
        field COLLECTION_SENSOR: Ref;
        method NEW;
    }
    mod cycle_info {
        method NEW;
    }
    mod sensor {
        method IS_ON;
        method TRIGGER;
        method CLEAR;
    }
    mod vm_management {
        field COMPILATION_TIME: bool;
        field CONTENTION: bool;
        field OWN_CPU_TIME: bool;
        field OTHERS_CPU_TIME: bool;
        field MONITORS: bool;
        field SYNCHRONIZERS: bool;
        field ALLOCATED_BYTES: bool;
    }
    mod thread_report {
        field LOCK: Ref;
        field LOCK_NAME: Ref;
        field MONITORS: Ref;
        field SYNCHRONIZERS: Ref;
        method NEW;
    }
    mod lock_info {
        method NEW;
    }
    mod monitor_info {
        method NEW;
    }
    mod synchronizer {
        field OWNER: Ref;
    }
}
