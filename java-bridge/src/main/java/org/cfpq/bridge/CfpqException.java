package org.cfpq.bridge;

/** Bad input, a limit, or a fault of the engine. It has no cause, since hosts show the root cause's message. */
public final class CfpqException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public CfpqException(String message) {
        super(message);
    }
}
