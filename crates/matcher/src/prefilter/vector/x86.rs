//! The vector loops for AVX2, and for AVX-512 with VBMI.
//!
//! Vector loads, and calls to functions compiled for instructions that are detected at run time,
//! cannot be written without `unsafe`. docs/performance.md has the gain over the portable loops.

#![expect(unsafe_code)]

use std::arch::x86_64::*;

use super::{ByteFinder, Instructions, Level, Mask};

pub(super) fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
}

pub(super) fn has_avx512() -> bool {
    is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi")
        && is_x86_feature_detected!("bmi2")
}

/// A table by byte, folded into what a shuffle can index. It lets more through, never less.
#[derive(Debug)]
pub(super) struct Folded {
    by_low_nibble: [u8; 16],
    by_high_nibble: [u8; 16],
    by_low_seven_bits: [u8; 128],
}

impl Folded {
    pub(super) fn new(by_byte: &[u8; 256]) -> Folded {
        let mut folded =
            Folded { by_low_nibble: [0; 16], by_high_nibble: [0; 16], by_low_seven_bits: [0; 128] };
        for (byte, &buckets) in by_byte.iter().enumerate() {
            folded.by_low_nibble[byte & 15] |= buckets;
            folded.by_high_nibble[byte >> 4] |= buckets;
            folded.by_low_seven_bits[byte & 127] |= buckets;
        }
        folded
    }
}

#[inline]
pub(super) fn find_candidate(
    level: Level,
    masks: &[Mask],
    text: &[u8],
    confirm: impl FnMut(usize, u8) -> bool,
) -> Option<usize> {
    macro_rules! by_width {
        ($($width:literal)*) => {
            match (level.0, masks.len()) {
                $(
                    // SAFETY: a `Level` is made only for instructions that the processor has.
                    (Instructions::Avx512, $width) => unsafe { find_candidate_512::<$width>(masks, text, confirm) },
                    // SAFETY: likewise.
                    (Instructions::Avx2, $width) => unsafe { find_candidate_256::<$width>(masks, text, confirm) },
                )*
                _ => unreachable!("the teddy picks one of these widths, and a vector level"),
            }
        };
    }
    by_width!(1 2 3 4 6 8)
}

#[inline]
pub(super) fn find(finder: &ByteFinder, text: &[u8]) -> Option<usize> {
    match finder.level.0 {
        // SAFETY: a `Level` is made only for instructions that the processor has.
        Instructions::Avx512 => unsafe { find_512(finder, text) },
        // SAFETY: likewise.
        Instructions::Avx2 => unsafe { find_256(finder, text) },
        Instructions::Portable => finder.find_portably(text),
    }
}

/// How far beyond a block the masks may read.
const REACH: usize = 16;
const HIGH_NIBBLE_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0];

/// The first of the positions `base + n`, for the bits `n` of `hits`, that `confirm` accepts.
#[inline(always)]
fn first_confirmed(
    mut hits: u64,
    buckets: &[u8],
    base: usize,
    confirm: &mut impl FnMut(usize, u8) -> bool,
) -> Option<usize> {
    while hits != 0 {
        let lane = hits.trailing_zeros() as usize;
        if confirm(base + lane, buckets[lane]) {
            return Some(base + lane);
        }
        hits &= hits - 1;
    }
    None
}

/// A bit for each of the first `count` lanes.
#[inline(always)]
fn lanes(count: usize) -> u64 {
    !u64::MAX.unbounded_shl(count.min(64) as u32)
}

