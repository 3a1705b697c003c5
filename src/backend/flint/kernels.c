/* The loops of the FLINT backend that need FLINT's inline functions and vector types.
 * kernels.rs checks every length, and docs/exactness.md proves the bounds. Doubles must round to nearest. */

#include <stdint.h>
#include <string.h>
#include <flint/flint.h>
#include <flint/nmod_vec.h>

#if __FLINT_VERSION != 3 || __FLINT_VERSION_MINOR != 6
#error "these kernels rely on the layout and the bounds of fft_small in FLINT 3.6"
#endif

/* The nearest integer, for |x| < 2^51: a double of the size of the shift has no fraction. */
static inline double nearest(double x)
{
    const double shift = 0x1.8p52;
    return (x + shift) - shift;
}

/* x mod p in [0, p), for an integer |x| < 2^50. The quotient is off by less than 1, and the rest is exact.
 * It is read from the low bits of 2^52 + rest. */
static inline ulong residue(double x, double p, double p_inverse)
{
    double rest = x - nearest(x * p_inverse) * p;
    double shifted = rest + (rest < 0 ? 0x1p52 + p : 0x1p52);
    ulong bits;
    memcpy(&bits, &shifted, sizeof bits);
    return bits & UINT32_MAX;
}

/* A word below 2^52, through the bits of 2^52 + word. AVX2 has no such conversion. */
static inline double to_double(ulong word)
{
    double shifted;
    word |= UINT64_C(0x433) << 52;
    memcpy(&shifted, &word, sizeof word);
    return shifted - 0x1p52;
}

/* sum += factor * source, without a reduction. */
void tmotive_add_unreduced(ulong *sum, const ulong *source, size_t len, ulong factor)
{
    /* FLINT's vector routine exists only in a FLINT for AVX2, which is one with fft_small. */
#if FLINT_HAVE_FFT_SMALL
    _nmod_vec_nored_scalar_addmul_halflimb(sum, source, len, factor);
#else
    for (size_t i = 0; i < len; i++)
        sum[i] += (ulong) (uint32_t) source[i] * (uint32_t) factor;
#endif
}

/* Reduces words below 2^50 modulo p < 2^16. */
void tmotive_reduce(ulong *words, size_t len, ulong p)
{
    double p_inverse = 1.0 / p;
    for (size_t i = 0; i < len; i++)
        words[i] = residue(to_double(words[i]), p, p_inverse);
}

#if FLINT_HAVE_FFT_SMALL
#include <flint/fft_small.h>

/* Two digits share a point as d_0 + d_1 * PAIR_BASE. */
#define PAIR_BASE 0x1p17

/* The prime P of the transform. */
ulong tmotive_fft_prime(void)
{
    return get_default_mpn_ctx()->ffts[0].mod.n;
}

static inline double centred(ulong digit, double p)
{
    double x = to_double(digit);
    return x - (2 * x > p ? p : 0);
}

/* Leaves in `spectrum` the first `points` values, each below P in size, of the polynomial whose coefficients from
 * x^start on are the `len` digits. Both arrays of doubles are aligned, and `scratch` has 2^depth of them. */
void tmotive_forward(double *spectrum, double *restrict scratch, ulong depth, size_t points,
                     const ulong *restrict digits, size_t start, size_t len, ulong p, int paired)
{
    sd_fft_ctx_struct *context = get_default_mpn_ctx()->ffts;
    size_t used = paired ? start / 2 : start;
    memset(scratch, 0, used * sizeof(double));
    if (!paired) {
        for (size_t i = 0; i < len; i++)
            scratch[used + i] = centred(digits[i], p);
        used += len;
    } else {
        if (start % 2 == 1) {
            scratch[used++] = centred(*digits++, p) * PAIR_BASE;
            len--;
        }
        for (size_t i = 0; i < len / 2; i++)
            scratch[used + i] = centred(digits[2 * i], p) + centred(digits[2 * i + 1], p) * PAIR_BASE;
        used += len / 2;
        if (len % 2 == 1)
            scratch[used++] = centred(digits[len - 1], p);
    }
    sd_fft_trunc(context, scratch, depth, used, points);
    vec8d prime = vec8d_set_d(context->p);
    vec8d inverse = vec8d_set_d(context->pinv);
    for (size_t i = 0; i < points; i += 8)
        vec8d_store(spectrum + i, vec8d_reduce_to_pm1n(vec8d_load(scratch + i), prime, inverse));
}

