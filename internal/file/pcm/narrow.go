package pcm

import (
	"fmt"
	"math"
)

// Narrowed returns the type of codes that lie at the bottom of t's, in so many bits. A
// stretch of them, of so many channels, shows whether they are signed: a signal does not
// leap from one end of its range to the other.
func (t Type) Narrowed(bits int, stretch []byte, channels int) (Type, error) {
	if t.Float || bits > 8*t.Bytes {
		return t, fmt.Errorf("%v samples have no %d bits to take; leave the bits out", t, bits)
	}
	whole := t
	whole.Width, whole.Signed = 0, t.Signed || bits < 8*t.Bytes
	plain, signed := t, t
	plain.Width, plain.Signed, signed.Width, signed.Signed = bits, false, bits, true
	var low, high, plainPath, signedPath float64
	for i, stride := 0, t.Bytes*channels; i+stride+t.Bytes <= len(stretch); i += stride {
		now, next := stretch[i:], stretch[i+stride:]
		low, high = min(low, whole.Code(now)), max(high, whole.Code(now))
		plainPath += math.Pow(plain.Code(next)-plain.Code(now), 2)
		signedPath += math.Pow(signed.Code(next)-signed.Code(now), 2)
	}
	switch half := math.Ldexp(1, bits-1); {
	case low < -half || high >= 2*half || low < 0 && high >= half:
		return t, fmt.Errorf("its codes run from %.0f to %.0f, which is more than %d bits; leave the bits out, "+
			"or give more", low, high, bits)
	case low < 0 || signedPath < plainPath || signedPath == plainPath && t.Signed:
		return signed, nil
	default:
		return plain, nil
	}
}

// Holding returns the usual type for codes of so many bits, which for a converter are
// unsigned. With none given it is s16.
func Holding(bits int) Type {
	switch {
	case bits == 0:
		return S16
	case bits <= 8:
		return U8
	case bits <= 16:
		return U16
	default:
		return S32
	}
}
