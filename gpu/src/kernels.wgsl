// A work group makes one block of a tile, and each of its invocations one row of that. `layout.rs` has the same sizes.

const BLOCK = 256u;

struct Row {
    low: vec4u,
    high: vec4u,
}

struct Tile {
    occupied: array<u32, 16>,
    rows: array<Row>,
}

struct GrowingTile {
    occupied: array<atomic<u32>, 16>,
    rows: array<Row>,
}

struct Invocation {
    @builtin(workgroup_id) block: vec3u,
    @builtin(num_workgroups) blocks: vec3u,
    @builtin(local_invocation_index) row: u32,
}

// Its occupancy stays empty until it is absorbed.
@group(0) @binding(0) var<storage, read_write> sum: GrowingTile;
@group(1) @binding(0) var<storage, read> left: Tile;
@group(2) @binding(0) var<storage, read> right: Tile;
// In place of `left`.
@group(1) @binding(0) var<storage, read_write> known: GrowingTile;

// None of these starts at zero.
var<workgroup> right_block: array<Row, BLOCK>;
var<workgroup> columns: array<atomic<u32>, 8>;
var<workgroup> has_gained: atomic<u32>;

// Each pair of blocks is read once, and the rows that the left one picks come from work-group memory.
@compute @workgroup_size(BLOCK)
fn multiply(own: Invocation) {
    var found = Row();
    for (var rest = left.occupied[own.block.y]; rest != 0u; rest &= rest - 1u) {
        let inner = firstTrailingBit(rest);
        if has_bit(right.occupied[inner], own.block.x) {
            workgroupBarrier();
            right_block[own.row] = right.rows[place(own, inner, own.block.x)];
            workgroupBarrier();
            let picks = left.rows[place(own, own.block.y, inner)];
            for (var word = 0u; word < 8u && !is_full(found); word++) {
                for (var bits = word_of(picks, word); bits != 0u; bits &= bits - 1u) {
                    found = either(found, right_block[32u * word + firstTrailingBit(bits)]);
                }
            }
        }
    }
    add_to_sum(place(own, own.block.y, own.block.x), found);
}

@compute @workgroup_size(BLOCK)
fn copy(own: Invocation) {
    if has_bit(left.occupied[own.block.y], own.block.x) {
        let at = place(own, own.block.y, own.block.x);
        add_to_sum(at, left.rows[at]);
    }
}

// It has one work group for each column of blocks.
@compute @workgroup_size(BLOCK)
fn diagonal(own: Invocation) {
    if own.row < 8u {
        atomicStore(&columns[own.row], 0u);
    }
    workgroupBarrier();
    var found = Row();
    for (var band = 0u; band < own.blocks.x; band++) {
        if has_bit(left.occupied[band], own.block.x) {
            found = either(found, left.rows[place(own, band, own.block.x)]);
        }
    }
    for (var word = 0u; word < 8u && !is_empty(found); word++) {
        atomicOr(&columns[word], word_of(found, word));
    }
    workgroupBarrier();
    let own_word = vec4u(own.row / 32u);
    let bit = vec4u(atomicLoad(&columns[own_word.x]) & (1u << (own.row % 32u)));
    let low = select(vec4u(), bit, own_word == vec4u(0u, 1u, 2u, 3u));
    let high = select(vec4u(), bit, own_word == vec4u(4u, 5u, 6u, 7u));
    add_to_sum(place(own, own.block.x, own.block.x), Row(low, high));
}

// Leaves in the sum only what was not known, which makes it the next gain.
@compute @workgroup_size(BLOCK)
fn absorb(own: Invocation) {
    if own.row == 0u {
        atomicStore(&has_gained, 0u);
    }
    workgroupBarrier();
    let at = place(own, own.block.y, own.block.x);
    let found = sum.rows[at];
    if !is_empty(found) {
        let old = known.rows[at];
        let gain = Row(found.low & ~old.low, found.high & ~old.high);
        sum.rows[at] = gain;
        if !is_empty(gain) {
            known.rows[at] = either(old, gain);
            atomicStore(&has_gained, 1u);
        }
    }
    workgroupBarrier();
    if own.row == 0u && atomicLoad(&has_gained) != 0u {
        atomicOr(&sum.occupied[own.block.y], 1u << own.block.x);
        atomicOr(&known.occupied[own.block.y], 1u << own.block.x);
    }
}

// Where the invocation's row of a block lies.
fn place(own: Invocation, band: u32, column: u32) -> u32 {
    return (band * own.blocks.x + column) * BLOCK + own.row;
}

fn add_to_sum(at: u32, row: Row) {
    if !is_empty(row) {
        sum.rows[at] = either(sum.rows[at], row);
    }
}

fn either(one: Row, other: Row) -> Row {
    return Row(one.low | other.low, one.high | other.high);
}

fn word_of(row: Row, word: u32) -> u32 {
    return select(row.low, row.high, word >= 4u)[word % 4u];
}

fn is_empty(row: Row) -> bool {
    return all((row.low | row.high) == vec4u());
}

fn is_full(row: Row) -> bool {
    return all((row.low & row.high) == ~vec4u());
}

fn has_bit(word: u32, bit: u32) -> bool {
    return ((word >> bit) & 1u) != 0u;
}
