//! What a native call can fail with. Java shows the message.

pub type Result<T, E = Fault> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Engine(#[from] cfpq_core::Error),
    #[error("a call into the JVM failed: {0}")]
    Jni(#[from] jni::errors::Error),
    #[error("that version of the watch has been let go; begin again from version 0")]
    VersionLetGo,
    /// A bug, here or in the Java classes.
    #[error("internal error in cfpq: {0}")]
    Internal(&'static str),
}
