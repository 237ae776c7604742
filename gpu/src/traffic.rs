//! The costs of a query that do not depend on how fast the device is.

/// A word has 32 bits. Words are counted by the blocks that are not empty, as if each row of those had a bit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traffic {
    /// The rows of a tile.
    pub tile_rows: usize,
    pub rounds: usize,
    pub dispatches: usize,
    /// By the products, from the device's memory.
    pub words_read: usize,
    pub words_written: usize,
    /// The edges and the seeds, before the first round.
    pub bytes_uploaded: usize,
    /// Which blocks have changed, in all rounds.
    pub bytes_of_changes: usize,
    /// The answer, after the last round.
    pub bytes_downloaded: usize,
}
