//! The vector instructions of x86-64.

use std::arch::x86_64::*;

use super::{Kernels, compile, integers::Lanes};

pub fn available() -> impl Iterator<Item = Kernels> {
    use is_x86_feature_detected as has;
    let avx2 = has!("avx2") && has!("fma") && has!("popcnt");
    let sets = [
        (
            avx2 && has!("avx512vnni") && has!("avx512bw") && has!("avx512vl"),
            compile!("AVX-512 VNNI", Avx512, integers: 6 x 4, floats: 6 x 64, fused: true,
                "avx512vnni,avx512bw,avx512vl,popcnt"),
        ),
        (
            avx2 && has!("avxvnni"),
            compile!("AVX-VNNI", AvxVnni, integers: 6 x 2, floats: 6 x 16, fused: true, "avxvnni,fma,popcnt"),
        ),
        (
            avx2,
            compile!("AVX2", Avx2, integers: 2 x 4, floats: 6 x 16, fused: true, "avx2,fma,popcnt"),
        ),
        (
            has!("ssse3") && has!("popcnt"),
            compile!("SSSE3", Ssse3, integers: 2 x 4, floats: 2 x 16, fused: false, "ssse3,popcnt"),
        ),
    ];
    sets.into_iter()
        .filter_map(|(is_here, set)| is_here.then_some(set))
}

struct Avx512;

impl Lanes for Avx512 {
    type Vector = __m512i;
    const OFFSET: u8 = 128;

    #[inline(always)]
    unsafe fn repeat(bytes: i32) -> __m512i {
        unsafe { _mm512_set1_epi32(bytes) }
    }

    #[inline(always)]
    unsafe fn add_products(sums: __m512i, inputs: __m512i, weights: __m512i) -> __m512i {
        unsafe { _mm512_dpbusd_epi32(sums, inputs, weights) }
    }
}

struct AvxVnni;

impl Lanes for AvxVnni {
    type Vector = __m256i;
    const OFFSET: u8 = 128;

    #[inline(always)]
    unsafe fn repeat(bytes: i32) -> __m256i {
        unsafe { _mm256_set1_epi32(bytes) }
    }

    #[inline(always)]
    unsafe fn add_products(sums: __m256i, inputs: __m256i, weights: __m256i) -> __m256i {
        unsafe { _mm256_dpbusd_avx_epi32(sums, inputs, weights) }
    }
}

/// These two move the inputs' signs to the weights. An offset would overflow the sums of pairs.
struct Avx2;
struct Ssse3;

impl Lanes for Avx2 {
    type Vector = __m256i;

    #[inline(always)]
    unsafe fn repeat(bytes: i32) -> __m256i {
        unsafe { _mm256_set1_epi32(bytes) }
    }

    #[inline(always)]
    unsafe fn add_products(sums: __m256i, inputs: __m256i, weights: __m256i) -> __m256i {
        unsafe {
            let signed = _mm256_sign_epi8(weights, inputs);
            let pairs = _mm256_maddubs_epi16(_mm256_abs_epi8(inputs), signed);
            _mm256_add_epi32(sums, _mm256_madd_epi16(pairs, _mm256_set1_epi16(1)))
        }
    }
}

impl Lanes for Ssse3 {
    type Vector = __m128i;

    #[inline(always)]
    unsafe fn repeat(bytes: i32) -> __m128i {
        unsafe { _mm_set1_epi32(bytes) }
    }

    #[inline(always)]
    unsafe fn add_products(sums: __m128i, inputs: __m128i, weights: __m128i) -> __m128i {
        unsafe {
            let pairs = _mm_maddubs_epi16(_mm_abs_epi8(inputs), _mm_sign_epi8(weights, inputs));
            _mm_add_epi32(sums, _mm_madd_epi16(pairs, _mm_set1_epi16(1)))
        }
    }
}
