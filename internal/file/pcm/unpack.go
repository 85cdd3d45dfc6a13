package pcm

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/cvbsgen/cvbsgen/dsp"
)

// FullScale is the scale that takes a type's whole range for ±1.
func (t Type) FullScale() Scale {
	_, middle, high := t.codes()
	return Scale{middle, high - middle}
}

// Unpack converts samples that lie every stride bytes in src. A float that is
// not a number, or is absurdly large, becomes 0.
func Unpack(dst []float32, src []byte, stride int, t Type, s Scale) {
	const absurd = 1e12
	gain := 1 / s.CodesPerVolt
	switch {
	case !(math.Abs(gain)*(1<<16+math.Abs(s.ZeroCode)) < absurd): // a damaged scale would overflow the kernels
	case t == S16 && stride == t.Bytes:
		dsp.FromInt16(dst, src, float32(gain), float32(-s.ZeroCode*gain))
		return
	case t == U16 && stride == t.Bytes:
		fromUint16(dst, src, float32(gain), float32((1<<15-s.ZeroCode)*gain))
		return
	case t == U8 && stride == t.Bytes:
		dsp.Blend(dst, src, []int{0}, []float32{float32(gain)}, float32(-s.ZeroCode*gain))
		return
	}
	for i := range dst {
		if level := (t.Code(src[i*stride:]) - s.ZeroCode) * gain; math.Abs(level) < absurd {
			dst[i] = float32(level)
		} else {
			dst[i] = 0
		}
	}
}

// fromUint16 turns the codes into signed ones, a stretch at a time, for the vector kernel.
func fromUint16(dst []float32, src []byte, gain, offset float32) {
	const topBits = 0x8000_8000_8000_8000
	var signed [2048]byte
	for stretch := range slices.Chunk(dst, len(signed)/2) {
		src = src[copy(signed[:], src):]
		for i := 0; i < len(signed); i += 8 {
			binary.LittleEndian.PutUint64(signed[i:], binary.LittleEndian.Uint64(signed[i:])^topBits)
		}
		dsp.FromInt16(stretch, signed[:], gain, offset)
	}
}

// Code returns the code of one sample.
func (t Type) Code(sample []byte) float64 {
	if t == F32 {
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(sample)))
	}
	var word [8]byte
	top := word[8-t.Bytes:]
	copy(top, sample)
	if t.BigEndian {
		slices.Reverse(top)
	}
	raw := binary.LittleEndian.Uint64(word[:]) << (8*t.Bytes - t.Bits())
	switch {
	case t.Float && t.Bytes == 4:
		return float64(math.Float32frombits(uint32(raw >> 32)))
	case t.Float:
		return math.Float64frombits(raw)
	case t.Signed:
		return float64(int64(raw) >> (64 - t.Bits()))
	default:
		return float64(raw >> (64 - t.Bits()))
	}
}

// NewType returns a type that other programs write, which may be none of Types.
// ok is false if there can be no such type.
func NewType(bits int, signed, float, bigEndian bool) (t Type, ok bool) {
	t = Type{Bytes: bits / 8, Signed: signed || float, Float: float, BigEndian: bigEndian && bits > 8}
	if float {
		return t, bits == 32 || bits == 64
	}
	return t, bits%8 == 0 && 8 <= bits && bits <= 32
}
