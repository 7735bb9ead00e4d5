//! Where version 17 of the class library stores a new object into an old one.

use trestle_runtime::native::Builtin;

use crate::library::CacheFields;
use crate::library::Remedy::{Clear, Copy, Keep};
use crate::library::Rule::{
    For, Immortal, InsteadIfScoped, InsteadInScope, OnCopies, Outside, Prime, Refresh, Special, Unbarred,
    UnlessScoped, WithReceiver, WithReceiverOf, WithThread,
};
use crate::library::detour::{Detour, detours};
use crate::library::special::{self, scoped_library};

const VIEWS: &[&str] = &["keySet", "values", "entrySet"];

/// The fields that only save work or help a debugger, by class.
pub const CACHE_FIELDS: &[CacheFields] = &[
    ("java/lang/Class", &["genericInfo"], Clear),
    ("java/lang/Class", &["enumConstantDirectory", "cachedConstructor"], Copy),
    ("java/lang/Class$ReflectionData", &["simpleName", "canonicalName", "interfaces"], Copy),
    ("java/lang/Thread", &["parkBlocker", "blocker"], Clear),
    ("java/lang/invoke/MethodHandle", &["asTypeCache"], Clear),
    ("java/lang/invoke/MethodType", &["methodDescriptor", "wrapAlt"], Clear),
    ("java/lang/invoke/VarHandle", &["typesAndInvokers"], Copy),
    ("java/lang/reflect/Executable", &["parameters"], Clear),
    ("jdk/internal/reflect/NativeMethodAccessorImpl", &["method"], Copy),
    ("java/nio/charset/Charset", &["cache1", "cache2"], Clear),
    ("java/util/TimeZone", &["zoneId"], Copy),
    ("java/util/Locale", &["languageTag"], Clear),
    ("sun/nio/fs/NativeBuffer", &["owner"], Clear),
    ("java/io/File", &["filePath"], Clear),
    ("java/nio/channels/spi/AbstractInterruptibleChannel", &["interruptor"], Copy),
    ("sun/nio/fs/UnixPath", &["stringValue", "offsets"], Copy),
    ("java/nio/channels/spi/AbstractSelector", &["interruptor"], Copy),
    ("java/nio/channels/Channels$1", &["bb", "bs"], Clear),
    ("java/nio/channels/Channels$1", &["b1"], Copy),
    ("sun/nio/ch/ChannelInputStream", &["bb", "bs"], Clear),
    ("sun/nio/ch/ChannelInputStream", &["b1"], Copy),
    ("sun/nio/cs/StreamEncoder", &["lcb"], Copy),
    ("sun/nio/ch/DatagramChannelImpl", &["previousTarget", "cachedInetSocketAddress"], Clear),
    ("sun/nio/ch/DatagramChannelImpl", &["localAddress", "initialLocalAddress", "remoteAddress"], Copy),
    ("sun/nio/ch/SocketChannelImpl", &["localAddress", "remoteAddress"], Copy),
    ("sun/nio/ch/ServerSocketChannelImpl", &["localAddress"], Copy),
    ("java/net/SocketImpl", &["address"], Copy),
    ("java/net/DatagramPacket", &["address"], Copy),
    ("java/net/InetAddress", &["canonicalHostName"], Copy),
    ("java/net/InetAddress$InetAddressHolder", &["hostName"], Copy),
    ("java/security/Provider", &["previousKey"], Keep),
    ("java/math/BigDecimal", &["stringCache"], Clear),
    ("java/util/Collections", &["r"], Copy),
    ("java/util/AbstractMap", &["keySet", "values"], Copy),
    ("java/util/Collections$CheckedMap", &["entrySet"], Copy),
    ("java/util/Collections$SingletonMap", VIEWS, Copy),
    ("java/util/Collections$SynchronizedMap", VIEWS, Copy),
    ("java/util/Collections$UnmodifiableMap", VIEWS, Copy),
    ("java/util/EnumMap", &["entrySet"], Copy),
    ("java/util/HashMap", &["entrySet"], Copy),
    ("java/util/Hashtable", VIEWS, Copy),
    ("java/util/IdentityHashMap", &["entrySet"], Copy),
    ("java/util/TreeMap", &["entrySet", "navigableKeySet", "descendingMap"], Copy),
    ("java/util/WeakHashMap", &["entrySet"], Copy),
    ("java/util/concurrent/ConcurrentHashMap", VIEWS, Copy),
    ("java/util/concurrent/ConcurrentSkipListMap", VIEWS, Copy),
];

