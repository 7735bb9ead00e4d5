//! The methods of version 17 that leaf functions stand in for.

use trestle_engine::leaf::{self, Entry, leaves};
use trestle_jit::runtime::Leaf;
use trestle_runtime::class::Method;

use crate::natives::math;
use crate::stand_ins::{big_integers, ciphers, convert, digests, memory, numbers, objects, text};

/// The function for a method of a trusted class, if there is one.
pub fn leaf(method: &Method) -> Option<Leaf> {
    strict_function(method).or_else(|| leaf::find(LEAVES, method))
}

/// The JDK's own C function for a native method of `StrictMath`, once that is bound. It looks at neither its
/// environment nor its class, and its other arguments are doubles, so it can be called as a leaf.
fn strict_function(method: &Method) -> Option<Leaf> {
    let function =
        trestle_jni::c_function(method).filter(|_| method.class().name() == "java/lang/StrictMath")?;
    Some(Leaf { address: function.expose_provenance(), has_effects: false, may_decline: false })
}

const LEAVES: &[Entry] = leaves! {
    "com/sun/crypto/provider/AESCrypt" {
        "implEncryptBlock([BI[BI)" => ciphers::one_block::<true>: writes, partial;
        "implDecryptBlock([BI[BI)" => ciphers::one_block::<false>: writes, partial;
    }
    "com/sun/crypto/provider/CounterMode" {
        "implCrypt([BII[BI)" => ciphers::counter_mode: writes, partial;
    }
    "com/sun/crypto/provider/GHASH" {
        "processBlocks([BII[J[J)" => ciphers::authenticate: writes, partial;
    }
    "java/lang/Class" {
        "isInstance(Ljava/lang/Object;)" => objects::is_instance: reads, total;
        "isArray()" => objects::is_array: reads, total;
        "isPrimitive()" => objects::is_primitive: reads, total;
        "isInterface()" => objects::is_interface: reads, total;
        "isAssignableFrom(Ljava/lang/Class;)" => objects::is_assignable_from: reads, partial;
        "getModifiers()" => objects::modifiers: reads, total;
        "getSuperclass()" => objects::super_class: reads, total;
    }
    "java/lang/Math" {
        "sin(D)" => math::sin: reads, total;
        "cos(D)" => math::cos: reads, total;
        "tan(D)" => math::tan: reads, total;
        "exp(D)" => math::exp: reads, total;
        "log(D)" => math::log: reads, total;
        "log10(D)" => math::log10: reads, total;
        "pow(DD)" => math::pow: reads, total;
    }
    "java/lang/Object" {
        "hashCode()" => objects::identity_hash: reads, total;
        "clone()" => objects::clone: reads, partial;
    }
    "java/lang/StringCoding" {
        "implEncodeISOArray([BI[BII)" => convert::encode::<0xff>: writes, partial;
        "implEncodeAsciiArray([CI[BII)" => convert::encode::<0x7f>: writes, partial;
        "hasNegatives([BII)" => text::has_negatives: reads, partial;
    }
    "java/lang/StringLatin1" {
        "inflate([BI[CII)" => convert::inflate: writes, partial;
        "inflate([BI[BII)" => convert::inflate: writes, partial;
        "equals([B[B)" => text::equals: reads, partial;
        "compareTo([B[B)" => text::compare: reads, partial;
        "indexOfChar([BIII)" => text::index_of_byte: reads, partial;
        "indexOf([BI[BII)" => text::index_of_text: reads, partial;
        "hashCode([B)" => text::hash: reads, partial;
    }
    "java/lang/StringUTF16" {
        "compress([CI[BII)" => convert::compress: writes, partial;
        "compress([BI[BII)" => convert::compress: writes, partial;
        "getChars([BII[CI)" => convert::get_chars: writes, partial;
        "equals([B[B)" => text::equals: reads, partial;
        "compareTo([B[B)" => text::compare_chars: reads, partial;
        "indexOfChar([BIII)" => text::index_of_char: reads, partial;
    }
    "java/lang/System" {
        // Each call must be made, and in its place.
        "currentTimeMillis()" => numbers::current_time_millis: writes, total;
        "nanoTime()" => numbers::nano_time: writes, total;
        "identityHashCode(Ljava/lang/Object;)" => objects::identity_hash: reads, total;
        "arraycopy(Ljava/lang/Object;ILjava/lang/Object;II)" => objects::array_copy: writes, partial;
    }
    "java/lang/ref/Reference" {
        // A loop that waits for a reference to be cleared must read it each time.
        "get()" => objects::referent: writes, partial;
        "clear0()" => objects::clear: writes, partial;
        "refersTo0(Ljava/lang/Object;)" => objects::refers_to: writes, total;
    }
    "java/lang/reflect/Array" {
        "getLength(Ljava/lang/Object;)" => objects::array_length: reads, partial;
        "newArray(Ljava/lang/Class;I)" => objects::new_array: reads, partial;
    }
    "java/math/BigInteger" {
        "implMultiplyToLen([II[II[I)" => big_integers::multiply: writes, partial;
        "implSquareToLen([II[II)" => big_integers::square: writes, partial;
        "implMontgomeryMultiply([I[I[IIJ[I)" => big_integers::montgomery_multiply: writes, partial;
        "implMontgomerySquare([I[IIJ[I)" => big_integers::montgomery_square: writes, partial;
    }
    "java/util/Arrays" {
        "fill([BB)" => convert::fill::<u8>: writes, partial;
        "fill([ZZ)" => convert::fill::<u8>: writes, partial;
        "fill([CC)" => convert::fill::<u16>: writes, partial;
        "fill([SS)" => convert::fill::<u16>: writes, partial;
        "fill([II)" => convert::fill::<u32>: writes, partial;
        "fill([JJ)" => convert::fill::<u64>: writes, partial;
        "fill([BIIB)" => convert::fill_range::<u8>: writes, partial;
        "fill([ZIIZ)" => convert::fill_range::<u8>: writes, partial;
        "fill([CIIC)" => convert::fill_range::<u16>: writes, partial;
        "fill([SIIS)" => convert::fill_range::<u16>: writes, partial;
        "fill([IIII)" => convert::fill_range::<u32>: writes, partial;
        "fill([JIIJ)" => convert::fill_range::<u64>: writes, partial;
    }
    "java/util/zip/Adler32" {
        "updateBytes(I[BII)" => digests::adler32: reads, partial;
    }
    "java/util/zip/CRC32" {
        "update(II)" => digests::crc32_of_byte: reads, total;
        "updateBytes0(I[BII)" => digests::crc32: reads, partial;
    }
    "java/util/zip/CRC32C" {
        "updateBytes(I[BII)" => digests::crc32c: reads, partial;
    }
    "jdk/internal/misc/Unsafe" {
        "copyMemory0(Ljava/lang/Object;JLjava/lang/Object;JJ)" => memory::copy: writes, partial;
        "setMemory0(Ljava/lang/Object;JJB)" => memory::fill: writes, partial;
    }
    "jdk/internal/misc/VM" {
        "getNanoTimeAdjustment(J)" => numbers::nanos_since: writes, total;
    }
    "jdk/internal/reflect/Reflection" {
        "getClassAccessFlags(Ljava/lang/Class;)" => objects::access_flags: reads, partial;
    }
    "jdk/internal/util/ArraysSupport" {
        "vectorizedMismatch(Ljava/lang/Object;JLjava/lang/Object;JII)" => text::mismatch: reads, partial;
    }
    "sun/nio/cs/ISO_8859_1$Encoder" {
        "implEncodeISOArray([CI[BII)" => convert::encode::<0xff>: writes, partial;
    }
    "sun/security/provider/SHA" {
        "implCompress0([BI)" => digests::sha1: writes, partial;
    }
    "sun/security/provider/SHA2" {
        "implCompress0([BI)" => digests::sha256: writes, partial;
    }
    "sun/security/provider/SHA5" {
        "implCompress0([BI)" => digests::sha512: writes, partial;
    }
};

#[cfg(test)]
mod tests {
    use trestle_classlib::classfile::ClassFile;
    use trestle_classlib::jdk::Jdk;
    use trestle_classlib::mutf8::Mutf8;

    use super::*;

    #[test]
    fn each_entry_for_the_jdk_names_just_one_method() {
        let image = Jdk::find().unwrap().open_image().unwrap();
        for entry in LEAVES {
            let class =
                ClassFile::parse(image.find_class(&Mutf8::encode(entry.class)).unwrap().bytes).unwrap();
            let named = class.methods.iter().filter(|method| entry.names(method.name, method.descriptor));
            assert_eq!(named.count(), 1, "{}.{}", entry.class, entry.method);
        }
    }
}
