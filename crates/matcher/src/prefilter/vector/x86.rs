//! The vector loops for AVX2, and for AVX-512 with VBMI.
//!
//! Vector loads cannot be written without `unsafe`.

#![expect(unsafe_code)]

use std::arch::x86_64::*;

use super::{Block, ByteFinder, HIGH_NIBBLE_BITS, Masks, REACH, each_block, lanes};

pub(super) fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
}

pub(super) fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("bmi2")
}

#[target_feature(enable = "avx2")]
pub(super) fn next_block_256<const N: usize>(
    masks: &Masks,
    text: &[u8],
    from: usize,
    buckets: &mut [u8; 64],
) -> Block {
    let mut tables = [(0, _mm256_setzero_si256(), _mm256_setzero_si256()); N];
    for (table, mask) in tables.iter_mut().zip(masks.first::<N>()) {
        *table = (
            mask.offset % REACH,
            repeat_256(&mask.by_low_nibble),
            repeat_256(&mask.by_high_nibble),
        );
    }
    masks.each_window::<32>(
        text,
        from,
        #[inline(always)]
        |window| {
            let mut shared = _mm256_set1_epi8(-1);
            for &(offset, low, high) in &tables {
                shared =
                    _mm256_and_si256(shared, look_up_256(low, high, load_256(&window[offset..])));
            }
            if _mm256_testz_si256(shared, shared) != 0 {
                return 0;
            }
            // SAFETY: the array has more than the 32 bytes, and the store needs no alignment.
            unsafe { _mm256_storeu_si256(buckets.as_mut_ptr().cast(), shared) };
            nonzero_256(shared).into()
        },
    )
}

#[target_feature(enable = "avx2")]
pub(super) fn find_256(finder: &ByteFinder, text: &[u8]) -> Option<usize> {
    let Some(last) = text.len().checked_sub(32) else { return finder.find_portably(text) };
    let (low, high) = (repeat_256(&finder.ascii), repeat_256(&HIGH_NIBBLE_BITS));
    let beyond_ascii = if finder.beyond_ascii { u32::MAX } else { 0 };
    let block = each_block::<32>(
        0,
        last,
        #[inline(always)]
        |start| {
            let bytes = load_256(&text[start..]);
            let wide = _mm256_movemask_epi8(bytes) as u32 & beyond_ascii;
            (nonzero_256(look_up_256(low, high, bytes)) | wide).into()
        },
    );
    block.first()
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
pub(super) fn next_block_512<const N: usize>(
    masks: &Masks,
    text: &[u8],
    from: usize,
    buckets: &mut [u8; 64],
) -> Block {
    let mut tables = [(0, _mm512_setzero_si512(), _mm512_setzero_si512()); N];
    for (table, mask) in tables.iter_mut().zip(masks.first::<N>()) {
        let (low, high) = mask.by_low_seven_bits.split_at(64);
        *table = (mask.offset % REACH, load_512(low), load_512(high));
    }
    let mut start = from;
    while let Some(rest @ [_, ..]) = text.get(start..) {
        let (mut shared, mut valid) = (_mm512_set1_epi8(-1), u64::MAX);
        if let Some(window) = rest.first_chunk::<{ 64 + REACH }>() {
            for &(offset, low, high) in &tables {
                let bytes = load_512(&window[offset..][..64]);
                shared = _mm512_and_si512(shared, _mm512_permutex2var_epi8(low, bytes, high));
            }
        } else {
            for &(offset, low, high) in &tables {
                let bytes = load_512(&rest[offset.min(rest.len())..]);
                shared = _mm512_and_si512(shared, _mm512_permutex2var_epi8(low, bytes, high));
            }
            valid = lanes(rest.len());
        }
        let hits = _mm512_test_epi8_mask(shared, shared) & valid;
        if hits != 0 {
            // SAFETY: the array has the 64 bytes, and the store needs no alignment.
            unsafe { _mm512_storeu_si512(buckets.as_mut_ptr().cast(), shared) };
            return Block { start, hits };
        }
        start += 64;
    }
    Block::NONE
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
pub(super) fn find_512(finder: &ByteFinder, text: &[u8]) -> Option<usize> {
    let [low, high] =
        [&finder.ascii, &HIGH_NIBBLE_BITS].map(|table| _mm512_broadcast_i32x4(load_128(table)));
    let beyond_ascii = if finder.beyond_ascii { u64::MAX } else { 0 };
    let hits_in = |block: &[u8]| {
        let bytes = load_512(block);
        let high_nibbles = _mm512_and_si512(_mm512_srli_epi16::<4>(bytes), _mm512_set1_epi8(15));
        let members = _mm512_test_epi8_mask(
            _mm512_shuffle_epi8(low, bytes),
            _mm512_shuffle_epi8(high, high_nibbles),
        );
        members | (_mm512_movepi8_mask(bytes) & beyond_ascii)
    };
    let (blocks, tail) = text.as_chunks::<64>();
    for (index, block) in blocks.iter().enumerate() {
        let hits = hits_in(block);
        if hits != 0 {
            return Some(64 * index + hits.trailing_zeros() as usize);
        }
    }
    let lane = hits_in(tail).trailing_zeros() as usize;
    (lane < tail.len()).then_some(64 * blocks.len() + lane)
}

/// The bits that both tables have: one for each byte's low nibble, and one for its high nibble.
#[inline]
#[target_feature(enable = "avx2")]
fn look_up_256(by_low: __m256i, by_high: __m256i, bytes: __m256i) -> __m256i {
    let nibble = _mm256_set1_epi8(15);
    let (low, high) =
        (_mm256_and_si256(bytes, nibble), _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble));
    _mm256_and_si256(_mm256_shuffle_epi8(by_low, low), _mm256_shuffle_epi8(by_high, high))
}

#[inline]
#[target_feature(enable = "avx2")]
fn nonzero_256(bytes: __m256i) -> u32 {
    !_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256())) as u32
}

#[inline]
#[target_feature(enable = "avx2")]
fn repeat_256(table: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(load_128(table))
}

#[inline]
fn load_128(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the array has the 16 bytes, and the load needs no alignment.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_256(bytes: &[u8]) -> __m256i {
    // SAFETY: slicing checks that there are 32 bytes, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(bytes[..32].as_ptr().cast()) }
}

/// The first 64 bytes, with zeros for those that are missing.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
fn load_512(bytes: &[u8]) -> __m512i {
    let present = _bzhi_u64(u64::MAX, bytes.len().min(64) as u32);
    // SAFETY: the mask covers only bytes of the slice, and a masked load touches no others.
    unsafe { _mm512_maskz_loadu_epi8(present, bytes.as_ptr().cast()) }
}
