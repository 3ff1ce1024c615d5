//! The vector loops for 64-bit ARM, 16 bytes at a time. They are those of AVX2, with `tbl` as the
//! shuffle. Vector loads cannot be written without `unsafe`.

#![expect(unsafe_code)]

use std::arch::aarch64::*;

use super::{Block, ByteFinder, HIGH_NIBBLE_BITS, Masks, REACH, each_block};

pub(super) fn has_neon() -> bool {
    std::arch::is_aarch64_feature_detected!("neon")
}

#[target_feature(enable = "neon")]
pub(super) fn next_block<const N: usize>(
    masks: &Masks,
    text: &[u8],
    from: usize,
    buckets: &mut [u8; 64],
) -> Block {
    let mut tables = [(0, vdupq_n_u8(0), vdupq_n_u8(0)); N];
    for (table, mask) in tables.iter_mut().zip(masks.first::<N>()) {
        *table = (mask.offset % REACH, load(&mask.by_low_nibble), load(&mask.by_high_nibble));
    }
    masks.each_window::<16>(
        text,
        from,
        #[inline(always)]
        |window| {
            let mut shared = vdupq_n_u8(u8::MAX);
            for &(offset, low, high) in &tables {
                shared = vandq_u8(shared, look_up(low, high, load(&window[offset..])));
            }
            let hits = nonzero(shared);
            if hits != 0 {
                // SAFETY: the array has more than the 16 bytes, and the store needs no alignment.
                unsafe { vst1q_u8(buckets.as_mut_ptr(), shared) };
            }
            hits
        },
    )
}

#[target_feature(enable = "neon")]
pub(super) fn find(finder: &ByteFinder, text: &[u8]) -> Option<usize> {
    let Some(last) = text.len().checked_sub(16) else { return finder.find_portably(text) };
    let (low, high) = (load(&finder.ascii), load(&HIGH_NIBBLE_BITS));
    let beyond_ascii = vdupq_n_u8(if finder.beyond_ascii { 0x80 } else { 0 });
    let block = each_block::<16>(
        0,
        last,
        #[inline(always)]
        |start| {
            let bytes = load(&text[start..]);
            nonzero(vorrq_u8(look_up(low, high, bytes), vandq_u8(bytes, beyond_ascii)))
        },
    );
    block.first()
}

/// The bits that both tables have: one for each byte's low nibble, and one for its high nibble.
#[inline]
#[target_feature(enable = "neon")]
fn look_up(by_low: uint8x16_t, by_high: uint8x16_t, bytes: uint8x16_t) -> uint8x16_t {
    let (low, high) = (vandq_u8(bytes, vdupq_n_u8(15)), vshrq_n_u8::<4>(bytes));
    vandq_u8(vqtbl1q_u8(by_low, low), vqtbl1q_u8(by_high, high))
}

/// A bit for each lane that is not zero. NEON has no instruction for that, so the usual case, in
/// which there is none, is tested first.
#[inline]
#[target_feature(enable = "neon")]
fn nonzero(bytes: uint8x16_t) -> u64 {
    const WEIGHTS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
    if vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(bytes, bytes))) == 0 {
        return 0;
    }
    let bits = vandq_u8(vtstq_u8(bytes, bytes), load(&WEIGHTS));
    u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
}

#[inline]
#[target_feature(enable = "neon")]
fn load(bytes: &[u8]) -> uint8x16_t {
    // SAFETY: slicing checks that there are 16 bytes, and the load needs no alignment.
    unsafe { vld1q_u8(bytes[..16].as_ptr()) }
}
