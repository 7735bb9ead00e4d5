//! Functions that the JDK's libraries import, and so must exist, but that serve what Trestle lacks.

use trestle_runtime::console::fatal;

macro_rules! unsupported {
    ($($purpose:literal: $($symbol:ident)+;)+) => {$($(
        #[unsafe(no_mangle)]
        extern "C" fn $symbol() -> ! {
            fatal(concat!("Trestle does not support ", stringify!($symbol), ", which is for ", $purpose))
        }
    )+)+};
}

unsupported! {
    "class data sharing":
        JVM_DefineArchivedModules JVM_DumpClassListToFile JVM_DumpDynamicArchive JVM_LogLambdaFormInvoker
        JVM_RegisterLambdaProxyClassForArchiving;
    "the JDK's old verifier":
        JVM_FindClassFromClass JVM_GetCPClassNameUTF JVM_GetCPFieldClassNameUTF JVM_GetCPFieldModifiers
        JVM_GetCPFieldSignatureUTF JVM_GetCPMethodClassNameUTF JVM_GetCPMethodModifiers JVM_GetCPMethodNameUTF
        JVM_GetCPMethodSignatureUTF JVM_GetClassCPEntriesCount JVM_GetClassCPTypes JVM_GetClassFieldsCount
        JVM_GetClassMethodsCount JVM_GetClassNameUTF JVM_GetFieldIxModifiers JVM_GetMethodIxArgsSize
        JVM_GetMethodIxByteCode JVM_GetMethodIxByteCodeLength JVM_GetMethodIxExceptionIndexes
        JVM_GetMethodIxExceptionTableEntry JVM_GetMethodIxExceptionTableLength JVM_GetMethodIxExceptionsCount
        JVM_GetMethodIxLocalsCount JVM_GetMethodIxMaxStack JVM_GetMethodIxModifiers JVM_GetMethodIxNameUTF
        JVM_GetMethodIxSignatureUTF JVM_IsConstructorIx JVM_IsSameClassPackage JVM_IsVMGeneratedMethodIx
        JVM_ReleaseUTF;
}
