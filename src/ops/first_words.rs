//! The words that every release has had. This list never grows.
//!
//! Any other word was once free to be a name, so it gives way wherever a name could be meant: to a
//! column, and to a variable of the library's caller.

const FIRST_WORDS: &str = "\
    ABS ACOS ACOSD ACOSH ADD AND ASIN ASIND ASINH ATAN ATAN2 ATAND ATANH AVG BOXCAR BTEST CEIL \
    CEILING COS COSD COSH D2R DIF DIV DUP DXDY E EQ EXCH EXP FLOOR FMOD GAUSS GE GT HYPOT IAND \
    INRANGE INV IOR ISAN ISNAN LE LOG LOG10 LT MAX MIN MUL M_1_PI M_2_PI M_2_SQRTPI M_E M_LN10 \
    M_LN2 M_LOG10E M_LOG2E M_PI M_PI_2 M_PI_4 M_SQRT1_2 M_SQRT2 NAN NE NEG NINT OR PI POP POW R2 \
    R2D RINT SIN SIND SINH SQR SQRT SUB SUM TAN TAND TANH YMDHMS abs acos acosd acosh asin asind \
    asinh atan atan2 atand atanh band bnot bor btest bxor cbrt ceil choose copysign cos cosd \
    cosh count d2r den diff divmod drem drop dup e erf erfc exp exp10 exp2 expm1 fabs fact fdim \
    fib floor fma fmax fmin fmod frexp gcd hypot idiv ilogb inv irand isnan isqrt j0 j1 jn lcm \
    ldexp lgamma ln log log10 log1p log2 logb max maximum mean median min minimum mod modf \
    modpow nearbyint neg nextafter nexttoward not num over pi pow prod r2d rand range remainder \
    remquo rint rot round roundto scalb scalbln scalbn shl shr sign significand sin sincos sind \
    sinh sqr sqrt stddev sub sum swap tan tand tanh tau tgamma trunc y0 y1 yn zmax";

/// Whether a built-in word came after the first release.
pub fn is_later(word: &str) -> bool {
    word.starts_with(char::is_alphabetic) && !FIRST_WORDS.split(' ').any(|first| first == word)
}