/* sum[i] = the sum of a[i] * b[i] mod P over the `count` pairs (a, b) in `factors`, for i below `points`, which is a
 * multiple of 16. A product is below 9P/8, so six of them and a reduced sum stay below 8P < 2^53, and are exact. */
void tmotive_pointwise(double *sum, size_t points, const double *const *factors, size_t count)
{
    const sd_fft_ctx_struct *context = get_default_mpn_ctx()->ffts;
    vec8d prime = vec8d_set_d(context->p);
    vec8d inverse = vec8d_set_d(context->pinv);
    for (size_t first = 0; first < count; first += 6) {
        size_t end = FLINT_MIN(first + 6, count);
        for (size_t i = 0; i < points; i += 16) {
            vec8d low = first == 0 ? vec8d_zero() : vec8d_load(sum + i);
            vec8d high = first == 0 ? vec8d_zero() : vec8d_load(sum + i + 8);
            for (size_t pair = first; pair < end; pair++) {
                const double *a = factors[2 * pair] + i;
                const double *b = factors[2 * pair + 1] + i;
                low = vec8d_add(low, vec8d_mulmod(vec8d_load(a), vec8d_load(b), prime, inverse));
                high = vec8d_add(high, vec8d_mulmod(vec8d_load(a + 8), vec8d_load(b + 8), prime, inverse));
            }
            vec8d_store(sum + i, vec8d_reduce_to_pm1n(low, prime, inverse));
            vec8d_store(sum + i + 8, vec8d_reduce_to_pm1n(high, prime, inverse));
        }
    }
}

/* Adds to the `len` residues of `sum` the polynomial that has these values. With `paired`, `len` is even.
 * `scratch[-1]` is 0, and 2^depth doubles follow it. */
void tmotive_add_inverse(ulong *restrict sum, size_t len, const double *spectrum, double *restrict scratch,
                         ulong depth, size_t points, ulong p, int paired)
{
    sd_fft_ctx_struct *context = get_default_mpn_ctx()->ffts;
    vec8d prime = vec8d_set_d(context->p);
    vec8d inverse = vec8d_set_d(context->pinv);
    /* 2^depth divides P - 1, so this is its inverse. */
    vec8d scale = vec8d_set_d(-(double) ((context->mod.n - 1) >> depth));
    for (size_t i = 0; i < points; i += 8)
        vec8d_store(scratch + i, vec8d_mulmod(vec8d_load(spectrum + i), scale, prime, inverse));
    sd_ifft_trunc(context, scratch, depth, points);

    /* The scratch now gets the coefficients over the integers, which are below 0.46 P in size. */
    size_t used = paired ? len / 2 : len;
    for (size_t i = 0; i < used; i += 8)
        vec8d_store(scratch + i, vec8d_reduce_to_pm1n(vec8d_load(scratch + i), prime, inverse));

    double p_inverse = 1.0 / p;
    if (!paired) {
        for (size_t i = 0; i < len; i++)
            sum[i] = residue(scratch[i] + to_double(sum[i]), p, p_inverse);
        return;
    }
    /* A coefficient is c_0 + c_1 * PAIR_BASE + c_2 * PAIR_BASE^2, and c_2 belongs to the digit of the next c_0. */
    for (size_t i = 0; i < used; i++) {
        double high = nearest(scratch[i] / PAIR_BASE);
        double c_0 = scratch[i] - high * PAIR_BASE;
        double c_1 = high - nearest(high / PAIR_BASE) * PAIR_BASE;
        sum[2 * i + 1] = residue(c_1 + to_double(sum[2 * i + 1]), p, p_inverse);
        double carry = nearest(scratch[(ptrdiff_t) i - 1] / (PAIR_BASE * PAIR_BASE));
        sum[2 * i] = residue(c_0 + carry + to_double(sum[2 * i]), p, p_inverse);
    }
}

#else
/* The prime 0 tells kernels.rs that there is no transform, so the other three only have to link. */
ulong tmotive_fft_prime(void) { return 0; }
void tmotive_forward(void) { flint_abort(); }
void tmotive_pointwise(void) { flint_abort(); }
void tmotive_add_inverse(void) { flint_abort(); }
#endif
