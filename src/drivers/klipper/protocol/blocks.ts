// The bytes on the wire. A block is: length, 0x10 + a 4-bit sequence number, messages, a 16-bit CRC, and 0x7e.

export const SYNC = 0x7e;
export const OVERHEAD = 5;
export const MAX_BLOCK = 64;
export const SEQUENCES = 16;
const MARK = 0x10;

/** CRC-16/MCRF4XX: the CCITT polynomial, reflected, from 0xffff. */
export function crc16(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0x8408 : crc >> 1;
  }
  return crc;
}

export function encodeBlock(sequence: number, payload: ArrayLike<number>): Buffer {
  const block = Buffer.allocUnsafe(payload.length + OVERHEAD);
  block[0] = block.length;
  block[1] = MARK + (sequence % SEQUENCES);
  block.set(payload, 2);
  block.writeUInt16BE(crc16(block.subarray(0, -3)), block.length - 3);
  block[block.length - 1] = SYNC;
  return block;
}

/** Finds the intact blocks in a stream of bytes, however it is split, and passes over everything else. */
export class BlockReader {
  /** Bytes that were in no intact block. */
  garbage = 0;
  private rest: Buffer = Buffer.alloc(0);

  *read(bytes: Buffer): Iterable<{ sequence: number; payload: Buffer }> {
    this.rest = this.rest.length > 0 ? Buffer.concat([this.rest, bytes]) : bytes;
    while (this.rest.length >= OVERHEAD) {
      const { rest } = this;
      const length = rest[0];
      const plausible = length >= OVERHEAD && length <= MAX_BLOCK && rest[1] >> 4 === MARK >> 4;
      if (plausible && rest.length < length) return;
      if (
        plausible &&
        rest[length - 1] === SYNC &&
        rest.readUInt16BE(length - 3) === crc16(rest.subarray(0, length - 3))
      ) {
        this.rest = rest.subarray(length);
        yield { sequence: rest[1] - MARK, payload: rest.subarray(2, length - 3) };
      } else {
        if (length !== SYNC) this.garbage++;
        this.rest = rest.subarray(1);
      }
    }
  }
}

/**
 * Appends the low 32 bits of a whole number, seven bits a byte with the highest first. The first byte stands for
 * -32 to 95, so that small numbers of either sign are short.
 */
export function writeInteger(bytes: number[], value: number): void {
  const signed = value | 0;
  let shift = 0;
  while (signed >> shift < -32 || signed >> shift > 95) shift += 7;
  for (; shift > 0; shift -= 7) bytes.push(((signed >> shift) & 0x7f) | 0x80);
  bytes.push(signed & 0x7f);
}

export class PayloadReader {
  private at = 0;
  private readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  get left(): number {
    return this.bytes.length - this.at;
  }

  /** As a signed 32-bit number. */
  integer(): number {
    let byte = this.bytes[this.at++];
    let value = (byte & 0x7f) > 95 ? (byte & 0x7f) - 128 : byte & 0x7f;
    while (byte & 0x80) {
      byte = this.bytes[this.at++];
      value = (value << 7) | (byte & 0x7f);
    }
    return value;
  }

  buffer(): Uint8Array {
    const length = this.bytes[this.at++];
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }
}
