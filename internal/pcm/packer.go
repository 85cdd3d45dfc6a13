package pcm

import (
	"encoding/binary"
	"math"
	"slices"
)

// Packer turns volts into bytes. An overload saturates and is counted.
type Packer struct {
	// Clipped is the number of samples that have saturated.
	Clipped int64

	kind      Type
	scales    []Scale
	low, high float64
}

// NewPacker returns a packer for interleaved channels, one for each scale.
func NewPacker(t Type, l Levels, scales ...Scale) *Packer {
	p := &Packer{kind: t, scales: scales}
	p.low, p.high = l.limits(t)
	return p
}

// Append appends the codes of volts, which begins with the first channel.
func (p *Packer) Append(dst []byte, volts []float32) []byte {
	start, size := len(dst), len(volts)*p.kind.Bytes
	dst = slices.Grow(dst, size)[:start+size]
	for channel, scale := range p.scales[:min(len(p.scales), len(volts))] {
		out := dst[start+channel*p.kind.Bytes:]
		if p.kind.Float {
			p.packFloats(out, volts[channel:], scale)
		} else {
			p.packIntegers(out, volts[channel:], scale)
		}
	}
	return dst
}

func (p *Packer) packFloats(dst []byte, volts []float32, s Scale) {
	const rounding = 1e-6 // of a level that is meant to lie on the limit
	for i := 0; i < len(volts); i += len(p.scales) {
		code := s.ZeroCode + s.CodesPerVolt*float64(volts[i])
		if code < p.low-rounding || code > p.high+rounding {
			p.Clipped++
		}
		binary.LittleEndian.PutUint32(dst[4*i:], math.Float32bits(float32(min(max(code, p.low), p.high))))
	}
}

// packIntegers counts codes from the lowest, so that truncation can round them.
func (p *Packer) packIntegers(dst []byte, volts []float32, s Scale) {
	offset, span, lowest := s.ZeroCode-p.low+0.5, p.high-p.low, int64(p.low)
	// Volts come as float32, which is coarser than a 24- or 32-bit code.
	slack := span * 1e-6
	for i, stride, size := 0, len(p.scales), p.kind.Bytes; i < len(volts); i += stride {
		x := offset + s.CodesPerVolt*float64(volts[i])
		if x < 0 || x >= span+1 {
			if x < -slack || x >= span+1+slack {
				p.Clipped++
			}
			x = min(max(x, 0), span)
		}
		switch code := lowest + int64(x); size {
		case 2:
			binary.LittleEndian.PutUint16(dst[2*i:], uint16(code))
		case 1:
			dst[i] = byte(code)
		case 3:
			dst[3*i], dst[3*i+1], dst[3*i+2] = byte(code), byte(code>>8), byte(code>>16)
		default:
			binary.LittleEndian.PutUint32(dst[4*i:], uint32(code))
		}
	}
}
