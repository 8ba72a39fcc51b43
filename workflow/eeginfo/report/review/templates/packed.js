// Reads the matrices that packing.py stores.

const MISSING = -(2 ** 31);

/** Return a packed matrix as a list of rows, or null if there is none. */
async function unpack(packed) {
  if (!packed) return null;
  const {rows, columns, step, data} = packed;
  const text = atob(data);
  const zipped = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  const stream = new Blob([zipped]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const size = rows * columns;
  const values = new Float32Array(size);
  let whole = 0;
  for (let i = 0; i < size; i++) {
    const zigzag =
      bytes[i] | (bytes[size + i] << 8) | (bytes[2 * size + i] << 16) | (bytes[3 * size + i] << 24);
    whole = (whole + ((zigzag >>> 1) ^ -(zigzag & 1))) | 0;
    values[i] = whole === MISSING ? NaN : whole * step;
  }
  return range(0, rows).map(row => values.subarray(row * columns, (row + 1) * columns));
}

/** Return a quantile of the finite values, or NaN if there are none. */
function quantile(values, share) {
  const sorted = Float32Array.from(values).filter(Number.isFinite).sort();
  return sorted[Math.round(share * (sorted.length - 1))] ?? NaN;
}

/** Return, for each column, a quantile of the rows. */
const columnQuantiles = (rows, share) =>
  (rows[0] ?? []).map((_, column) =>
    quantile(
      rows.map(row => row[column]),
      share,
    ),
  );