/// The builtins that stand in for detoured methods.
pub static DETOURS: &[Builtin] = detours! {
    // Threads, and what is kept for each.
    "java/lang/Thread" {
        "<init>" "(Ljava/lang/ThreadGroup;Ljava/lang/Runnable;Ljava/lang/String;JLjava/security/AccessControlContext;Z)V"
            => Unbarred,
        "start" "()V" => Unbarred,
        "getPriority" "()I" => Special(special::priority),
        "setPriority" "(I)V" => Special(special::set_priority),
    }
    "java/lang/ThreadGroup" {
        "add" "(Ljava/lang/Thread;)V" => UnlessScoped(1),
    }
    "java/lang/ThreadLocal" {
        "setInitialValue" "()Ljava/lang/Object;" => WithThread,
        "createMap" "(Ljava/lang/Thread;Ljava/lang/Object;)V" => WithThread,
    }
    "java/lang/InheritableThreadLocal" {
        "createMap" "(Ljava/lang/Thread;Ljava/lang/Object;)V" => WithThread,
    }
    "java/lang/ThreadLocal$ThreadLocalMap" {
        "set" "(Ljava/lang/ThreadLocal;Ljava/lang/Object;)V" => WithThread,
    }
    "sun/nio/ch/Util" {
        "getTemporaryDirectBuffer" "(I)Ljava/nio/ByteBuffer;" => WithThread,
    }
    "sun/nio/ch/IOVecWrapper" {
        "get" "(I)Lsun/nio/ch/IOVecWrapper;" => Special(special::io_vector),
    }
    "sun/nio/fs/NativeBuffers" {
        "allocNativeBuffer" "(I)Lsun/nio/fs/NativeBuffer;" => WithThread,
        "releaseNativeBuffer" "(Lsun/nio/fs/NativeBuffer;)V" => WithThread,
    }

    // Queues of waiting threads.
    "java/util/concurrent/locks/AbstractQueuedSynchronizer" {
        "tryInitializeHead" "()V" => WithReceiver,
        "acquire" "(Ljava/util/concurrent/locks/AbstractQueuedSynchronizer$Node;IZZZJ)I" => WithReceiver,
    }
    "java/util/concurrent/locks/AbstractQueuedSynchronizer$ConditionObject" {
        "await" "()V" => WithReceiver,
        "await" "(JLjava/util/concurrent/TimeUnit;)Z" => WithReceiver,
        "awaitNanos" "(J)J" => WithReceiver,
        "awaitUninterruptibly" "()V" => WithReceiver,
        "awaitUntil" "(Ljava/util/Date;)Z" => WithReceiver,
    }
    "java/util/concurrent/locks/StampedLock" {
        "tryInitializeHead" "()V" => WithReceiver,
        "acquireRead" "(ZZJ)J" => WithReceiver,
        "acquireWrite" "(ZZJ)J" => WithReceiver,
    }
    "java/util/concurrent/CyclicBarrier" {
        "nextGeneration" "()V" => WithReceiver,
    }
    "java/util/concurrent/FutureTask" {
        "awaitDone" "(ZJ)I" => WithReceiver,
    }

    // Formatting, and the locale data behind it.
    "java/io/PrintStream" {
        "format" "(Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintStream;" => InsteadInScope(&scoped_library::FORMAT),
        "format" "(Ljava/util/Locale;Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintStream;"
            => InsteadInScope(&scoped_library::FORMAT_FOR),
    }
    "java/io/PrintWriter" {
        "format" "(Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintWriter;" => InsteadInScope(&scoped_library::FORMAT),
        "format" "(Ljava/util/Locale;Ljava/lang/String;[Ljava/lang/Object;)Ljava/io/PrintWriter;"
            => InsteadInScope(&scoped_library::FORMAT_FOR),
    }
    "java/util/Locale" {
        "getInstance" "(Lsun/util/locale/BaseLocale;Lsun/util/locale/LocaleExtensions;)Ljava/util/Locale;" => Prime,
        "getFormatLocale" "()Ljava/util/Locale;" => Immortal,
        "getDisplayLocale" "()Ljava/util/Locale;" => Immortal,
    }
    "java/text/DecimalFormatSymbols" {
        "getInstance" "(Ljava/util/Locale;)Ljava/text/DecimalFormatSymbols;" => Prime,
    }
    "java/text/DateFormatSymbols" {
        "getProviderInstance" "(Ljava/util/Locale;)Ljava/text/DateFormatSymbols;" => Prime,
    }
    "java/text/SimpleDateFormat" {
        "initialize" "(Ljava/util/Locale;)V" => Prime,
    }
    "java/text/Collator" {
        "getInstance" "(Ljava/util/Locale;)Ljava/text/Collator;" => Prime,
    }
    "java/text/DateFormat" {
        "get" "(IIILjava/util/Locale;)Ljava/text/DateFormat;" => Prime,
    }
    "java/text/NumberFormat" {
        "getInstance" "(Ljava/util/Locale;Ljava/text/NumberFormat$Style;I)Ljava/text/NumberFormat;" => Prime,
    }
    "sun/util/locale/provider/LocaleProviderAdapter" {
        "forType" "(Lsun/util/locale/provider/LocaleProviderAdapter$Type;)\
            Lsun/util/locale/provider/LocaleProviderAdapter;" => Immortal,
        "getAdapter" "(Ljava/lang/Class;Ljava/util/Locale;)Lsun/util/locale/provider/LocaleProviderAdapter;" => Prime,
    }
    "sun/util/locale/provider/JRELocaleProviderAdapter" {
        "getLocaleResources" "(Ljava/util/Locale;)Lsun/util/locale/provider/LocaleResources;" => Immortal,
    }
    "sun/util/locale/provider/LocaleResources" {
        "getCNPatterns" "(Ljava/text/NumberFormat$Style;)[Ljava/lang/String;" => Prime,
        "getCollationData" "()Ljava/lang/String;" => Prime,
        "getLocaleName" "(Ljava/lang/String;)Ljava/lang/String;" => Prime,
        "getCurrencyName" "(Ljava/lang/String;)Ljava/lang/String;" => Prime,
        "getCalendarData" "(Ljava/lang/String;)Ljava/lang/String;" => Prime,
        "getJavaTimeNames" "(Ljava/lang/String;)[Ljava/lang/String;" => Prime,
        "getCalendarNames" "(Ljava/lang/String;)[Ljava/lang/String;" => Prime,
        "getDateTimePattern" "(Ljava/lang/String;Ljava/lang/String;ILjava/lang/String;)Ljava/lang/String;" => Prime,
        "getTimeZoneNames" "(Ljava/lang/String;)Ljava/lang/Object;" => Prime,
        "getNumberPatterns" "()[Ljava/lang/String;" => Prime,
        "getDecimalFormatSymbolsData" "()[Ljava/lang/Object;" => Prime,
    }
    "sun/util/locale/provider/LocaleServiceProviderPool" {
        "getLocalizedObjectImpl" "(Lsun/util/locale/provider/LocaleServiceProviderPool$LocalizedObjectGetter;Ljava/util/Locale;ZLjava/lang/String;[Ljava/lang/Object;)\
            Ljava/lang/Object;" => Prime,
        "getPool" "(Ljava/lang/Class;)Lsun/util/locale/provider/LocaleServiceProviderPool;" => Immortal,
    }
    "sun/util/locale/BaseLocale" {
        "getInstance" "(Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;)\
                       Lsun/util/locale/BaseLocale;" => Prime,
    }
    "java/util/Currency" {
        "getInstance" "(Ljava/lang/String;II)Ljava/util/Currency;" => Prime,
    }
    "java/util/ResourceBundle" {
        "getBundleImpl" "(Ljava/lang/Module;Ljava/lang/Module;Ljava/lang/String;Ljava/util/Locale;Ljava/util/ResourceBundle$Control;)\
            Ljava/util/ResourceBundle;" => Prime,
    }
    "java/util/Calendar" {
        "setWeekCountData" "(Ljava/util/Locale;)V" => Prime,
    }
    "java/time/format/DateTimeTextProvider" {
        "findStore" "(Ljava/time/temporal/TemporalField;Ljava/util/Locale;)Ljava/lang/Object;" => Prime,
    }
    "java/time/format/DateTimeFormatterBuilder$ZoneTextPrinterParser" {
        "getDisplayName" "(Ljava/lang/String;ILjava/util/Locale;)Ljava/lang/String;" => Prime,
    }
    "java/time/format/DateTimeFormatterBuilder$LocalizedPrinterParser" {
        "formatter" "(Ljava/util/Locale;Ljava/time/chrono/Chronology;)Ljava/time/format/DateTimeFormatter;" => Prime,
    }
    "java/time/temporal/WeekFields" {
        "of" "(Ljava/util/Locale;)Ljava/time/temporal/WeekFields;" => Prime,
        "of" "(Ljava/time/DayOfWeek;I)Ljava/time/temporal/WeekFields;" => Prime,
    }
    "java/time/format/DecimalStyle" {
        "of" "(Ljava/util/Locale;)Ljava/time/format/DecimalStyle;" => Prime,
    }
    "java/time/ZoneOffset" {
        "ofTotalSeconds" "(I)Ljava/time/ZoneOffset;" => Prime,
    }
    "java/time/zone/ZoneRulesProvider" {
        "getRules" "(Ljava/lang/String;Z)Ljava/time/zone/ZoneRules;" => Prime,
    }
    "java/time/zone/ZoneRules" {
        "findTransitionArray" "(I)[Ljava/time/zone/ZoneOffsetTransition;" => WithReceiver,
    }
    "sun/util/calendar/ZoneInfoFile" {
        "getZoneInfo0" "(Ljava/lang/String;)Lsun/util/calendar/ZoneInfo;" => Prime,
    }
    "sun/util/locale/provider/TimeZoneNameUtility" {
        "retrieveDisplayNamesImpl" "(Ljava/lang/String;Ljava/util/Locale;)[Ljava/lang/String;" => Prime,
    }
    "java/util/TimeZone" {
        "setDefaultZone" "()Ljava/util/TimeZone;" => Immortal,
    }
    "java/lang/CharacterName" {
        "getInstance" "()Ljava/lang/CharacterName;" => Immortal,
    }
    "java/nio/charset/Charset" {
        "lookup2" "(Ljava/lang/String;)Ljava/nio/charset/Charset;" => Prime,
    }

    // Numbers.
    "java/math/BigInteger" {
        "getRadixConversionCache" "(II)Ljava/math/BigInteger;" => Immortal,
    }
    "java/math/BigDecimal" {
        "expandBigIntegerTenPowers" "(I)Ljava/math/BigInteger;" => Immortal,
    }
    "java/security/MessageDigest" {
        "getInstance" "(Ljava/lang/String;)Ljava/security/MessageDigest;" => Prime,
    }
    "sun/security/jca/ProviderConfig" {
        "getProvider" "()Ljava/security/Provider;" => Immortal,
    }
    "java/security/Provider" {
        "getService" "(Ljava/lang/String;Ljava/lang/String;)Ljava/security/Provider$Service;" => Prime,
    }
    "java/security/SecureRandom" {
        "getDefaultPRNG" "(Z[B)V" => Prime,
    }
    "sun/security/provider/SecureRandom" {
        "engineNextBytes" "([B)V" => WithReceiver,
    }
    "sun/security/provider/NativePRNG$RandomIO" {
        "getMixRandom" "()Lsun/security/provider/SecureRandom;" => WithReceiver,
    }

    // Classes and reflection.
    "java/lang/ClassLoader" {
        "loadClass" "(Ljava/lang/Module;Ljava/lang/String;)Ljava/lang/Class;" => Prime,
        "checkCreateClassLoader" "(Ljava/lang/String;)Ljava/lang/Void;" => InsteadInScope(&scoped_library::REFUSE_LOADER),
        "loadClass" "(Ljava/lang/String;)Ljava/lang/Class;" => Prime,
    }
    "jdk/internal/loader/BuiltinClassLoader" {
        "findMiscResource" "(Ljava/lang/String;)Ljava/util/List;" => Prime,
    }
    "java/lang/Class" {
        "getPackage" "()Ljava/lang/Package;" => Prime,
        "newReflectionData" "(Ljava/lang/ref/SoftReference;I)Ljava/lang/Class$ReflectionData;" => For(0),
        "privateGetDeclaredFields" "(Z)[Ljava/lang/reflect/Field;" => For(0),
        "privateGetDeclaredMethods" "(Z)[Ljava/lang/reflect/Method;" => For(0),
        "privateGetDeclaredConstructors" "(Z)[Ljava/lang/reflect/Constructor;" => For(0),
        "privateGetPublicFields" "()[Ljava/lang/reflect/Field;" => For(0),
        "privateGetPublicMethods" "()[Ljava/lang/reflect/Method;" => For(0),
        "getEnumConstantsShared" "()[Ljava/lang/Object;" => For(0),
        "getReflectionFactory" "()Ljdk/internal/reflect/ReflectionFactory;" => Immortal,
        "annotationData" "()Ljava/lang/Class$AnnotationData;" => For(0),
    }
    "java/lang/Runtime" {
        "version" "()Ljava/lang/Runtime$Version;" => Immortal,
    }
    "java/lang/ClassValue" {
        "getFromHashMap" "(Ljava/lang/Class;)Ljava/lang/Object;" => Special(special::class_value),
    }
    "java/lang/reflect/AccessibleObject" {
        "slowVerifyAccess" "(Ljava/lang/Class;Ljava/lang/Class;Ljava/lang/Class;I)Z" => WithReceiver,
    }
    "java/lang/reflect/Proxy" {
        "getProxyConstructor" "(Ljava/lang/Class;Ljava/lang/ClassLoader;[Ljava/lang/Class;)\
            Ljava/lang/reflect/Constructor;" => Prime,
    }
    "java/io/ObjectStreamClass" {
        "lookup" "(Ljava/lang/Class;Z)Ljava/io/ObjectStreamClass;" => Prime,
        "getSerialVersionUID" "()J" => For(0),
        "getClassDataLayout" "()[Ljava/io/ObjectStreamClass$ClassDataSlot;" => WithReceiver,
    }
    "java/lang/reflect/Method" {
        "acquireMethodAccessor" "()Ljdk/internal/reflect/MethodAccessor;" => For(0),
    }
    "java/lang/reflect/Constructor" {
        "acquireConstructorAccessor" "()Ljdk/internal/reflect/ConstructorAccessor;" => For(0),
    }
    "java/lang/reflect/Field" {
        "acquireFieldAccessor" "(Z)Ljdk/internal/reflect/FieldAccessor;" => For(0),
    }
    "jdk/internal/reflect/MethodAccessorGenerator" {
        "generate" "(Ljava/lang/Class;Ljava/lang/String;[Ljava/lang/Class;Ljava/lang/Class;[Ljava/lang/Class;IZZ\
                    Ljava/lang/Class;)Ljdk/internal/reflect/MagicAccessorImpl;" => OnCopies(1),
    }

    // Method handles.
    "java/lang/invoke/MethodHandle" {
        "customize" "()V" => UnlessScoped(0),
        "maybeCustomize" "()V" => Special(special::count_handle_use),
    }
    "java/lang/invoke/MethodHandles" {
        "setCachedMethodHandle" "([Ljava/lang/invoke/MethodHandle;ILjava/lang/invoke/MethodHandle;)\
            Ljava/lang/invoke/MethodHandle;" => OnCopies(2),
    }
    "java/lang/invoke/MethodType" {
        "invokers" "()Ljava/lang/invoke/Invokers;" => For(0),
        "makeImpl" "(Ljava/lang/Class;[Ljava/lang/Class;Z)Ljava/lang/invoke/MethodType;" => Prime,
    }
    "java/lang/invoke/LambdaFormEditor" {
        "putInCache" "(Ljava/lang/invoke/LambdaFormEditor$TransformKey;Ljava/lang/invoke/LambdaForm;)\
            Ljava/lang/invoke/LambdaForm;" => OnCopies(2),
    }
    "java/lang/invoke/MethodTypeForm" {
        "setCachedMethodHandle" "(ILjava/lang/invoke/MethodHandle;)Ljava/lang/invoke/MethodHandle;" => OnCopies(2),
        "setCachedLambdaForm" "(ILjava/lang/invoke/LambdaForm;)Ljava/lang/invoke/LambdaForm;" => OnCopies(2),
    }
    "java/lang/invoke/ClassSpecializer" {
        "findSpecies" "(Ljava/lang/Object;)Ljava/lang/invoke/ClassSpecializer$SpeciesData;" => Prime,
    }
    "java/lang/invoke/LambdaForm" {
        "createFormsFor" "(Ljava/lang/invoke/LambdaForm$BasicType;)V" => Immortal,
        "compileToBytecode" "()V" => For(0),
    }
    "java/lang/invoke/DirectMethodHandle" {
        "preparedLambdaForm" "(Ljava/lang/invoke/MemberName;Z)Ljava/lang/invoke/LambdaForm;" => Prime,
        "preparedFieldLambdaForm" "(Ljava/lang/invoke/MemberName;)Ljava/lang/invoke/LambdaForm;" => Prime,
    }
    "java/lang/invoke/MethodHandleImpl" {
        "varargsArray" "(I)Ljava/lang/invoke/MethodHandle;" => Prime,
        "varargsArray" "(Ljava/lang/Class;I)Ljava/lang/invoke/MethodHandle;" => Prime,
        "getFunction" "(B)Ljava/lang/invoke/LambdaForm$NamedFunction;" => Immortal,
        "getConstantHandle" "(I)Ljava/lang/invoke/MethodHandle;" => Immortal,
        "makePairwiseConvertByEditor" "(Ljava/lang/invoke/MethodHandle;Ljava/lang/invoke/MethodType;ZZ)\
                                       Ljava/lang/invoke/MethodHandle;" => Prime,
    }
    "java/lang/invoke/Invokers" {
        "spreadInvoker" "(I)Ljava/lang/invoke/MethodHandle;" => Prime,
    }
    "sun/invoke/util/ValueConversions$WrapperCache" {
        "put" "(Lsun/invoke/util/Wrapper;Ljava/lang/invoke/MethodHandle;)Ljava/lang/invoke/MethodHandle;" => OnCopies(2),
    }
    "java/lang/invoke/VarHandle" {
        "getMethodHandleUncached" "(I)Ljava/lang/invoke/MethodHandle;" => For(0),
    }
    "java/lang/invoke/VarForm" {
        "resolveMemberName" "(I)Ljava/lang/invoke/MemberName;" => Immortal,
    }

    // Exceptions that were made elsewhere.
    "java/lang/Throwable" {
        "getOurStackTrace" "()[Ljava/lang/StackTraceElement;" => WithReceiver,
    }

    // Logging and the network.
    "jdk/internal/logger/LazyLoggers$LazyLoggerAccessor" {
        "wrapped" "()Ljava/lang/System$Logger;" => For(0),
    }
    "java/util/logging/Level" {
        "getLocalizedLevelName" "()Ljava/lang/String;" => Prime,
    }
    "java/util/logging/LogManager" {
        "initializeGlobalHandlers" "()V" => Immortal,
        "ensureLogManagerInitialized" "()V" => Immortal,
    }
    "java/util/logging/Logger" {
        "demandLogger" "(Ljava/lang/String;Ljava/lang/String;Ljava/lang/Class;)Ljava/util/logging/Logger;" => Prime,
        "getAnonymousLogger" "()Ljava/util/logging/Logger;" => Outside,
    }
    "java/util/logging/FileHandler" {
        "rotate" "()V" => WithReceiver,
    }
    "jdk/internal/logger/LazyLoggers" {
        "getLogger" "(Ljava/lang/String;Ljava/lang/Module;)Ljava/lang/System$Logger;" => Prime,
    }
    "java/net/InetAddress" {
        "getAllByName" "(Ljava/lang/String;)[Ljava/net/InetAddress;" => Refresh,
        "getLocalHost" "()Ljava/net/InetAddress;" => Refresh,
        "getHostFromNameService" "(Ljava/net/InetAddress;Z)Ljava/lang/String;" => Refresh,
    }
    "java/net/Socket" {
        "getInputStream" "()Ljava/io/InputStream;" => WithReceiver,
        "getOutputStream" "()Ljava/io/OutputStream;" => WithReceiver,
    }
    "sun/nio/ch/SelectorImpl" {
        "select" "()I" => WithReceiver,
        "select" "(J)I" => WithReceiver,
        "selectNow" "()I" => WithReceiver,
    }
    "java/nio/channels/spi/AbstractSelectableChannel" {
        "register" "(Ljava/nio/channels/Selector;ILjava/lang/Object;)Ljava/nio/channels/SelectionKey;" => WithReceiver,
    }
    "java/net/Inet4AddressImpl" {
        "anyLocalAddress" "()Ljava/net/InetAddress;" => Immortal,
        "loopbackAddress" "()Ljava/net/InetAddress;" => Immortal,
    }
    "java/net/Inet6AddressImpl" {
        "anyLocalAddress" "()Ljava/net/InetAddress;" => Immortal,
        "loopbackAddress" "()Ljava/net/InetAddress;" => Immortal,
    }
    "java/net/URL" {
        "getURLStreamHandler" "(Ljava/lang/String;)Ljava/net/URLStreamHandler;" => Prime,
    }

    // Files.
    "java/io/FileInputStream" {
        "getChannel" "()Ljava/nio/channels/FileChannel;" => WithReceiver,
    }
    "java/io/FileOutputStream" {
        "getChannel" "()Ljava/nio/channels/FileChannel;" => WithReceiver,
    }
    "java/io/RandomAccessFile" {
        "getChannel" "()Ljava/nio/channels/FileChannel;" => WithReceiver,
    }
    "sun/nio/ch/FileChannelImpl" {
        "lock" "(JJZ)Ljava/nio/channels/FileLock;" => WithReceiver,
        "tryLock" "(JJZ)Ljava/nio/channels/FileLock;" => WithReceiver,
        "map" "(Ljava/nio/channels/FileChannel$MapMode;JJ)Ljava/nio/MappedByteBuffer;" => WithReceiver,
    }
    "java/nio/channels/Channels$1" {
        "write" "([BII)V" => WithReceiverOf(1),
    }
    "sun/nio/ch/ChannelInputStream" {
        "read" "([BII)I" => WithReceiverOf(1),
    }

    // Objects that hold something outside the VM.
    "java/io/FileCleanable" {
        "register" "(Ljava/io/FileDescriptor;)V" => UnlessScoped(0),
        "unregister" "(Ljava/io/FileDescriptor;)V" => Unbarred,
    }
    "java/lang/ref/Cleaner" {
        "register" "(Ljava/lang/Object;Ljava/lang/Runnable;)Ljava/lang/ref/Cleaner$Cleanable;"
            => InsteadIfScoped(1, &scoped_library::CLEAN_AT_EXIT),
    }
};

#[cfg(test)]
mod tests {
    use trestle_classlib::classfile::ClassFile;
    use trestle_classlib::jdk::Jdk;
    use trestle_classlib::mutf8::Mutf8;

    use super::*;

    #[test]
    fn every_entry_names_a_member_of_the_jdk() {
        let image = Jdk::find().unwrap().open_image().unwrap();
        let parse = |name| ClassFile::parse(image.find_class(Mutf8::ascii(name)).expect(name).bytes).unwrap();
        for Builtin { class, name, descriptor, .. } in DETOURS {
            let found =
                parse(class).methods.iter().any(|it| it.name == *name && it.descriptor == *descriptor);
            assert!(found, "{class}.{name}{descriptor}");
        }
        for &(class, names, _) in CACHE_FIELDS {
            for name in names {
                assert!(parse(class).fields.iter().any(|it| it.name == *name), "{class}.{name}");
            }
        }
    }
}
