/* Has a handler for faults from before the VM or, given an argument, from after it. Then destroys the VM. */
#include <jni.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>

static sigjmp_buf recovery;

static void recover(int number) {
    siglongjmp(recovery, 1);
}

int main(int argc, char **argv) {
    JavaVM *vm;
    JNIEnv *env;
    jsize count;
    JavaVMOption options[] = {{"-Xcomp", NULL}};
    JavaVMInitArgs arguments = {JNI_VERSION_10, 1, options, JNI_FALSE};
    if (argc == 1) {
        signal(SIGSEGV, recover);
    }
    JNI_CreateJavaVM(&vm, (void **) &env, &arguments);
    if (argc > 1) {
        signal(SIGSEGV, recover);
    }
    if (sigsetjmp(recovery, 1) != 0) {
        return 1;
    }
    jclass arrays = (*env)->FindClass(env, "java/util/Arrays");
    (*env)->CallStaticVoidMethod(env, arrays, (*env)->GetStaticMethodID(env, arrays, "fill", "([II)V"), NULL, 0);
    printf("thrown %d\n", (*env)->ExceptionCheck(env));
    (*env)->ExceptionClear(env);
    if (sigsetjmp(recovery, 1) == 0) {
        *(volatile int *) 8 = 0;
    }
    puts("recovered");

    int destroyed = (*vm)->DestroyJavaVM(vm);
    JNI_GetCreatedJavaVMs(NULL, 0, &count);
    int attached = (*vm)->AttachCurrentThread(vm, (void **) &env, NULL);
    printf("%d %d %d %d\n", destroyed, count, attached, (*vm)->GetEnv(vm, (void **) &env, JNI_VERSION_10));
    return 0;
}
