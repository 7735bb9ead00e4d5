/* Creates a VM, asks it its name, and destroys it. */
#include <jni.h>
#include <stdio.h>

static void print_property(JNIEnv *env, const char *key) {
    jclass system = (*env)->FindClass(env, "java/lang/System");
    jmethodID get = (*env)->GetStaticMethodID(env, system, "getProperty", "(Ljava/lang/String;)Ljava/lang/String;");
    jstring value = (*env)->CallStaticObjectMethod(env, system, get, (*env)->NewStringUTF(env, key));
    const char *text = (*env)->GetStringUTFChars(env, value, NULL);
    puts(text);
    (*env)->ReleaseStringUTFChars(env, value, text);
}

int main(int argc, char **argv) {
    JavaVM *vm, *found;
    JNIEnv *env;
    jsize count;
    JavaVMOption options[] = {{"-Dgreeting=hello", NULL}, {argv[argc - 1], NULL}};
    JavaVMInitArgs arguments = {JNI_VERSION_10, 2, options, JNI_FALSE};
    jint status = JNI_CreateJavaVM(&vm, (void **) &env, &arguments);
    if (status != JNI_OK) {
        return -status;
    }
    print_property(env, "java.vm.name");
    print_property(env, "greeting");
    JNI_GetCreatedJavaVMs(&found, 1, &count);
    printf("%d %d %d\n", count, found == vm, JNI_CreateJavaVM(&found, (void **) &env, &arguments));
    return (*vm)->DestroyJavaVM(vm);
}
