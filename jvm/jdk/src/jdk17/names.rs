//! What version 17 calls the classes and members that the VM uses.

use crate::known::*;

pub(super) static NAMES: &[Fact] = names! {
    object_array = "[Ljava/lang/Object;" {}
    aes = "com/sun/crypto/provider/AESCrypt" {
        ROUND_KEYS = "K";
    }
    counter_mode = "com/sun/crypto/provider/CounterMode" {
        COUNTER = "counter";
        KEY_STREAM = "encryptedCounter";
        USED = "used";
    }
    feedback_cipher = "com/sun/crypto/provider/FeedbackCipher" {
        CIPHER = "embeddedCipher";
    }
    cycle_info = "com/sun/management/GcInfo" {
        NEW = "<init>"
            "(Lcom/sun/management/internal/GcInfoBuilder;JJJ[Ljava/lang/management/MemoryUsage;\
             [Ljava/lang/management/MemoryUsage;[Ljava/lang/Object;)V";
    }
    flag_origin = "com/sun/management/VMOption$Origin" {
        OTHER = "OTHER";
    }
    vm_flag = "com/sun/management/internal/Flag" {
        NEW = "<init>" "(Ljava/lang/String;Ljava/lang/Object;ZZLcom/sun/management/VMOption$Origin;)V";
    }
    extended_collector = "com/sun/management/internal/GarbageCollectorExtImpl" {
        BUILDER = "getGcInfoBuilder" "()Lcom/sun/management/internal/GcInfoBuilder;";
        NOTIFY = "createGCNotification"
            "(JLjava/lang/String;Ljava/lang/String;Ljava/lang/String;Lcom/sun/management/GcInfo;)V";
    }
    source_loader = "com/sun/tools/javac/launcher/Main$MemoryClassLoader" {}
    io_exception = "java/io/IOException" {}
    serializable = "java/io/Serializable" {}
    assertion_directives = "java/lang/AssertionStatusDirectives" {
        CLASSES = "classes";
        CLASS_ENABLED = "classEnabled";
        PACKAGES = "packages";
        PACKAGE_ENABLED = "packageEnabled";
        DEFAULT = "deflt";
    }
    class = "java/lang/Class" {
        LOADER = "classLoader";
        MODULE = "module";
        COMPONENT_TYPE = "componentType";
        CLASS_DATA = "classData";
        NAME = "name";
    }
    class_loader = "java/lang/ClassLoader" {
        NAME_AND_ID = "nameAndId";
        PARALLEL_LOCK_MAP = "parallelLockMap";
        UNNAMED_MODULE = "unnamedModule";
        NAME = "name";
        LOAD_CLASS = "loadClass" "(Ljava/lang/String;)Ljava/lang/Class;";
        SYSTEM_LOADER = "getSystemClassLoader" "()Ljava/lang/ClassLoader;";
        CHECK = "checkPackageAccess" "(Ljava/lang/Class;Ljava/security/ProtectionDomain;)V";
        FIND_NATIVE = "findNative" "(Ljava/lang/ClassLoader;Ljava/lang/String;)J";
    }
    cloneable = "java/lang/Cloneable" {}
    illegal_access = "java/lang/IllegalAccessException" {}
    module = "java/lang/Module" {
        LOADER = "loader";
        NAME = "name";
    }
    object = "java/lang/Object" {
        FINALIZE = "finalize" "()V";
    }
    security_manager = "java/lang/SecurityManager" {}
    shutdown_hooks = "java/lang/Shutdown" {
        RUN_HOOKS = "shutdown" "()V";
    }
    frame_info = "java/lang/StackFrameInfo" {
        MEMBER = "memberName";
        BCI = "bci";
    }
    traversal = "java/lang/StackStreamFactory$AbstractStackWalker" {
        CONSUME = "doStackWalk" "(JIIII)Ljava/lang/Object;";
    }
    trace_element = "java/lang/StackTraceElement" {
        CLASS_OBJECT = "declaringClassObject";
        LOADER_NAME = "classLoaderName";
        MODULE_NAME = "moduleName";
        MODULE_VERSION = "moduleVersion";
        CLASS_NAME = "declaringClass";
        METHOD_NAME = "methodName";
        FILE_NAME = "fileName";
        LINE = "lineNumber";
    }
    stack_walker = "java/lang/StackWalker" {}
    string = "java/lang/String" {
        VALUE = "value";
        CODER = "coder";
    }
    system = "java/lang/System" {
        INIT_PHASE_1 = "initPhase1" "()V";
        INIT_PHASE_2 = "initPhase2" "(ZZ)I";
        INIT_PHASE_3 = "initPhase3" "()V";
    }
    java_thread = "java/lang/Thread" {
        NAME = "name";
        GROUP = "group";
        PRIORITY = "priority";
        DAEMON = "daemon";
        STILLBORN = "stillborn";
        STACK_SIZE = "stackSize";
        INTERRUPTED = "interrupted";
        STATUS = "threadStatus";
        VM_THREAD = "eetop";
        INHERITED_CONTEXT = "inheritedAccessControlContext";
        ID = "tid";
        PARK_BLOCKER = "parkBlocker";
        NEW_NAMED = "<init>" "(Ljava/lang/ThreadGroup;Ljava/lang/String;)V";
        NEW_UNNAMED = "<init>" "(Ljava/lang/ThreadGroup;Ljava/lang/Runnable;)V";
        RUN = "run" "()V";
        EXIT = "exit" "()V";
        DISPATCH_UNCAUGHT = "dispatchUncaughtException" "(Ljava/lang/Throwable;)V";
    }
    thread_death = "java/lang/ThreadDeath" {}
    thread_group = "java/lang/ThreadGroup" {
        NEW_SYSTEM = "<init>" "()V";
        NEW_CHILD = "<init>" "(Ljava/lang/Void;Ljava/lang/ThreadGroup;Ljava/lang/String;)V";
        ADD = "add" "(Ljava/lang/Thread;)V";
    }
    throwable = "java/lang/Throwable" {
        MESSAGE = "detailMessage";
        CAUSE = "cause";
        STACK_TRACE = "stackTrace";
        SUPPRESSED = "suppressedExceptions";
        NO_STACK_TRACE = "UNASSIGNED_STACK";
        NO_SUPPRESSED = "SUPPRESSED_SENTINEL";
        BACKTRACE = "backtrace";
        DEPTH = "depth";
        GET_STACK_TRACE = "getOurStackTrace" "()[Ljava/lang/StackTraceElement;";
        PRINT_STACK_TRACE = "printStackTrace" "()V";
    }
    version_props = "java/lang/VersionProps" {
        PRINT = "print" "(Z)V";
        PRINT_SPACED = "println" "(Z)V";
    }
    call_site = "java/lang/invoke/CallSite" {
        TARGET = "target";
    }
    lambda_form = "java/lang/invoke/LambdaForm" {
        ENTRY = "vmentry";
    }
    member_name = "java/lang/invoke/MemberName" {
        OWNER = "clazz";
        NAME = "name";
        TYPE = "type";
        FLAGS = "flags";
    }
    method_handle = "java/lang/invoke/MethodHandle" {
        FORM = "form";
        CUSTOMISE = "customize" "()V";
    }
    method_handle_natives = "java/lang/invoke/MethodHandleNatives" {
        LINK_CALL_SITE = "linkCallSite"
            "(Ljava/lang/Object;ILjava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;\
             [Ljava/lang/Object;)Ljava/lang/invoke/MemberName;";
        LINK_DYNAMIC_CONSTANT = "linkDynamicConstant"
            "(Ljava/lang/Object;ILjava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;Ljava/lang/Object;\
             )Ljava/lang/Object;";
        LINK_METHOD = "linkMethod"
            "(Ljava/lang/Class;ILjava/lang/Class;Ljava/lang/String;Ljava/lang/Object;[Ljava/lang/Object;\
             )Ljava/lang/invoke/MemberName;";
        LINK_METHOD_HANDLE = "linkMethodHandleConstant"
            "(Ljava/lang/Class;ILjava/lang/Class;Ljava/lang/String;Ljava/lang/Object;\
             )Ljava/lang/invoke/MethodHandle;";
        FIND_METHOD_TYPE = "findMethodHandleType"
            "(Ljava/lang/Class;[Ljava/lang/Class;)Ljava/lang/invoke/MethodType;";
    }
    method_type = "java/lang/invoke/MethodType" {
        RESULT = "rtype";
        PARAMETERS = "ptypes";
    }
    var_handle = "java/lang/invoke/VarHandle" {}
    lock_info = "java/lang/management/LockInfo" {
        NEW = "<init>" "(Ljava/lang/String;I)V";
    }
    manager_interface = "java/lang/management/MemoryManagerMXBean" {}
    pool_interface = "java/lang/management/MemoryPoolMXBean" {}
    memory_usage = "java/lang/management/MemoryUsage" {
        NEW = "<init>" "(JJJJ)V";
    }
    monitor_info = "java/lang/management/MonitorInfo" {
        NEW = "<init>" "(Ljava/lang/String;IILjava/lang/StackTraceElement;)V";
    }
    thread_report = "java/lang/management/ThreadInfo" {
        LOCK = "lock";
        LOCK_NAME = "lockName";
        MONITORS = "lockedMonitors";
        SYNCHRONIZERS = "lockedSynchronizers";
        NEW = "<init>" "(Ljava/lang/Thread;ILjava/lang/Object;Ljava/lang/Thread;JJJJ[Ljava/lang/StackTraceElement;)V";
    }
    final_reference = "java/lang/ref/FinalReference" {}
    finalizer = "java/lang/ref/Finalizer" {
        REGISTER = "register" "(Ljava/lang/Object;)V";
    }
    phantom_reference = "java/lang/ref/PhantomReference" {}
    reference = "java/lang/ref/Reference" {
        REFERENT = "referent";
        NEXT = "next";
        DISCOVERED = "discovered";
    }
    soft_reference = "java/lang/ref/SoftReference" {
        CLOCK = "clock";
        TIMESTAMP = "timestamp";
    }
    weak_reference = "java/lang/ref/WeakReference" {}
    accessible = "java/lang/reflect/AccessibleObject" {
        SKIPS_CHECKS = "override";
    }
    reflected_constructor = "java/lang/reflect/Constructor" {
        OWNER = "clazz";
        SLOT = "slot";
        PARAMETER_TYPES = "parameterTypes";
        NEW = "<init>" "(Ljava/lang/Class;[Ljava/lang/Class;[Ljava/lang/Class;IILjava/lang/String;[B[B)V";
        NEW_INSTANCE = "newInstanceWithCaller" "([Ljava/lang/Object;ZLjava/lang/Class;)Ljava/lang/Object;";
    }
    reflected_field = "java/lang/reflect/Field" {
        OWNER = "clazz";
        SLOT = "slot";
        NEW = "<init>" "(Ljava/lang/Class;Ljava/lang/String;Ljava/lang/Class;IZILjava/lang/String;[B)V";
    }
    target_exception = "java/lang/reflect/InvocationTargetException" {
        NEW = "<init>" "(Ljava/lang/Throwable;)V";
    }
    reflected_method = "java/lang/reflect/Method" {
        OWNER = "clazz";
        SLOT = "slot";
        PARAMETER_TYPES = "parameterTypes";
        NEW = "<init>"
            "(Ljava/lang/Class;Ljava/lang/String;[Ljava/lang/Class;Ljava/lang/Class;[Ljava/lang/Class;\
             IILjava/lang/String;[B[B[B)V";
        INVOKE = "invoke" "(Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;";
    }
    parameter = "java/lang/reflect/Parameter" {
        NEW = "<init>" "(Ljava/lang/String;ILjava/lang/reflect/Executable;I)V";
    }
    record_component = "java/lang/reflect/RecordComponent" {
        OWNER = "clazz";
        NAME = "name";
        TYPE = "type";
        ACCESSOR = "accessor";
        SIGNATURE = "signature";
        ANNOTATIONS = "annotations";
        TYPE_ANNOTATIONS = "typeAnnotations";
    }
    buffer = "java/nio/Buffer" {
        ADDRESS = "address";
        CAPACITY = "capacity";
    }
    direct_byte_buffer = "java/nio/DirectByteBuffer" {
        NEW = "<init>" "(JI)V";
    }
    access_context = "java/security/AccessControlContext" {
        DOMAINS = "context";
        PRIVILEGED_CONTEXT = "privilegedContext";
        IS_PRIVILEGED = "isPrivileged";
        IS_AUTHORIZED = "isAuthorized";
    }
    access_controller = "java/security/AccessController" {
        EXECUTE = "executePrivileged"
            "(Ljava/security/PrivilegedAction;Ljava/security/AccessControlContext;Ljava/lang/Class;\
             )Ljava/lang/Object;";
    }
    privileged_action = "java/security/PrivilegedAction" {
        RUN = "run" "()Ljava/lang/Object;";
    }
    privileged_exception_action = "java/security/PrivilegedExceptionAction" {
        RUN = "run" "()Ljava/lang/Object;";
    }
    protection_domain = "java/security/ProtectionDomain" {}
    java_properties = "java/util/Properties" {
        SET = "setProperty" "(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/Object;";
    }
    synchronizer = "java/util/concurrent/locks/AbstractOwnableSynchronizer" {
        OWNER = "exclusiveOwnerThread";
    }
    management_agent = "jdk/internal/agent/Agent" {
        START = "startAgent" "()V";
    }
    app_loader = "jdk/internal/loader/ClassLoaders$AppClassLoader" {}
    platform_loader = "jdk/internal/loader/ClassLoaders$PlatformClassLoader" {}
    native_libraries = "jdk/internal/loader/NativeLibraries" {
        REQUESTER = "getFromClass" "()Ljava/lang/Class;";
    }
    java_signal = "jdk/internal/misc/Signal" {
        DISPATCH = "dispatch" "(I)V";
    }
    unsafe_constants = "jdk/internal/misc/UnsafeConstants" {
        ADDRESS_SIZE = "ADDRESS_SIZE0";
        PAGE_SIZE = "PAGE_SIZE";
        UNALIGNED_ACCESS = "UNALIGNED_ACCESS";
    }
    constant_pool = "jdk/internal/reflect/ConstantPool" {
        HANDLE = "constantPoolOop";
    }
    constructor_accessor = "jdk/internal/reflect/ConstructorAccessorImpl" {}
    reflection_loader = "jdk/internal/reflect/DelegatingClassLoader" {}
    magic_accessor = "jdk/internal/reflect/MagicAccessorImpl" {}
    method_accessor = "jdk/internal/reflect/MethodAccessorImpl" {}
    reflection_support = "jdk/internal/reflect/Reflection" {
        CALLER_CLASS = "getCallerClass" "()Ljava/lang/Class;";
    }
    launcher_helper = "sun/launcher/LauncherHelper" {
        LOAD_MAIN = "checkAndLoadMain" "(ZILjava/lang/String;)Ljava/lang/Class;";
        DECODE = "makePlatformString" "(Z[B)Ljava/lang/String;";
        SHOW_SETTINGS = "showSettings" "(ZLjava/lang/String;JJJ)V";
        LIST_MODULES = "listModules" "()V";
        DESCRIBE_MODULE = "describeModule" "(Ljava/lang/String;)V";
    }
    plain_collector = "sun/management/GarbageCollectorImpl" {}
    memory_manager = "sun/management/MemoryManagerImpl" {}
    memory_pool = "sun/management/MemoryPoolImpl" {
        USAGE_THRESHOLD = "usageThreshold";
        USAGE_SENSOR = "usageSensor";
        COLLECTION_THRESHOLD = "collectionThreshold";
        COLLECTION_SENSOR = "gcSensor";
        NEW = "<init>" "(Ljava/lang/String;ZJJ)V";
    }
    sensor = "sun/management/Sensor" {
        IS_ON = "isOn" "()Z";
        TRIGGER = "trigger" "(ILjava/lang/management/MemoryUsage;)V";
        CLEAR = "clear" "()V";
    }
    vm_management = "sun/management/VMManagementImpl" {
        COMPILATION_TIME = "compTimeMonitoringSupport";
        CONTENTION = "threadContentionMonitoringSupport";
        OWN_CPU_TIME = "currentThreadCpuTimeSupport";
        OTHERS_CPU_TIME = "otherThreadCpuTimeSupport";
        MONITORS = "objectMonitorUsageSupport";
        SYNCHRONIZERS = "synchronizerUsageSupport";
        ALLOCATED_BYTES = "threadAllocatedMemorySupport";
    }
    direct_buffer = "sun/nio/ch/DirectBuffer" {}
    io_vector = "sun/nio/ch/IOVecWrapper" {
        MEMORY = "vecArray";
        NEW = "<init>" "(I)V";
    }
    io_vector_deallocator = "sun/nio/ch/IOVecWrapper$Deallocator" {
        NEW = "<init>" "(Lsun/nio/ch/AllocatedNativeObject;)V";
    }
    sha = "sun/security/provider/SHA" {
        STATE = "state";
    }
    sha_2 = "sun/security/provider/SHA2" {
        STATE = "state";
    }
    sha_5 = "sun/security/provider/SHA5" {
        STATE = "state";
    }
};
