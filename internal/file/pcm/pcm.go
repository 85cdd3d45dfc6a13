// Package pcm converts between volts and the sample codes of files and devices.
package pcm

import (
	"cmp"
	"math"
	"strconv"

	"github.com/cvbsgen/cvbsgen/standard"
)

// Type is a kind of sample.
type Type struct {
	Bytes                    int
	Signed, Float, BigEndian bool
	// Width, unless it is 0, is the number of bits in use, which are the lowest.
	Width int
}

// The sample types that can be written.
var (
	S16 = Type{Bytes: 2, Signed: true}
	U8  = Type{Bytes: 1}
	S8  = Type{Bytes: 1, Signed: true}
	U16 = Type{Bytes: 2}
	S24 = Type{Bytes: 3, Signed: true}
	S32 = Type{Bytes: 4, Signed: true}
	F32 = Type{Bytes: 4, Signed: true, Float: true}
)

// Types lists the sample types, the default first.
var Types = []Type{S16, U8, S8, U16, S24, S32, F32}

// String returns a name such as "s16", or "s16be" if it is big-endian.
func (t Type) String() string {
	kind := "u"
	switch {
	case t.Float:
		kind = "f"
	case t.Signed:
		kind = "s"
	}
	name := kind + strconv.Itoa(8*t.Bytes)
	if t.BigEndian {
		name += "be"
	}
	return name
}

// Bits returns the size of a code.
func (t Type) Bits() int { return cmp.Or(t.Width, 8*t.Bytes) }

// codes returns the lowest and highest code, and the middle one.
func (t Type) codes() (low, middle, high float64) {
	if t.Float {
		return -1, 0, 1
	}
	half := math.Ldexp(1, t.Bits()-1)
	if !t.Signed {
		middle = half
	}
	return middle - half, middle, middle + half - 1
}

// Levels is a way to map volts to codes.
type Levels string

// The level scales.
const (
	Volts   Levels = "volts"   // ±1 V is full scale
	Full    Levels = "full"    // from sync tip to the highest legal peak
	Digital Levels = "digital" // SMPTE 244M and EBU Tech 3280, left-justified
)

// AllLevels lists the level scales.
var AllLevels = []Levels{Volts, Full, Digital}

// DefaultLevels returns Full for 8 bits, or a converter's own number, which have no codes to spare.
func (t Type) DefaultLevels() Levels {
	if t.Bytes == 1 || t.Width > 0 {
		return Full
	}
	return Volts
}

// Scale gives the code of a level: ZeroCode + CodesPerVolt × volts.
type Scale struct {
	ZeroCode     float64 `json:"zero_code"`
	CodesPerVolt float64 `json:"codes_per_volt"`
}

// Scale returns the scale of composite video or luma.
func (l Levels) Scale(t Type, std standard.Standard) Scale {
	low, _, high := t.codes()
	switch l {
	case Full:
		gain := (high - low) / float64(std.Peak()-std.Trough())
		return Scale{low - gain*float64(std.Trough()), gain}
	case Digital:
		v, step := std.Levels, t.tenBitStep()
		return Scale{low + step*float64(v.BlankingCode), step * float64(v.WhiteCode-v.BlankingCode) / float64(v.White)}
	default:
		return t.FullScale()
	}
}

// Centred returns the scale with 0 V at the middle code, as chroma alone needs.
func (s Scale) Centred(t Type) Scale {
	_, s.ZeroCode, _ = t.codes()
	return s
}

// Inverted returns a scale that turns the signal upside down within the same codes.
func (l Levels) Inverted(t Type, s Scale) Scale {
	if l != Volts {
		low, high := l.limits(t)
		s.ZeroCode = low + high - s.ZeroCode
	}
	return Scale{s.ZeroCode, -s.CodesPerVolt}
}

func (t Type) tenBitStep() float64 {
	low, middle, _ := t.codes()
	return (middle - low) / 512
}

// limits returns the codes at which a signal saturates.
func (l Levels) limits(t Type) (low, high float64) {
	low, _, high = t.codes()
	switch {
	case l == Digital:
		// Ten-bit codes 0–3 and 1020–1023 are kept for synchronisation.
		low, high = low+4*t.tenBitStep(), low+1019*t.tenBitStep()
		if !t.Float {
			high = math.Floor(high)
		}
	case l == Volts && t.Float:
		low, high = -math.MaxFloat32, math.MaxFloat32
	}
	return low, high
}
