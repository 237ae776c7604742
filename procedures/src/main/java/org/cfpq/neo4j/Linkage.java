package org.cfpq.neo4j;

import java.io.DataInputStream;
import java.io.IOException;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Set;

/**
 * Resolves at once every member of Neo4j that a class uses. The JVM resolves each on first use, which would let a
 * release that lacks one fail in the middle of some later query.
 */
final class Linkage {
    // Tags of the constant pool: The Java Virtual Machine Specification, section 4.4.
    private static final int TEXT = 1;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    private static final int CLASS = 7;
    private static final int STRING = 8;
    private static final int FIELD = 9;
    private static final int METHOD = 10;
    private static final int INTERFACE_METHOD = 11;
    private static final int METHOD_HANDLE = 15;
    private static final int METHOD_TYPE = 16;
    private static final Set<Integer> MEMBERS = Set.of(FIELD, METHOD, INTERFACE_METHOD);

    /** A text, or up to two positions in the pool. */
    private record Constant(int tag, String text, int first, int second) {}

    private Linkage() {}

    /** The first of these methods that this release has. It is for those that differ between releases. */
    static MethodHandle method(Class<?> owner, String... names) {
        for (String name : names) {
            for (Method method : owner.getMethods()) {
                if (method.getName().equals(name)) {
                    return handle(owner, method);
                }
            }
        }
        throw new NoSuchMethodError(owner.getName() + "." + names[0]);
    }

    /** What such a method has thrown, to be thrown again. None declares an exception. */
    static RuntimeException unchecked(Throwable thrown) {
        if (thrown instanceof Error error) {
            throw error;
        }
        return thrown instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(thrown);
    }

    private static MethodHandle handle(Class<?> owner, Method method) {
        try {
            MethodHandle handle = MethodHandles.lookup().unreflect(method);
            return handle.asType(handle.type().changeParameterType(0, owner));
        } catch (IllegalAccessException e) {
            throw new LinkageError(method.toString(), e);
        }
    }

    /** Checks the class and those nested in it, and lets it look up its {@link #method}s. */
    static void check(Class<?> user) throws ReflectiveOperationException, IOException {
        MethodHandles.lookup().ensureInitialized(user);
        for (Class<?> member : user.getNestMembers()) {
            Constant[] pool = constants(member);
            for (Constant constant : pool) {
                if (constant != null && MEMBERS.contains(constant.tag())) {
                    String owner = pool[pool[constant.first()].first()].text().replace('/', '.');
                    Constant signature = pool[constant.second()];
                    if (owner.startsWith("org.neo4j.")) {
                        resolve(
                                Class.forName(owner, false, user.getClassLoader()),
                                constant.tag(),
                                pool[signature.first()].text(),
                                pool[signature.second()].text());
                    }
                }
            }
        }
    }

    private static void resolve(Class<?> owner, int tag, String name, String descriptor)
            throws ReflectiveOperationException {
        if (tag == FIELD) {
            if (!owner.getField(name).getType().descriptorString().equals(descriptor)) {
                throw new NoSuchFieldException(owner.getName() + "." + name + " has another type");
            }
            return;
        }
        if (owner.isInterface() != (tag == INTERFACE_METHOD)) {
            throw new IncompatibleClassChangeError(owner.getName());
        }
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        try {
            MethodType type = MethodType.fromMethodDescriptorString(descriptor, Linkage.class.getClassLoader());
            if (name.equals("<init>")) {
                lookup.findConstructor(owner, type);
            } else {
                resolveMethod(lookup, owner, name, type);
            }
        } catch (TypeNotPresentException e) {
            throw new ClassNotFoundException(e.typeName(), e);
        }
    }

    private static void resolveMethod(MethodHandles.Lookup lookup, Class<?> owner, String name, MethodType type)
            throws ReflectiveOperationException {
        try {
            lookup.findVirtual(owner, name, type);
        } catch (ReflectiveOperationException notVirtual) {
            lookup.findStatic(owner, name, type);
        }
    }

    private static Constant[] constants(Class<?> type) throws IOException {
        String file = "/" + type.getName().replace('.', '/') + ".class";
        try (DataInputStream in = new DataInputStream(type.getResourceAsStream(file))) {
            in.skipNBytes(8);
            Constant[] pool = new Constant[in.readUnsignedShort()];
            int at = 1;
            while (at < pool.length) {
                int tag = in.readUnsignedByte();
                switch (tag) {
                    case TEXT -> pool[at] = new Constant(tag, in.readUTF(), 0, 0);
                    case CLASS, STRING, METHOD_TYPE -> pool[at] = new Constant(tag, null, in.readUnsignedShort(), 0);
                    case LONG, DOUBLE -> in.skipNBytes(8);
                    case METHOD_HANDLE -> in.skipNBytes(3);
                    default -> pool[at] = new Constant(tag, null, in.readUnsignedShort(), in.readUnsignedShort());
                }
                at += tag == LONG || tag == DOUBLE ? 2 : 1;
            }
            return pool;
        }
    }
}