#[target_feature(enable = "avx2")]
fn find_candidate_256<const N: usize>(
    masks: &[Mask],
    text: &[u8],
    mut confirm: impl FnMut(usize, u8) -> bool,
) -> Option<usize> {
    let tables: [_; N] = std::array::from_fn(|index| {
        let Mask { offset, folded, .. } = &masks[index];
        (offset % REACH, repeat_256(&folded.by_low_nibble), repeat_256(&folded.by_high_nibble))
    });
    let mut padded = [0; 32 + REACH];
    for base in (0..text.len()).step_by(32) {
        let rest = &text[base..];
        let window = rest.first_chunk::<{ 32 + REACH }>().unwrap_or_else(|| {
            padded = [0; 32 + REACH];
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        let mut buckets = _mm256_set1_epi8(-1);
        for (offset, low, high) in tables {
            let (low_nibbles, high_nibbles) = nibbles_256(load_256(&window[offset..]));
            let allowed = _mm256_and_si256(
                _mm256_shuffle_epi8(low, low_nibbles),
                _mm256_shuffle_epi8(high, high_nibbles),
            );
            buckets = _mm256_and_si256(buckets, allowed);
        }
        if _mm256_testz_si256(buckets, buckets) == 0 {
            // SAFETY: both types are 32 bytes, and any bits are valid in either.
            let bytes: [u8; 32] = unsafe { std::mem::transmute(buckets) };
            let hits = u64::from(nonzero_256(buckets)) & lanes(rest.len());
            if let Some(at) = first_confirmed(hits, &bytes, base, &mut confirm) {
                return Some(at);
            }
        }
    }
    None
}

#[target_feature(enable = "avx2")]
fn find_256(finder: &ByteFinder, text: &[u8]) -> Option<usize> {
    let Some(last) = text.len().checked_sub(32) else { return finder.find_portably(text) };
    let (low, high) = (repeat_256(&finder.ascii), repeat_256(&HIGH_NIBBLE_BITS));
    let beyond_ascii = if finder.beyond_ascii { u32::MAX } else { 0 };
    let mut base = 0;
    loop {
        let bytes = load_256(&text[base..]);
        let (low_nibbles, high_nibbles) = nibbles_256(bytes);
        let members = _mm256_and_si256(
            _mm256_shuffle_epi8(low, low_nibbles),
            _mm256_shuffle_epi8(high, high_nibbles),
        );
        let hits = nonzero_256(members) | (_mm256_movemask_epi8(bytes) as u32 & beyond_ascii);
        if hits != 0 {
            return Some(base + hits.trailing_zeros() as usize);
        } else if base == last {
            return None;
        }
        base = last.min(base + 32);
    }
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
fn find_candidate_512<const N: usize>(
    masks: &[Mask],
    text: &[u8],
    mut confirm: impl FnMut(usize, u8) -> bool,
) -> Option<usize> {
    let tables: [_; N] = std::array::from_fn(|index| {
        let Mask { offset, folded, .. } = &masks[index];
        (
            offset % REACH,
            load_512(&folded.by_low_seven_bits),
            load_512(&folded.by_low_seven_bits[64..]),
        )
    });
    let buckets_in = |window: &[u8]| {
        tables.iter().fold(_mm512_set1_epi8(-1), |buckets, &(offset, low, high)| {
            let bytes = load_512(window.get(offset..).unwrap_or_default());
            _mm512_and_si512(buckets, _mm512_permutex2var_epi8(low, bytes, high))
        })
    };
    let mut base = 0;
    while base < text.len() {
        let mut buckets;
        let hits = loop {
            let Some(window) = text.get(base..base + 64 + REACH) else {
                buckets = buckets_in(&text[base..]);
                break _mm512_test_epi8_mask(buckets, buckets) & lanes(text.len() - base);
            };
            buckets = buckets_in(window);
            match _mm512_test_epi8_mask(buckets, buckets) {
                0 => base += 64,
                hits => break hits,
            }
        };
        if hits != 0 {
            // SAFETY: both types are 64 bytes, and any bits are valid in either.
            let bytes: [u8; 64] = unsafe { std::mem::transmute(buckets) };
            if let Some(at) = first_confirmed(hits, &bytes, base, &mut confirm) {
                return Some(at);
            }
        }
        base += 64;
    }
    None
}

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
fn find_512(finder: &ByteFinder, text: &[u8]) -> Option<usize> {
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

#[inline]
#[target_feature(enable = "avx2")]
fn nibbles_256(bytes: __m256i) -> (__m256i, __m256i) {
    let nibble = _mm256_set1_epi8(15);
    (_mm256_and_si256(bytes, nibble), _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), nibble))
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
    // SAFETY: the mask covers only bytes of the slice, and a masked load touches no others.
    unsafe {
        _mm512_maskz_loadu_epi8(
            _bzhi_u64(u64::MAX, bytes.len().min(64) as u32),
            bytes.as_ptr().cast(),
        )
    }
}
